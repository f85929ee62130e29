#pragma once

#include "ui/document/course.h"
#include "ui/document/workspace.h"

#include <QWidget>

class QLabel;
class QPushButton;
class QToolButton;

namespace ifelab {

class MathLabel;

/// Shows the present step of a lesson: its text, the controls that it mentions, and the buttons to go back and on. The
/// panel is hidden while no lesson runs.
class LessonPanel : public QWidget {
    Q_OBJECT
public:
    LessonPanel(Workspace& workspace, Course& course);

    void setEditing(bool editing);
    bool isEditing() const { return !editor_->isHidden(); }

signals:
    void closeRequested();
    void lessonRequested(const QString& fileOrName);
    void editingChanged();

private:
    void refresh();
    void showControls();

    Workspace& workspace_;
    Course& course_;
    QLabel* title_;
    MathLabel* heading_;
    MathLabel* text_;
    MathLabel* after_;
    QWidget* controls_;
    std::vector<std::string> controlsShown_;
    QWidget* editor_;
    QToolButton* edit_;
    QLabel* place_;
    QPushButton* back_;
    QPushButton* next_;
    QPushButton* onward_;
};

/// The fields and buttons with which a lecturer writes the present step. It triggers the window's commands "add step",
/// "update step" and "save lesson".
QWidget* makeLessonEditor(Course& course);

} // namespace ifelab
