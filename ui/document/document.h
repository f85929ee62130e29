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
    static Gesture newGesture();

    const Scene& scene() const { return scene_; }
    QUndoStack& history() { return history_; }
    const QString& path() const { return path_; }
    bool isModified() const { return !history_.isClean() && !(isExercise_ && path_.isEmpty()); }
    /// What is tried out in a lesson is no work to save.
    void setExercise(bool isExercise);

    /// Puts text that is still being typed into the scene. Whatever reads the scene for the user calls this first.
    void settle() { emit settling(); }

    /// One step of a gesture.
    template <class Change>
    void edit(const QString& label, const Change& change, Gesture gesture) {
        Scene changed = scene_;
        change(changed);
        replace(label, changed, gesture);
    }
    /// A command, which comes after all that was typed.
    template <class Change>
    void edit(const QString& label, const Change& change) {
        settle();
        edit(label, change, newGesture());
    }
    /// The same, for a function from the scene to the changed one.
    void transform(const QString& label, const std::function<Scene(Scene)>& change) {
        edit(label, [&](Scene& scene) { scene = change(scene); });
    }
    /// There and back again gives the mesh that was left.
    void setDimension(int dimension);
    void setWallKind(int wall, WallKind kind);
    void makeExact();

    /// A field tells whether it holds text that the scene cannot. While any does, results are out of date.
    void setRefused(const QObject* field, bool refused);
    bool hasRefusals() const { return !refusals_.empty(); }

    /// Starts afresh, with no history.
    void reset(const Scene& scene, const QString& path = {});
    /// Throws Error, and then leaves both the file and the document as they were.
    /// The comments of the file that the scene came from are kept.
    void save(const QString& path, const View& view = {});

signals:
    void settling();
    void sceneChanged();
    void refusalsChanged();
    /// Another scene has taken the place of the last. Comes before sceneChanged.
    void opened();
    void pathChanged();

private:
    class Command;
    void replace(const QString& label, const Scene& scene, Gesture gesture);
    void show(const Scene& scene);

    Scene scene_;
    QString path_;
    bool isExercise_ = false;
    std::set<const QObject*> refusals_;
    std::map<int, MeshChoice> meshLeftIn_;
    QUndoStack history_;
};

} // namespace ifelab
