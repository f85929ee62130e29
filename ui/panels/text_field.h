#pragma once

#include "core/base/error.h"
#include "ui/document/document.h"
#include "ui/style/stillness.h"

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

    /// `words` name it for a screen reader.
    TextField(Document& document, std::string key, const QString& words, Apply apply);
    ~TextField() override;

    const std::string& key() const { return key_; }
    /// Tells it the present value. What the user has typed stays while that does not change.
    void present(const std::string& value);
    void setPlaceholder(const QString& text);
    /// An error that was found in the value after it was applied.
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
    bool pending_ = false; ///< the timer cannot tell, as it is inactive in its own timeout
    bool applying_ = false;
    std::optional<Fault> refusal_;
    std::optional<Fault> error_;
    QPlainTextEdit* editor_;
    QLabel* placeholder_;
    QLabel* message_;
    QTimer pause_;
    WhenStill errorDue_{[this] { showError(); }};
    Document::Gesture gesture_ = Document::newGesture();
};

} // namespace ifelab
