#pragma once

#include <QTimer>
#include <functional>

namespace ifelab {

/// Work that would move or resize things. It waits while a mouse button is down or a slider plays.
class WhenStill {
public:
    explicit WhenStill(std::function<void()> work);

    /// Now, or as soon as it may.
    void request();
    /// Whether it is about to run, now that the gesture is over.
    bool isWaiting() const;
    static bool isGestureOn();
    /// Each call with true is followed by one with false.
    static void setPlaying(bool playing);

private:
    std::function<void()> work_;
    QTimer retry_;
};

} // namespace ifelab
