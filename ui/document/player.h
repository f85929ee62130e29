#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>
#include <optional>

namespace ifelab {

class Workspace;

/// Where the window stands in a scene's sequence, of steps in time or of the meshes of a refinement, and plays it.
class Player : public QObject {
    Q_OBJECT
public:
    explicit Player(Workspace& workspace);

    /// As in a View.
    const std::optional<int>& step() const { return step_; }
    /// The same with its default filled in.
    int place() const;
    /// Negative if the scene has no sequence.
    int last() const;
    bool isPlaying() const { return clock_.isActive(); }
    /// Whether the present step follows on the one before it, whatever has happened to the scene since.
    bool flowsOn() const { return flowsOn_; }

    /// Whether a change of the scene waits for the next step.
    bool holdsScene() const { return sceneWaits_; }

    /// This pauses.
    void goTo(const std::optional<int>& step);
    void stepForward();
    /// From the start, if it stands at the end.
    void setPlaying(bool playing);
    void takeSceneChange();

signals:
    /// Another step is to be solved.
    void stepped();
    void playingChanged();

private:
    /// In milliseconds.
    int beat() const;
    void tick();
    void pause();

    Workspace& workspace_;
    std::optional<int> step_;
    bool flowsOn_ = false;
    bool sceneWaits_ = false;
    bool isBreathing_ = false;
    QTimer clock_;
    QElapsedTimer sinceTick_;
};

} // namespace ifelab
