#include "ui/document/live_solve.h"

namespace ifelab {
namespace {

/// A solve this short is worth finishing even though the scene has moved on.
constexpr int patienceMilliseconds = 150;
constexpr std::chrono::milliseconds betweenMeasures{100};

} // namespace

LiveSolve::LiveSolve() : worker_(patienceMilliseconds) {
    connect(&worker_, &Worker::busyChanged, this, &LiveSolve::stateChanged);
    connect(&worker_, &Worker::failed, this, [this](const Fault& error) {
        error_ = error;
        returnToSettled();
        emit stateChanged();
    });
    measureLater_.setSingleShot(true);
    connect(&measureLater_, &QTimer::timeout, this, [this] {
        nextMeasure_ = Clock::time_point();
        if (isCurrent())
            resume();
        else
            emit stateChanged();
    });
}

void LiveSolve::request(const Scene& scene, const PictureRequest& picture, bool needsCellErrors) {
    needsCellErrors_ = needsCellErrors;
    if (scene == scene_ && picture == picture_ && !(needsCellErrors && measureLater_.isActive()))
        return;
    scene_ = scene;
    picture_ = picture;
    resume();
}

void LiveSolve::resume() {
    if (!scene_)
        return;
    stopped_ = false;
    measureLater_.stop();
    worker_.start([this, scene = *scene_, picture = picture_, known = isCurrent() ? result_ : nullptr,
                   mustMeasure = needsCellErrors_ || !settled_](const Worker::Link& link) {
        const auto publish = [&](Result made) {
            if (mustMeasure || Clock::now() >= nextMeasure_.load())
                made.measure(link.control);
            auto result = std::make_shared<const Result>(std::move(made));
            link.post([this, result] { show(result); });
            return result;
        };
        const std::shared_ptr<const Result> first =
            publish(known ? known->redrawn(picture, link.control) : Result::of(scene, picture, link.control));
        if (first->awaitsReference())
            publish(first->withReference(link.control));
    });
    emit stateChanged();
}

void LiveSolve::show(const std::shared_ptr<const Result>& result) {
    result_ = result;
    error_.reset();
    if (result->errors)
        nextMeasure_ = Clock::now() + betweenMeasures;
    if (result->awaitsMeasuring()) {
        measureLater_.start(betweenMeasures);
    } else {
        measureLater_.stop();
        settled_ = result;
    }
    emit resultChanged();
    emit stateChanged();
}

/// Measuring also checks the exact solution, so a result that will never be measured cannot stay as the last good one.
void LiveSolve::returnToSettled() {
    measureLater_.stop();
    if (std::exchange(result_, settled_) != settled_)
        emit resultChanged();
}

void LiveSolve::stop() {
    stopped_ = worker_.isBusy();
    if (stopped_)
        returnToSettled();
    worker_.stop();
}

void LiveSolve::clear() {
    if (!scene_)
        return;
    scene_.reset();
    result_.reset();
    settled_.reset();
    measureLater_.stop();
    error_.reset();
    worker_.stop();
    emit resultChanged();
    emit stateChanged();
}

std::optional<Fault> LiveSolve::error() const {
    return error_ || !result_ ? error_ : result_->failure;
}

} // namespace ifelab
