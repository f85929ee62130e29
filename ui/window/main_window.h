#pragma once

#include "ui/document/course.h"
#include "ui/document/workspace.h"

#include <QMainWindow>

namespace ifelab {

class Desk;
class Exports;
class Files;
class InspectorPanel;
class LessonPanel;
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
    Course& course() { return course_; }
    void startLesson(const Lesson& lesson, int step = 0, const QString& path = {});
    /// One line on the picture, which goes with the first action.
    void offerFirstHelp();
    /// Whether anything is still being typed, solved or drawn.
    bool isBusy() const;

protected:
    void closeEvent(QCloseEvent* event) override;

    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void makeDesk();
    void connectCourse();
    void addLessonMenu();
    void addFileMenu();
    void addEditMenu();
    void addViewMenu();
    void addLearningMenus();
    void showTitle();
    void showStep();
    /// Makes what is on the screen a new step after the present one, or else the present one's picture.
    void captureStep(bool asNew);
    void present(bool presenting);
    void wishForPanels();

    Workspace workspace_;
    Course course_;
    std::unique_ptr<Files> files_;
    Stage* stage_;
    ToolBar* toolBar_;
    ViewBar* viewBar_;
    StudyDrawer* studies_;
    InspectorPanel* inspector_;
    LessonPanel* lessonPanel_;
    Desk* desk_ = nullptr;
    std::unique_ptr<Exports> exports_;
};

} // namespace ifelab
