#include "ui/style/stillness.h"

#include <QGuiApplication>

namespace ifelab {
namespace {

int& playingSliders() {
    static int count = 0;
    return count;
}

} // namespace

WhenStill::WhenStill(std::function<void()> work) : work_(std::move(work)) {
    retry_.setSingleShot(true);
    retry_.setInterval(40);
    QObject::connect(&retry_, &QTimer::timeout, [this] { request(); });
}

void WhenStill::request() {
    if (isGestureOn())
        return retry_.start();
    retry_.stop();
    work_();
}

void WhenStill::setPlaying(bool playing) {
    playingSliders() += playing ? 1 : -1;
}

bool WhenStill::isWaiting() const {
    return retry_.isActive() && !isGestureOn();
}

bool WhenStill::isGestureOn() {
    return QGuiApplication::mouseButtons() != Qt::NoButton || playingSliders() > 0;
}

} // namespace ifelab
