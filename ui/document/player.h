#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>
#include <optional>

namespace ifelab {

class Workspace;

/// Keeps the window's place in a scene's sequence, and plays through it. The sequence is the moments of a run in time,
/// or the meshes of a refinement.
class Player : public QObject {
    Q_OBJECT
public:
    explicit Player(Workspace& workspace);

    /// As in a View.
    const std::optional<int>& step() const { return step_; }
    /// The step, with the default filled in: the first moment, or the last mesh.
    int place() const;
    /// The number of the last step. Negative if the scene has no sequence.
    int last() const;
    bool isPlaying() const { return clock_.isActive(); }
    /// Whether the present moment is to be reached from the state before it, even if the scene has changed since.
    bool continuesRun() const { return continuesRun_; }

    /// Whether the scene was changed while playing. Such a change takes effect with the next moment.
    bool holdsScene() const { return sceneWaits_; }

    /// Goes to a step, and pauses.
    void goTo(const std::optional<int>& step);
    void stepForward();
    /// Playing starts from the first step if the player is at the last.
    void setPlaying(bool playing);
    /// Call this after each change of the scene.
    void takeSceneChange();

signals:
    /// Sent when another step is to be solved.
    void stepped();
    void playingChanged();

private:
    /// The time between two steps while playing, in milliseconds.
    int frameInterval() const;
    void tick();
    void pause();

    Workspace& workspace_;
    std::optional<int> step_;
    bool continuesRun_ = false;
    bool sceneWaits_ = false;
    bool isYielding_ = false;
    QTimer clock_;
    QElapsedTimer sinceTick_;
};

} // namespace ifelab
