#include "ui/panels/lesson_panel.h"

#include "core/base/error.h"
#include "core/scene/examples.h"
#include "ui/math/math_label.h"
#include "ui/panels/method_editor.h"
#include "ui/panels/parameter_row.h"
#include "ui/panels/scene_fields.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

#include <QRegularExpression>

namespace ifelab {
namespace {

QString titleOfLesson(const std::string& fileOrName) {
    try {
        return qt(lessonHeading(fileOrBuiltIn(fileOrName, "lessons")).first);
    } catch (const Error&) { // opening it will say why
        return qt(fileOrName);
    }
}

QWidget* makeControls(Workspace& workspace, const std::vector<std::string>& keys) {
    auto* controls = new QWidget;
    QFormLayout* form = makeForm(controls);
    MethodEditor* method = nullptr;
    for (const std::string& key : keys) {
        if (key.starts_with("parameters.")) {
            form->addRow(new ParameterRow(workspace, key.substr(key.find('.') + 1)));
        } else if (key.starts_with("method.") && method == nullptr) {
            form->addRow(method = new MethodEditor(workspace, "method"));
            method->keepOnly(keys);
            method->editScene();
        } else if (!key.starts_with("method.") && key != "study") {
            addSceneField(workspace, form, key);
        }
    }
    return controls;
}

} // namespace

LessonPanel::LessonPanel(Workspace& workspace, Course& course)
    : workspace_(workspace), course_(course), title_(makeLabel({}, "note", "lesson title")),
      heading_(new MathLabel({}, "heading", "step title")), text_(new MathLabel({}, "", "lesson text")),
      after_(new MathLabel({}, "note", "lesson after")), controls_(new QWidget), editor_(makeLessonEditor(course)),
      edit_(makeButton(tr("Edit"), tr("Write this lesson"), "lesson edit")),
      place_(makeLabel({}, "note", "lesson place")), back_(makeTransientButton(tr("Back"), "lesson back")),
      next_(makeTransientButton(tr("Next"), "lesson next")),
      onward_(makeTransientButton(tr("Next lesson"), "lesson onward")) {
    back_->setToolTip(tr("The step before (Page Up)"));
    next_->setToolTip(tr("The next step (Page Down)"));
    place_->setAlignment(Qt::AlignCenter);
    edit_->setCheckable(true);
    heading_->setScale(1.2);
    text_->setScale(1.1);
    QToolButton* close = makeButton("✕", tr("Leave the lesson, and keep its scene"), "lesson close");
    auto* page = new QWidget;
    QVBoxLayout* words = makeColumn(page, 0, 8);
    for (QWidget* part : std::initializer_list<QWidget*>{editor_, heading_, text_, controls_})
        words->addWidget(part);
    words->addStretch(1);
    makeColumn(controls_);
    QHBoxLayout* header = makeRow({title_, edit_, close});
    header->setStretch(0, 1);
    QHBoxLayout* footer = makeRow({back_, place_, next_, onward_});
    footer->setStretch(1, 1);
    QVBoxLayout* column = makeColumn(this, 10, 6);
    column->addLayout(header);
    column->addWidget(makeScroller(page), 1);
    column->addWidget(after_);
    column->addLayout(footer);
    editor_->hide();

    connect(back_, &QPushButton::clicked, this, [this] { course_.advance(-1); });
    connect(next_, &QPushButton::clicked, this, [this] { course_.advance(1); });
    connect(onward_, &QPushButton::clicked, this, [this] { emit lessonRequested(qt(course_.following())); });
    connect(edit_, &QToolButton::clicked, this, &LessonPanel::setEditing);
    connect(close, &QToolButton::clicked, this, &LessonPanel::closeRequested);
    connect(&course, &Course::changed, this, &LessonPanel::refresh);
    connect(&Theme::instance(), &Theme::changed, this, [this, close] {
        for (QWidget* button : {edit_, close})
            button->setVisible(!Theme::instance().isPresenting());
        if (Theme::instance().isPresenting())
            setEditing(false);
    });
    refresh();
}

void LessonPanel::setEditing(bool editing) {
    if (editing == isEditing())
        return;
    editor_->setVisible(editing);
    edit_->setChecked(editing);
    emit editingChanged();
}

void LessonPanel::refresh() {
    setVisible(course_.isRunning());
    showControls();
    if (!course_.isRunning())
        return setEditing(false);
    static const QRegularExpression lineBreak("(?<!\n)\n(?!\n)"); // a file's lines are reflowed, but not its paragraphs
    const Lesson& lesson = course_.lesson();
    const bool isLast = course_.place() + 1 == countOf(lesson.steps);
    const bool leadsOn = isLast && !lesson.next.empty();
    title_->setText(qt(lesson.title));
    heading_->showMarkup(qt(course_.step().title));
    text_->setMarkup(qt(course_.step().text).replace(lineBreak, " "));
    after_->showMarkup(leadsOn ? tr("Next: %1").arg(literal(titleOfLesson(course_.following()))) : QString());
    place_->setText(tr("%1 of %2").arg(course_.place() + 1).arg(lesson.steps.size()));
    back_->setEnabled(course_.place() > 0);
    next_->setEnabled(!isLast);
    next_->setVisible(!leadsOn);
    onward_->setVisible(leadsOn);
}

void LessonPanel::showControls() {
    const std::vector<std::string> keys = course_.isRunning() ? course_.step().controls : std::vector<std::string>();
    if (std::exchange(controlsShown_, keys) == keys)
        return;
    for (QWidget* old : controls_->findChildren<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) {
        old->hide();
        old->deleteLater();
    }
    controls_->layout()->addWidget(makeControls(workspace_, keys));
}

} // namespace ifelab
