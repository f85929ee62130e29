#pragma once

#include "ui/document/workspace.h"

#include <QMainWindow>

class QSplitter;

namespace ifelab {

class Exports;
class Files;
class InspectorPanel;
class LessonBar;
class ScenePanel;
class Stage;
class StudyDrawer;
class ToolBar;
class ViewBar;

class MainWindow : public QMainWindow {
    Q_OBJECT
public:
    explicit MainWindow(const Scene& scene, const QString& path = {});
    ~MainWindow() override;

    Workspace& workspace() { return workspace_; }
    Files& files() { return *files_; }
    void startLesson(const Lesson& lesson, int step = 0);
    /// Whether anything is still being typed, solved or drawn.
    bool isBusy() const;

protected:
    void closeEvent(QCloseEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* makeMiddle();
    void addFileMenu();
    void addEditMenu();
    void addViewMenu();
    void addLearningMenus();
    void showTitle();
    void showStep(const LessonStep& step);
    void present(bool presenting);
    void fitSidePanels();

    Workspace workspace_;
    std::unique_ptr<Files> files_;
    ScenePanel* scenePanel_;
    Stage* stage_;
    ToolBar* toolBar_;
    ViewBar* viewBar_;
    StudyDrawer* studies_;
    InspectorPanel* inspector_;
    LessonBar* lessonBar_;
    QSplitter* columns_;
    std::unique_ptr<Exports> exports_;
};

} // namespace ifelab
