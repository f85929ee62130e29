#pragma once

#include "core/output/scripts.h"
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
    /// Saves the main view of each scene as a numbered picture. The document's scene is shown again afterwards.
    void framesOfScenes(const std::vector<Scene>& scenes);
    /// The same for each step in time, or each mesh of the refinement.
    void framesOfSteps();
    /// The fields at each step in time, for ParaView.
    void series();
    /// Puts text that reproduces what is shown on the clipboard. False if there is nothing to reproduce.
    bool copy(std::string (*write)(const Reproduction&));

private:
    std::optional<QSize> askSize(const QSize& usual);
    void frames(int count, const std::function<void(int)>& show);
    /// Commits any typing, and waits for its result to be drawn. Null, after telling the user why, if there is none.
    std::shared_ptr<const Result> currentResult(bool needsSolution);
    void runInBackground(const QString& label, const std::function<void(const Control&)>& work);

    Workspace& workspace_;
    Stage& stage_;
    QWidget* window_;
};

} // namespace ifelab
