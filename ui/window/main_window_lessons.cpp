// How MainWindow follows a lesson, and makes one.

#include "ui/panels/inspector_panel.h"
#include "ui/panels/lesson_panel.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/dialogs.h"
#include "ui/window/files.h"
#include "ui/window/main_window.h"
#include "ui/window/panel_layout.h"

namespace ifelab {

void MainWindow::connectCourse() {
    const auto markExercise = [this] {
        workspace_.document().setExercise(course_.isRunning() && !course_.isAuthored() && !lessonPanel_->isEditing());
    };
    connect(files_.get(), &Files::lessonOpened, this,
            [this](const Lesson& lesson, const QString& path) { startLesson(lesson, 0, path); });
    course_.setGuard([this] {
        Document& document = workspace_.document();
        document.commitTyping();
        const std::vector<LessonStep>& steps = course_.lesson().steps;
        const bool isInLesson = std::any_of(steps.begin(), steps.end(),
                                            [&](const LessonStep& step) { return step.scene == document.scene(); });
        if (!(isInLesson && document.path().isEmpty()) && !files_->maySceneGo())
            return false;
        document.history().setClean();
        return true;
    });
    connect(&course_, &Course::stepChosen, this, &MainWindow::showStep);
    connect(&course_, &Course::changed, this, [this, markExercise, wasRunning = false]() mutable {
        markExercise();
        if (std::exchange(wasRunning, course_.isRunning()) && !course_.isRunning())
            chooseOpenings();
    });
    connect(lessonPanel_, &LessonPanel::editingChanged, this, [this, markExercise] {
        markExercise();
        chooseOpenings();
    });
    connect(lessonPanel_, &LessonPanel::lessonRequested, files_.get(), &Files::openLesson);
    connect(lessonPanel_, &LessonPanel::closeRequested, this, [this] {
        if (files_->mayLessonGo())
            course_.finish();
    });
}

void MainWindow::startLesson(const Lesson& lesson, int step, const QString& path) {
    lessonPanel_->setEditing(false);
    workspace_.document().reset(lesson.steps[step].scene);
    course_.start(lesson, step, path);
}

/// A step is an edit, so that whatever the student changed in the step before is one undo away. It is not work to save.
void MainWindow::showStep() {
    const LessonStep step = course_.step();
    Document& document = workspace_.document();
    if (!document.path().isEmpty()) {
        if (!files_->maySceneGo())
            return;
        document.reset(step.scene);
    }
    workspace_.setPlayground({});
    document.edit(tr("Go to a step of the lesson"), [&](Scene& scene) { scene = step.scene; });
    document.history().setClean();
    workspace_.setView(step.view);
    if (step.zoomsToCell)
        workspace_.zoomToCell();
    inspector_->setFilling(false);
    chooseOpenings();
    studies_->follow(step);
}

void MainWindow::captureStep(bool asNew) {
    workspace_.document().commitTyping();
    LessonStep step;
    step.scene = workspace_.scene();
    step.view = workspace_.view();
    step.showsInspector = panels_->isOpen(PanelLayout::Inspector);
    step.controls = usualControls(step.scene);
    attempt(this, tr("This view cannot be a step."), [&] {
        studies_->describe(step);
        readLesson(writeLesson({"Trial", {}, {}, {step}}));
        course_.edit([&](Lesson& lesson, int& place) {
            if (lesson.steps.empty())
                lesson.title = step.scene.title.empty() ? tr("A lesson").toStdString() : step.scene.title;
            if (asNew) {
                place = lesson.steps.empty() ? 0 : place + 1;
                lesson.steps.insert(lesson.steps.begin() + place, step);
            } else {
                step.title = lesson.steps[place].title;
                step.text = lesson.steps[place].text;
                step.controls = lesson.steps[place].controls;
                std::erase_if(step.controls, [known = controlKeys(step.scene)](const std::string& key) {
                    return std::find(known.begin(), known.end(), key) == known.end();
                });
                lesson.steps[place] = step;
            }
        });
        lessonPanel_->setEditing(true);
    });
}

} // namespace ifelab
