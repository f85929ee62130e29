#include "ui/panels/text_field.h"

#include "core/base/text.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QPlainTextEdit>
#include <QScopedValueRollback>
#include <QtMath>

namespace ifelab {

TextField::TextField(Document& document, std::string key, const QString& words, Apply apply)
    : document_(document), key_(std::move(key)), apply_(std::move(apply)), editor_(new QPlainTextEdit),
      placeholder_(makeLabel({}, "note")), message_(makeLabel({}, "error", qt(key_ + " message"))) {
    editor_->setObjectName(qt(key_));
    editor_->setAccessibleName(words);
    editor_->setAccessibleDescription(qt(key_));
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
    placeholder_->setWordWrap(false); // the editor's own is invisible under a style sheet
    placeholder_->setAttribute(Qt::WA_TransparentForMouseEvents);
    makeColumn(editor_->viewport(), 3)->addWidget(placeholder_);
    message_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Minimum);
    setFocusProxy(editor_);
    setToolTip(words);

    QVBoxLayout* column = makeColumn(this, 0, 2);
    column->addWidget(editor_);
    column->addWidget(message_);

    pause_.setSingleShot(true);
    pause_.setInterval(400);
    connect(&pause_, &QTimer::timeout, this, &TextField::commit);
    connect(editor_, &QPlainTextEdit::textChanged, this, [this] {
        pending_ = true;
        pause_.start();
        placeholder_->setVisible(editor_->document()->isEmpty());
        fitHeight();
    });
    connect(&document, &Document::committingTyping, this, &TextField::commit);
    connect(&document, &Document::opened, this, &TextField::revert);
    showError();
    fitHeight();
}

TextField::~TextField() {
    editor_->removeEventFilter(this);
    document_.setRefused(this, false);
}

void TextField::setPlaceholder(const QString& text) {
    placeholder_->setText(text);
}

void TextField::fitHeight() {
    QTextDocument wrapped(editor_->toPlainText());
    wrapped.setDefaultFont(editor_->font());
    wrapped.setDocumentMargin(editor_->document()->documentMargin());
    wrapped.setTextWidth(editor_->width() - 2 * editor_->frameWidth() - 1);
    editor_->setFixedHeight(std::min(qCeil(wrapped.size().height()), 12 * editor_->fontMetrics().lineSpacing()) +
                            2 * editor_->frameWidth() + 2);
}

void TextField::present(const std::string& value) {
    if (std::exchange(value_, value) != value && !applying_)
        revert();
}

void TextField::revert() {
    editor_->setPlainText(qt(value_));
    editor_->moveCursor(QTextCursor::End);
    pending_ = false;
    setRefusal({});
}

void TextField::commit() {
    if (!std::exchange(pending_, false))
        return;
    const QScopedValueRollback applying(applying_, true);
    try {
        apply_(trimmed(editor_->toPlainText().toStdString()), gesture_);
        setRefusal({});
    } catch (const Fault& error) {
        setRefusal(error);
    }
}

void TextField::setRefusal(std::optional<Fault> refusal) {
    refusal_ = std::move(refusal);
    document_.setRefused(this, refusal_.has_value());
    showError();
}

void TextField::mark(const std::optional<Fault>& error) {
    if (!error && !error_)
        return;
    error_ = error;
    errorDue_.request();
}

void TextField::showError() {
    const std::optional<Fault>& error = refusal_ ? refusal_ : error_;
    setRole(editor_, error ? "mistake" : "formula");
    showText(message_, error ? inScreenWords(error->cause(), document_.scene().method.name) : QString());

    QList<QTextEdit::ExtraSelection> marks;
    if (error && error->position() >= 0) {
        const QString text = editor_->toPlainText();
        const std::vector<Remedy>& remedies = error->help.remedies;
        QTextEdit::ExtraSelection mark{QTextCursor(editor_->document()), {}};
        mark.cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::MoveAnchor,
                                 std::max(0, static_cast<int>(text.indexOf(text.trimmed()))) + error->position());
        mark.cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor,
                                 remedies.empty() ? 1 : std::max(1, static_cast<int>(qt(remedies[0].subject).size())));
        mark.format.setBackground(withAlpha(colours().error, 0.3));
        mark.format.setUnderlineStyle(QTextCharFormat::WaveUnderline);
        mark.format.setUnderlineColor(colours().error);
        marks << mark;
    }
    editor_->setExtraSelections(marks);
}

bool TextField::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::FontChange)
        fitHeight();
    if (event->type() == QEvent::FocusIn || event->type() == QEvent::FocusOut) {
        commit();
        gesture_ = document_.newGesture();
    }
    if (event->type() == QEvent::Hide && refusal_ && !event->spontaneous())
        revert(); // a refusal that nobody can see would keep the picture out of date
    if (event->type() != QEvent::KeyPress && event->type() != QEvent::ShortcutOverride)
        return false;
    const auto* key = static_cast<QKeyEvent*>(event);
    if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo)) {
        commit(); // and the window's own command has the key, unless the text never reached the scene
        event->setAccepted(refusal_.has_value());
        if (refusal_ && event->type() == QEvent::KeyPress)
            revert();
        return true;
    }
    const bool enter = key->key() == Qt::Key_Return || key->key() == Qt::Key_Enter;
    if (enter && event->type() == QEvent::KeyPress) {
        commit();
        gesture_ = document_.newGesture();
    }
    return enter;
}

} // namespace ifelab
