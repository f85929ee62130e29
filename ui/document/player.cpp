#include "ui/document/player.h"

#include "ui/document/workspace.h"

#include <QGuiApplication>

namespace ifelab {

Player::Player(Workspace& workspace) : workspace_(workspace) {
    connect(&clock_, &QTimer::timeout, this, &Player::tick);
}

int Player::last() const {
    const Scene& scene = workspace_.scene();
    return scene.time ? scene.time->moments()
           : scene.mesh.tolerance
               ? std::max({1, workspace_.primary().meshCount(), workspace_.secondary().meshCount()}) - 1
               : -1;
}

int Player::place() const {
    return workspace_.scene().time ? step_.value_or(0) : std::max(0, std::min(step_.value_or(last()), last()));
}

int Player::frameInterval() const {
    constexpr int millisecondsInAll = 6000;
    return std::clamp(millisecondsInAll / std::max(last(), 1), 16, 250);
}

void Player::pause() {
    if (!isPlaying())
        return;
    clock_.stop();
    emit playingChanged();
}

void Player::goTo(const std::optional<int>& step) {
    pause();
    const bool inTime = workspace_.scene().time.has_value();
    step_ = step && inTime ? std::clamp(*step, 0, last()) : step;
    if (last() < 0 || (inTime && step_ == 0))
        step_.reset();
    continuesRun_ = sceneWaits_ = false;
    emit stepped();
}

void Player::stepForward() {
    const bool inTime = workspace_.scene().time.has_value();
    step_ = inTime || place() + 1 < last() ? std::optional(place() + 1) : std::nullopt;
    continuesRun_ = inTime;
    sceneWaits_ = false;
    emit stepped();
}

void Player::setPlaying(bool playing) {
    if (playing == isPlaying() || last() < 1)
        return;
    if (!playing) {
        if (sceneWaits_)
            stepForward();
        return pause();
    }
    workspace_.document().commitTyping();
    if (place() >= last())
        goTo(0);
    for (LiveSolve* source : {&workspace_.primary(), &workspace_.secondary()})
        if (source->isStopped() && workspace_.scene().time)
            source->resume();
    sinceTick_.start();
    clock_.start(frameInterval());
    emit playingChanged();
}

void Player::takeSceneChange() {
    const bool inTime = workspace_.scene().time.has_value();
    const std::shared_ptr<const Result>& shown = workspace_.primary().result();
    if (isPlaying() && shown && shown->evolution && shown->model.scene.time == workspace_.scene().time) {
        sceneWaits_ = true;
        return;
    }
    pause();
    const bool wasInTime = shown && shown->model.scene.time;
    step_ = inTime && wasInTime && step_ ? std::optional(std::min(*step_, last())) : std::nullopt;
    continuesRun_ = sceneWaits_ = false;
}

/// Steps on only once the last picture has come, so that a slow solve slows the playing. A mistake in the scene holds
/// it until that is mended.
void Player::tick() {
    // If drawing takes longer than the interval, every other tick leaves the event loop idle, so that a screen reader
    // gets its answers.
    constexpr int idleMilliseconds = 20;
    const bool wasHeldUp = sinceTick_.restart() > clock_.interval() + idleMilliseconds;
    isYielding_ = wasHeldUp && !isYielding_;
    clock_.start(isYielding_ ? idleMilliseconds : frameInterval());
    if (isYielding_)
        return;
    const LiveSolve& first = workspace_.primary();
    const auto isLate = [](const LiveSolve& source) {
        return source.isBusy() && !source.isAnswered() && !source.isRefining();
    };
    if (isLate(first) || isLate(workspace_.secondary()))
        return;
    if (first.error() && std::exchange(sceneWaits_, false))
        return emit stepped();
    if (workspace_.scene().time && (first.isStopped() || workspace_.secondary().isStopped())) {
        setPlaying(false); // which hands on a scene that waits
        for (LiveSolve* source : {&workspace_.primary(), &workspace_.secondary()})
            if (source->isWorking())
                source->stop();
        return;
    }
    if (first.error())
        return;
    // The heat goes on flowing for as long as a drag lasts.
    if (place() >= last() && !sceneWaits_ &&
        !(workspace_.scene().time && QGuiApplication::mouseButtons() != Qt::NoButton))
        return pause();
    stepForward();
}

} // namespace ifelab
