#include "ui/panels/formula_field.h"

#include "core/base/text.h"
#include "core/solution/edits.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

#include <QPlainTextEdit>
#include <QtMath>

namespace ifelab {

FormulaField::FormulaField(Workspace& workspace, std::string key, const std::function<std::string&(Scene&)>& member)
    : FormulaField(
          workspace, std::move(key), [member](const Scene& scene) { return member(const_cast<Scene&>(scene)); },
          [member](Scene& scene, const std::string& text) { member(scene) = text; }) {}

FormulaField::FormulaField(Workspace& workspace, std::string key, Read read, Write write)
    : workspace_(workspace), key_(std::move(key)), read_(std::move(read)), write_(std::move(write)),
      editor_(new QPlainTextEdit), message_(makeLabel({}, "error", qt(key_ + " message"))),
      offer_(makeButton({}, tr("Add a parameter with a slider"), qt(key_ + " offer"))) {
    editor_->setObjectName(qt(key_));
    editor_->setAccessibleName(qt(key_));
    editor_->setProperty("role", "formula");
    editor_->setTabChangesFocus(true);
    editor_->setUndoRedoEnabled(false);
    editor_->setAcceptDrops(false);
    editor_->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    editor_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    editor_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    editor_->setMinimumWidth(48);
    editor_->document()->setDocumentMargin(3);
    editor_->installEventFilter(this);
    message_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Minimum);
    offer_->setStyleSheet("border-color: palette(highlight)");
    setFocusProxy(editor_);
    QVBoxLayout* column = makeColumn(this, 0, 2);
    for (QWidget* part : std::initializer_list<QWidget*>{editor_, message_, offer_})
        column->addWidget(part);

    pause_.setSingleShot(true);
    pause_.setInterval(300);
    connect(&pause_, &QTimer::timeout, this, &FormulaField::commit);
    connect(editor_, &QPlainTextEdit::textChanged, this, [this] {
        pending_ = true;
        pause_.start();
    });
    connect(editor_, &QPlainTextEdit::textChanged, this, &FormulaField::fitHeight);
    connect(offer_, &QToolButton::clicked, this, &FormulaField::defineParameter);
    connect(&workspace.document(), &Document::sceneChanged, this, &FormulaField::showScene);
    connect(&workspace.primary(), &LiveSolve::stateChanged, this, &FormulaField::showError);
    showScene();
    showError();
    fitHeight();
}

void FormulaField::setPlaceholder(const QString& text) {
    // The editor's own placeholder is invisible under a style sheet.
    QLabel* hint = makeLabel(text, "note");
    hint->setWordWrap(false);
    hint->setAttribute(Qt::WA_TransparentForMouseEvents);
    makeColumn(editor_->viewport(), 3)->addWidget(hint);
    const auto update = [this, hint] { hint->setVisible(editor_->document()->isEmpty()); };
    connect(editor_, &QPlainTextEdit::textChanged, hint, update);
    update();
}

void FormulaField::fitHeight() {
    QTextDocument wrapped(editor_->toPlainText());
    wrapped.setDefaultFont(editor_->font());
    wrapped.setDocumentMargin(editor_->document()->documentMargin());
    wrapped.setTextWidth(editor_->width() - 2 * editor_->frameWidth() - 1);
    editor_->setFixedHeight(std::min(qCeil(wrapped.size().height()), 7 * editor_->fontMetrics().lineSpacing()) +
                            2 * editor_->frameWidth() + 2);
}

void FormulaField::showScene() {
    const std::string text = read_(workspace_.scene());
    if (text == shown_ && !refusal_)
        return;
    shown_ = text;
    refusal_.reset();
    editor_->setPlainText(qt(text));
    pending_ = false;
    showError();
}

void FormulaField::commit() {
    if (!std::exchange(pending_, false))
        return;
    Scene changed = workspace_.scene();
    try {
        write_(changed, trimmed(editor_->toPlainText().toStdString()));
        refusal_.reset();
        shown_ = read_(changed);
        workspace_.document().replace(tr("Edit %1").arg(qt(key_)), changed, gesture_);
    } catch (const Error& error) {
        refusal_ = error;
    }
    showError();
}

bool FormulaField::claims(const Error& error) const {
    return error.kind() == Error::Kind::BadInput && error.key() == key_ && isVisible();
}

void FormulaField::showError() {
    std::optional<Error> error = workspace_.primary().error();
    if (refusal_ || (error && (error->kind() != Error::Kind::BadInput || error->key() != key_)))
        error = refusal_;
    setRole(editor_, error ? "mistake" : "formula");
    showText(message_, error ? sentence(error->cause()) : QString());
    newName_ = error && !refusal_ && error->cause().starts_with("unknown name")
                   ? undefinedName(workspace_.scene(), shown_, error->position())
                   : "";
    offer_->setText(tr("Make %1 a parameter").arg(qt(newName_)));
    offer_->setVisible(!newName_.empty());

    QList<QTextEdit::ExtraSelection> marks;
    if (error && error->position() >= 0) {
        const QString text = editor_->toPlainText();
        const int start = std::max(0, static_cast<int>(text.indexOf(text.trimmed()))) + error->position();
        QTextEdit::ExtraSelection mark{QTextCursor(editor_->document()), {}};
        mark.cursor.setPosition(std::clamp(start, 0, std::max(0, static_cast<int>(text.size()) - 1)));
        mark.cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor,
                                 std::max(1, static_cast<int>(qt(newName_).size())));
        mark.format.setBackground(withAlpha(colours().error, 0.3));
        mark.format.setUnderlineStyle(QTextCharFormat::WaveUnderline);
        mark.format.setUnderlineColor(colours().error);
        marks << mark;
    }
    editor_->setExtraSelections(marks);
}

void FormulaField::defineParameter() {
    const Parameter parameter{newName_, key_.ends_with("beta") ? "1" : "0.5", {}, {}};
    workspace_.document().edit(tr("Add the parameter %1").arg(qt(newName_)),
                               [&](Scene& scene) { scene.parameters.push_back(parameter); });
}

bool FormulaField::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::FontChange)
        fitHeight();
    if (event->type() == QEvent::FocusIn || event->type() == QEvent::FocusOut) {
        commit();
        gesture_ = Document::newGesture();
    }
    if (event->type() != QEvent::KeyPress && event->type() != QEvent::ShortcutOverride)
        return false;
    const auto* key = static_cast<QKeyEvent*>(event);
    if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo) || key->matches(QKeySequence::Save)) {
        commit(); // and let the window's own command have the key
        return true;
    }
    const bool enter = key->key() == Qt::Key_Return || key->key() == Qt::Key_Enter;
    if (enter && event->type() == QEvent::KeyPress) {
        commit();
        gesture_ = Document::newGesture();
    }
    return enter;
}

} // namespace ifelab
