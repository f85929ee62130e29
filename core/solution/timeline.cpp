#include "core/solution/timeline.h"

#include "core/solution/budget.h"

namespace ifelab {

std::optional<Evolution> Timeline::latestUpTo(int step) const {
    const std::scoped_lock lock(mutex_);
    const auto after = checkpoints_.upper_bound(step);
    if (after == checkpoints_.begin())
        return std::nullopt;
    const Evolution& checkpoint = std::prev(after)->second;
    return latest_ && latest_->step() <= step && latest_->step() > checkpoint.step() ? *latest_ : checkpoint;
}

void Timeline::keep(const Evolution& evolution) {
    constexpr double bytesKept = 3e8;
    const Model& model = evolution.solution()->model;
    const Budget budget = estimateBudget(scene_, model.setup.settings);
    const double bytesEach = budget.bytes * model.baseMesh->cellCount() / budget.cells;
    const auto room = static_cast<int>(std::clamp(bytesKept / bytesEach, 1.0, 64.0));
    const std::scoped_lock lock(mutex_);
    latest_ = evolution;
    const int last = scene_.time->moments();
    if (evolution.step() == last || (evolution.step() < last && evolution.step() % (last / room + 1) == 0))
        checkpoints_.try_emplace(evolution.step(), evolution);
}

Evolution Timeline::at(int step, const Control& control) {
    std::optional<Evolution> evolution = latestUpTo(step);
    if (!evolution)
        keep(evolution.emplace(scene_, control, plan_));
    evolution->advanceTo(step, control, [&] { keep(*evolution); });
    return *evolution;
}

std::size_t Timeline::checkpointCount() const {
    const std::scoped_lock lock(mutex_);
    return checkpoints_.size();
}

Scene untilStep(Scene scene, int step) {
    scene.time = {scene.time->after(step), scene.time->steps ? std::optional(step) : std::nullopt, scene.time->scheme};
    return scene;
}

} // namespace ifelab
