#include "ui/document/document.h"

#include "core/editing/edits.h"
#include "core/files/files.h"
#include "core/lesson/lesson.h"
#include "core/scene/comments.h"
#include "core/scene/scene_file.h"

#include "core/editing/interface_edits.h"
#include "core/editing/region_edits.h"
#include <QGuiApplication>

namespace ifelab {

class Document::Command : public QUndoCommand {
public:
    Command(Document& document, const QString& label, Scene after, Gesture gesture)
        : QUndoCommand(label), document_(document), before_(document.scene_), after_(std::move(after)),
          gesture_(gesture) {}

    void undo() override { document_.show(before_); }
    void redo() override { document_.show(after_); }
    int id() const override { return gesture_; } // Qt merges commands with equal ids, other than -1
    bool mergeWith(const QUndoCommand* later) override {
        after_ = static_cast<const Command*>(later)->after_;
        setObsolete(after_ == before_);
        return true;
    }

private:
    Document& document_;
    Scene before_;
    Scene after_;
    Gesture gesture_;
};

bool Document::isInGesture() const {
    return QGuiApplication::mouseButtons() != Qt::NoButton || playingSliders_ > 0;
}

void Document::show(const Scene& scene) {
    scene_ = scene;
    emit sceneChanged();
}

void Document::replace(const QString& label, const Scene& scene, Gesture gesture) {
    if (scene != scene_)
        history_.push(new Command(*this, label, scene, gesture));
}

void Document::reset(const Scene& scene, const QString& path) {
    history_.clear();
    meshLeftIn_.clear();
    replacedLevelSet_.clear();
    scene_ = scene;
    path_ = path;
    emit opened();
    emit sceneChanged();
    emit pathChanged();
}

void Document::setDimension(int dimension) {
    transform(dimension == 3 ? tr("Switch to 3D") : tr("Switch to 2D"), [&](const Scene& scene) {
        meshLeftIn_[scene.domain.dimension] = scene.mesh;
        Scene changed = withDimension(scene, dimension);
        changed.mesh = meshLeftIn_.try_emplace(dimension, changed.mesh).first->second;
        return changed;
    });
}

void Document::setWallKind(int wall, WallKind kind) {
    transform(tr("Change the %1 wall").arg(wallNames.at(wall)),
              [&](const Scene& scene) { return withWallKind(scene, wall, kind); });
}

void Document::addCurve(const QString& label, const Curve& curve) {
    transform(label, [&](const Scene& scene) {
        replacedLevelSet_ = scene.interface.curves.empty() ? scene.interface.levelSet : "";
        return withCurve(scene, curve);
    });
}

Side Document::giveOwnRegion(int curve, bool isVoid) {
    Side side = Plus;
    edit(isVoid ? tr("Make a hole") : tr("Give a shape its own material"),
         [&](Scene& scene) { side = ifelab::giveOwnRegion(scene, curve, isVoid, replacedLevelSet_); });
    return side;
}

void Document::makeExact() {
    transform(tr("Make an exact solution"), withExactSolution);
}

void Document::setRefused(const QObject* field, bool refused) {
    if (refused ? refusals_.insert(field).second : refusals_.erase(field) > 0)
        emit refusalsChanged();
}

void Document::setExercise(bool isExercise) {
    isExercise_ = isExercise;
    emit pathChanged();
}

void Document::save(const QString& path, const View& view) {
    commitTyping();
    writeAtomically(path.toStdString(),
                    withCommentsOfFile(path_.toStdString(), writeScene(scene_) + writeSavedView(view, scene_)));
    path_ = path;
    history_.setClean();
    emit pathChanged();
}

} // namespace ifelab
