#pragma once

#include "ui/document/workspace.h"
#include "ui/panels/text_field.h"

class QToolButton;

namespace ifelab {

/// A field for one key of the scene. A formula goes into the scene even if it has mistakes, so that nothing typed is
/// lost.
class FormulaField : public TextField {
    Q_OBJECT
public:
    using Read = std::function<std::string(const Scene&)>;
    /// May throw Error, for text that the scene cannot hold.
    using Write = std::function<void(Scene&, const std::string&)>;

    FormulaField(Workspace& workspace, const std::string& key, const Read& read, const Write& write);

    /// Typesets the formula under the box, as it was understood.
    void showReading();
    /// Whether a field that can be seen in this window is showing the error.
    static bool anyShows(const QWidget& window, const Error& error);

private:
    void showError();
    void showOffer();

    Workspace& workspace_;
    Read read_;
    std::string newName_;
    QToolButton* offer_;
    AfterGesture offerDue_{workspace_.document(), [this] { showOffer(); }};
};

} // namespace ifelab
