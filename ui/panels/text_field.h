#pragma once

#include "core/base/error.h"
#include "ui/document/after_gesture.h"
#include "ui/document/document.h"

#include <QTimer>
#include <QWidget>

class QLabel;
class QPlainTextEdit;

namespace ifelab {

/// A box for one typed value. What is typed applies by itself after a short pause, and at once on Enter, on leaving
/// the box, and when the document settles. An error is shown under it, with the place underlined.
class TextField : public QWidget {
    Q_OBJECT
public:
    /// May throw Error, for text that cannot be held. The text then stays in the box, marked.
    using Apply = std::function<void(const std::string& text, Document::Gesture gesture)>;

    /// `words` name the field for a screen reader.
    TextField(Document& document, std::string key, const QString& words, Apply apply);
    ~TextField() override;

    const std::string& key() const { return key_; }
    /// Tells the field the scene's present value. Text that the user has typed stays, unless that value has changed.
    void present(const std::string& value);
    void setPlaceholder(const QString& text);
    /// Shows an error that was found in the value after it was applied.
    void mark(const std::optional<Fault>& error);
    bool isPending() const { return pending_; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void commit();
    void revert();
    void setRefusal(std::optional<Fault> refusal);
    void showError();
    void fitHeight();

    Document& document_;
    std::string key_;
    Apply apply_;
    std::string value_;
    /// Whether typed text is still to be applied. The timer cannot tell, as it is inactive during its own timeout.
    bool pending_ = false;
    bool applying_ = false;
    std::optional<Fault> refusal_;
    std::optional<Fault> error_;
    QPlainTextEdit* editor_;
    QLabel* placeholder_;
    QLabel* message_;
    QTimer pause_;
    AfterGesture errorDue_{document_, [this] { showError(); }};
    Document::Gesture gesture_ = document_.newGesture();
};

} // namespace ifelab
