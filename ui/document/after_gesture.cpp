#include "ui/document/after_gesture.h"

namespace ifelab {

AfterGesture::AfterGesture(const Document& document, std::function<void()> work)
    : document_(document), work_(std::move(work)) {
    retry_.setSingleShot(true);
    retry_.setInterval(40);
    QObject::connect(&retry_, &QTimer::timeout, [this] { request(); });
}

void AfterGesture::request() {
    if (document_.isInGesture())
        return retry_.start();
    retry_.stop();
    work_();
}

} // namespace ifelab
