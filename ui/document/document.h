#pragma once

#include "core/scene/scene.h"

#include <QUndoStack>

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
    bool isModified() const { return !history_.isClean(); }

    void replace(const QString& label, const Scene& scene, Gesture gesture = newGesture());
    template <class Change>
    void edit(const QString& label, const Change& change, Gesture gesture = newGesture()) {
        Scene changed = scene_;
        change(changed);
        replace(label, changed, gesture);
    }

    /// Starts afresh, with no history.
    void reset(const Scene& scene, const QString& path = {});
    /// Throws Error, and then leaves both the file and the document as they were.
    void save(const QString& path);

signals:
    void sceneChanged();
    /// Another scene has taken the place of the last. Comes before sceneChanged.
    void opened();
    void pathChanged();

private:
    class Command;
    void show(const Scene& scene);

    Scene scene_;
    QString path_;
    QUndoStack history_;
};

} // namespace ifelab
