#include "ui/style/widgets.h"

#include <QStyle>

namespace ifelab {
namespace {

class WheelGuard : public QObject {
public:
    using QObject::QObject;
    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        if (event->type() == QEvent::Wheel)
            event->ignore();
        return event->type() == QEvent::Wheel;
    }
};

} // namespace

QString sentence(const std::string& text) {
    const QString plain = qt(text);
    return plain.left(1).toUpper() + plain.mid(1);
}

void setRole(QWidget* widget, const char* role) {
    if (widget->property("role").toString() == role)
        return;
    widget->setProperty("role", role);
    widget->style()->unpolish(widget);
    widget->style()->polish(widget);
}

void describe(QWidget* widget, const QString& words) {
    widget->setToolTip(words);
    widget->setAccessibleName(words);
}

QLabel* makeLabel(const QString& text, const char* role, const QString& name) {
    auto* label = new QLabel(text);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(qstrcmp(role, "heading") != 0);
    label->setProperty("role", role);
    label->setObjectName(name);
    return label;
}

void showText(QLabel* label, const QString& text) {
    label->setText(text);
    label->setVisible(!text.isEmpty());
}

QToolButton* makeButton(const QString& text, const QString& tip, const QString& name) {
    auto* button = new QToolButton;
    button->setText(text);
    button->setToolTip(tip);
    if (!text.isEmpty() && std::none_of(text.begin(), text.end(), [](QChar c) { return c.isLetter(); }))
        button->setAccessibleName(tip);
    button->setObjectName(name);
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

QPushButton* makeTransientButton(const QString& text, const QString& name) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

QToolButton* makeMenuButton(const QString& text, const QString& tip, QMenu* menu, const QString& name) {
    QToolButton* button = makeButton(text + " ▾", tip, name);
    button->setMenu(menu);
    button->setPopupMode(QToolButton::InstantPopup);
    return button;
}

QComboBox* makeCombo(const QStringList& items, const QString& tip, const QString& name) {
    auto* combo = new QComboBox;
    combo->addItems(items);
    describe(combo, tip);
    combo->setAccessibleDescription(name.contains('.') ? tip + ": " + name : tip); // under X11 its name is its choice
    combo->setObjectName(name);
    combo->setMinimumWidth(60);
    combo->setMaxVisibleItems(20);
    ignoreWheel(combo);
    return combo;
}

void ignoreWheel(QWidget* widget) {
    widget->setFocusPolicy(Qt::StrongFocus);
    widget->installEventFilter(new WheelGuard(widget));
}

QWidget* makeFold(const QString& title, QWidget* content, const QString& name) {
    auto* fold = new QWidget;
    QToolButton* button = makeButton("▸ " + title, {}, name);
    button->setAccessibleName(title);
    setRole(button, "fold");
    QVBoxLayout* column = makeColumn(fold, 0, 2);
    column->addWidget(button);
    column->addWidget(content);
    content->hide();
    QObject::connect(button, &QToolButton::clicked, content, [=] {
        content->setVisible(content->isHidden());
        button->setText((content->isHidden() ? "▸ " : "▾ ") + title);
    });
    return fold;
}

QScrollArea* makeScroller(QWidget* content) {
    auto* scroller = new QScrollArea;
    scroller->setWidget(content);
    scroller->setWidgetResizable(true);
    scroller->setFrameShape(QFrame::NoFrame);
    scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    return scroller;
}

QVBoxLayout* makeColumn(QWidget* parent, int margin, int spacing) {
    auto* column = new QVBoxLayout(parent);
    column->setContentsMargins(margin, margin, margin, margin);
    column->setSpacing(spacing);
    return column;
}

QHBoxLayout* makeRow(std::initializer_list<QWidget*> widgets, QWidget* parent) {
    auto* row = new QHBoxLayout(parent);
    row->setContentsMargins(0, 0, 0, 0);
    row->setSpacing(4);
    for (QWidget* widget : widgets) {
        if (widget != nullptr)
            row->addWidget(widget);
        else
            row->addStretch();
    }
    return row;
}

QFormLayout* makeForm(QWidget* parent) {
    auto* form = new QFormLayout(parent);
    form->setContentsMargins(0, 0, 0, 0);
    form->setHorizontalSpacing(6);
    form->setVerticalSpacing(3);
    form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
    return form;
}

void setRowVisible(QFormLayout* form, QWidget* field, bool visible) {
    field->setVisible(visible);
    if (QWidget* label = form->labelForField(field))
        label->setVisible(visible);
}

QAction* addCommand(QWidget* owner, const QString& text, const QString& name, const std::function<void()>& run,
                    const QKeySequence& shortcut) {
    QAction* action = addToggle(
        owner, text, name, [run](bool) { run(); }, shortcut);
    action->setCheckable(false);
    return action;
}

QAction* addToggle(QWidget* owner, const QString& text, const QString& name, const std::function<void(bool)>& run,
                   const QKeySequence& shortcut) {
    auto* action = new QAction(text, owner);
    action->setObjectName(name);
    action->setShortcut(shortcut);
    action->setCheckable(true);
    QObject::connect(action, &QAction::triggered, owner, run);
    owner->addAction(action);
    return action;
}

void showIfPlaced(QWidget* widget, bool shown) {
    if (!shown || widget->parentWidget() != nullptr)
        widget->setVisible(shown);
}

} // namespace ifelab
