#pragma once

#include "ui/document/course.h"
#include "ui/document/workspace.h"

#include <QMainWindow>

namespace ifelab {

class PanelLayout;
class Exports;
class Files;
class InspectorPanel;
class LessonPanel;
class Stage;
class StudyDrawer;
class ToolBar;
class ViewBar;

/// The program's window. It owns the Workspace and the lesson, and joins the panels, the bars and the menus to them.
class MainWindow : public QMainWindow {
    Q_OBJECT
public:
    explicit MainWindow(const Scene& scene, const QString& path = {});
    ~MainWindow() override;

    Workspace& workspace() { return workspace_; }
    Files& files() { return *files_; }
    Course& course() { return course_; }
    void startLesson(const Lesson& lesson, int step = 0, const QString& path = {});
    /// Shows a one-line hint on the picture, which disappears with the user's first action.
    void offerFirstHelp();
    /// Whether anything is still being typed, solved or drawn.
    bool isBusy() const;

protected:
    void closeEvent(QCloseEvent* event) override;

    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void makePanelLayout();
    void connectCourse();
    void addLessonMenu();
    void addFileMenu();
    void addEditMenu();
    void addViewMenu();
    void addLearningMenus();
    void showTitle();
    void showStep();
    /// Records the scene and the view as a new step of the lesson after the present one, or else in the present step.
    void captureStep(bool asNew);
    void present(bool presenting);
    void chooseOpenings();

    Workspace workspace_;
    Course course_;
    std::unique_ptr<Files> files_;
    Stage* stage_;
    ToolBar* toolBar_;
    ViewBar* viewBar_;
    StudyDrawer* studies_;
    InspectorPanel* inspector_;
    LessonPanel* lessonPanel_;
    PanelLayout* panels_ = nullptr;
    std::unique_ptr<Exports> exports_;
};

} // namespace ifelab
