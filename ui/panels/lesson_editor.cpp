#include "ui/panels/lesson_panel.h"
#include "ui/style/flow_layout.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QLineEdit>
#include <QPlainTextEdit>

namespace ifelab {
namespace {

class LessonEditor : public QWidget {
public:
    explicit LessonEditor(Course& course) : course_(course) {
        QVBoxLayout* column = makeColumn(this);
        for (const auto& [field, name, words] :
             {std::tuple<QWidget*, const char*, QString>{title_, "edit lesson title", tr("The lesson's title")},
              {heading_, "edit step title", tr("The step's title")},
              {text_, "edit step text", tr("The step's text. Mathematics goes between dollars.")}}) {
            field->setObjectName(name);
            field->setProperty("placeholderText", words);
            describe(field, words);
            column->addWidget(field);
        }
        text_->setTabChangesFocus(true);
        text_->setFixedHeight(130);
        column->addLayout(buttons_);
        addCommandButton(tr("Add this view"), "add step");
        addCommandButton(tr("Use this view"), "update step");
        buttons_->addWidget(makeMenuButton(tr("Controls"), tr("What the student can change in this step"),
                                           makeControlsMenu(), "step controls"));
        earlier_ = addButton(tr("Earlier"), "step earlier", [this] { move(-1); });
        later_ = addButton(tr("Later"), "step later", [this] { move(1); });
        remove_ = addButton(tr("Delete"), "step delete", [this] { remove(); });
        undo_ = addButton(tr("Undo"), "lesson undo", [this] { course_.undo(); });
        addCommandButton(tr("Save the lesson…"), "save lesson");

        connect(title_, &QLineEdit::textEdited, this, [this](const QString& text) {
            course_.edit([&](Lesson& lesson, int&) { lesson.title = text.trimmed().toStdString(); }, "title");
        });
        connect(heading_, &QLineEdit::textEdited, this,
                [this](const QString& text) { write(&LessonStep::title, text, "heading"); });
        connect(text_, &QPlainTextEdit::textChanged, this,
                [this] { write(&LessonStep::text, text_->toPlainText(), "text"); });
        connect(&course, &Course::changed, this, &LessonEditor::refresh);
    }

private:
    QPushButton* addButton(const QString& text, const QString& name, const std::function<void()>& run) {
        QPushButton* button = makeTransientButton(text, name);
        buttons_->addWidget(button);
        connect(button, &QPushButton::clicked, this, run);
        return button;
    }
    void addCommandButton(const QString& text, const QString& command) {
        addButton(text, command + " button", [this, command] { window()->findChild<QAction*>(command)->trigger(); });
    }

    QMenu* makeControlsMenu() {
        auto* menu = new QMenu(this);
        connect(menu, &QMenu::aboutToShow, this, [this, menu] {
            menu->clear();
            const LessonStep& step = course_.step();
            for (const std::string& key : controlKeys(step.scene)) {
                QAction* action = addToggle(menu, wordsForKey(key, step.scene.method.name), "control " + qt(key),
                                            [this, key](bool on) {
                                                course_.edit([&](Lesson& lesson, int& place) {
                                                    std::erase(lesson.steps[place].controls, key);
                                                    if (on)
                                                        lesson.steps[place].controls.push_back(key);
                                                });
                                            });
                action->setChecked(std::find(step.controls.begin(), step.controls.end(), key) != step.controls.end());
            }
        });
        return menu;
    }

    void write(std::string LessonStep::*member, const QString& text, const QString& kind) {
        if (course_.step().*member != text.trimmed().toStdString())
            course_.edit(
                [&](Lesson& lesson, int& place) { lesson.steps[place].*member = text.trimmed().toStdString(); }, kind);
    }
    void move(int by) {
        course_.edit([by](Lesson& lesson, int& place) {
            std::swap(lesson.steps[place], lesson.steps[place + by]);
            place += by;
        });
    }
    void remove() {
        course_.edit([](Lesson& lesson, int& place) {
            lesson.steps.erase(lesson.steps.begin() + place);
            place = std::min(place, countOf(lesson.steps) - 1);
        });
        course_.advance(0);
    }

    void refresh() {
        if (!course_.isRunning())
            return;
        const int count = countOf(course_.lesson().steps);
        for (const auto& [field, text] :
             {std::pair{title_, qt(course_.lesson().title)}, {heading_, qt(course_.step().title)}})
            if (field->text().trimmed() != text)
                field->setText(text);
        if (const QSignalBlocker quiet(text_); text_->toPlainText().trimmed() != qt(course_.step().text))
            text_->setPlainText(qt(course_.step().text));
        earlier_->setEnabled(course_.place() > 0);
        later_->setEnabled(course_.place() + 1 < count);
        remove_->setEnabled(count > 1);
        undo_->setEnabled(course_.canUndo());
    }

    Course& course_;
    QLineEdit* title_ = new QLineEdit;
    QLineEdit* heading_ = new QLineEdit;
    QPlainTextEdit* text_ = new QPlainTextEdit;
    FlowLayout* buttons_ = new FlowLayout;
    QPushButton* earlier_;
    QPushButton* later_;
    QPushButton* remove_;
    QPushButton* undo_;
};

} // namespace

QWidget* makeLessonEditor(Course& course) {
    return new LessonEditor(course);
}

} // namespace ifelab
