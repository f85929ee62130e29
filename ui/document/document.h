#pragma once

#include "core/lesson/view.h"

#include <QUndoStack>
#include <functional>
#include <set>

namespace ifelab {

/// The scene being edited, with its history and its file. All edits go through here.
class Document : public QObject {
    Q_OBJECT
public:
    /// Consecutive edits of one gesture, such as a drag or a spell of typing, are undone together.
    using Gesture = int;
    /// For an edit that is undone by itself.
    static constexpr Gesture noGesture = -1;
    Gesture newGesture() { return ++lastGesture_; }
    /// Whether the user is in the midst of a gesture: a mouse button is down, or a slider is playing by itself.
    bool isInGesture() const;
    /// A slider calls this with true as it starts to play, and with false as it stops.
    void setSliderPlaying(bool playing) { playingSliders_ += playing ? 1 : -1; }

    const Scene& scene() const { return scene_; }
    QUndoStack& history() { return history_; }
    const QString& path() const { return path_; }
    bool isModified() const { return !history_.isClean() && !(isExercise_ && path_.isEmpty()); }
    /// The scene of a lesson's step is an exercise, whose changes do not count as unsaved work.
    void setExercise(bool isExercise);

    /// Puts text that is still being typed into the scene. Commands that read the scene, such as Save, call this first.
    void commitTyping() { emit committingTyping(); }

    /// Makes one edit of a gesture. `change` modifies the Scene that it is given.
    template <class Change>
    void edit(const QString& label, const Change& change, Gesture gesture) {
        Scene changed = scene_;
        change(changed);
        replace(label, changed, gesture);
    }
    /// Makes an edit that is undone by itself, after committing whatever is being typed.
    template <class Change>
    void edit(const QString& label, const Change& change) {
        commitTyping();
        edit(label, change, noGesture);
    }
    /// The same, for a function that returns the changed scene.
    void transform(const QString& label, const std::function<Scene(Scene)>& change) {
        edit(label, [&](Scene& scene) { scene = change(scene); });
    }
    /// Switches between 2D and 3D. Switching back restores the mesh that the scene had in that dimension.
    void setDimension(int dimension);
    void setWallKind(int wall, WallKind kind);
    void makeExact();
    /// Adds a curve to the interface, in place of any typed level set.
    void addCurve(const QString& label, const Curve& curve);
    /// Gives a curve a region of its own, and returns its side. A level set that the curve has replaced comes back.
    Side giveOwnRegion(int curve, bool isVoid);

    /// A field calls this to say whether it holds text that could not go into the scene. While any field does, the
    /// results are marked as out of date.
    void setRefused(const QObject* field, bool refused);
    bool hasRefusals() const { return !refusals_.empty(); }

    /// Starts afresh, with no history.
    void reset(const Scene& scene, const QString& path = {});
    /// Keeps the comments of the file that the scene came from. On failure it throws Error, and leaves both the file
    /// and the document as they were.
    void save(const QString& path, const View& view = {});

signals:
    void committingTyping();
    void sceneChanged();
    void refusalsChanged();
    /// Sent by `reset`, before sceneChanged.
    void opened();
    void pathChanged();

private:
    class Command;
    void replace(const QString& label, const Scene& scene, Gesture gesture);
    void show(const Scene& scene);

    Scene scene_;
    QString path_;
    bool isExercise_ = false;
    Gesture lastGesture_ = 0;
    int playingSliders_ = 0;
    std::set<const QObject*> refusals_;
    std::map<int, MeshChoice> meshLeftIn_;
    std::string replacedLevelSet_;
    QUndoStack history_;
};

} // namespace ifelab
