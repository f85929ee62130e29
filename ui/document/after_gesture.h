#pragma once

#include "ui/document/document.h"

#include <QTimer>

namespace ifelab {

/// Holds back work that would move or resize widgets until the user's gesture is over, so that nothing shifts under
/// the pointer.
class AfterGesture {
public:
    AfterGesture(const Document& document, std::function<void()> work);

    /// Does the work now, or else as soon as the gesture ends.
    void request();
    /// Whether the gesture is over and the work is about to run.
    bool isWaiting() const { return retry_.isActive() && !document_.isInGesture(); }

private:
    const Document& document_;
    std::function<void()> work_;
    QTimer retry_;
};

} // namespace ifelab
