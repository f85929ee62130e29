#pragma once

#include "ui/window/stage.h"

namespace ifelab {

/// Saves pictures, fields and systems. Each command asks for what it needs, and long ones show progress.
class Exports : public QObject {
    Q_OBJECT
public:
    Exports(Workspace& workspace, Stage& stage, QWidget* window);

    /// `snapshot` draws the view at a size, and `usual` is its size on the screen.
    void picture(const std::function<QImage(const QSize&)>& snapshot, const QSize& usual);
    void fields();
    void system();
    /// The main view of each scene. The scene itself is put back afterwards.
    void frames(const std::vector<Scene>& scenes);

private:
    std::optional<QSize> askSize(const QSize& usual);
    /// The result of all that was typed, once it is drawn. Null, after saying why, if there is none.
    std::shared_ptr<const Result> currentResult(bool needsSolution);
    void runInBackground(const QString& label, const std::function<void(const Control&)>& work);

    Workspace& workspace_;
    Stage& stage_;
    QWidget* window_;
};

} // namespace ifelab
