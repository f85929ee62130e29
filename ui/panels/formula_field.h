#pragma once

#include "ui/document/workspace.h"

#include <QWidget>

class QLabel;
class QPlainTextEdit;
class QToolButton;

namespace ifelab {

/// A box for one formula of the scene. What is typed goes into the scene after a short pause, mistakes and all, so
/// that nothing is lost. An error for its key is shown under it, with the place underlined.
class FormulaField : public QWidget {
    Q_OBJECT
public:
    using Read = std::function<std::string(const Scene&)>;
    /// May throw Error, for text that the scene cannot hold.
    using Write = std::function<void(Scene&, const std::string&)>;

    FormulaField(Workspace& workspace, std::string key, Read read, Write write);
    /// For a formula that is a plain member of the scene.
    FormulaField(Workspace& workspace, std::string key, const std::function<std::string&(Scene&)>& member);

    void setPlaceholder(const QString& text);
    /// Puts pending text into the scene now.
    void commit();
    bool isPending() const { return pending_; }
    /// Whether it is showing this error.
    bool claims(const Error& error) const;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void showScene();
    void showError();
    void fitHeight();
    void defineParameter();

    Workspace& workspace_;
    std::string key_;
    Read read_;
    Write write_;
    std::string shown_; ///< the scene's text when we last agreed with it
    std::optional<Error> refusal_;
    std::string newName_;
    QPlainTextEdit* editor_;
    QLabel* message_;
    QToolButton* offer_;
    bool pending_ = false; ///< the timer cannot tell, as it is inactive in its own timeout
    QTimer pause_;
    Document::Gesture gesture_ = Document::newGesture();
};

} // namespace ifelab
