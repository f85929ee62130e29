#pragma once

#include "ui/document/workspace.h"
#include "ui/panels/text_field.h"

class QToolButton;

namespace ifelab {

/// A field for one key of the scene. A formula goes into the scene mistakes and all, so that nothing is lost.
class FormulaField : public TextField {
    Q_OBJECT
public:
    using Read = std::function<std::string(const Scene&)>;
    /// May throw Error, for text that the scene cannot hold.
    using Write = std::function<void(Scene&, const std::string&)>;

    FormulaField(Workspace& workspace, const std::string& key, const QString& words, const Read& read,
                 const Write& write);
    /// For a formula that is a plain member of the scene.
    FormulaField(Workspace& workspace, const std::string& key, const QString& words,
                 const std::function<std::string&(Scene&)>& member);

    /// Whether it is showing this error.
    bool claims(const Error& error) const;

private:
    void showError();

    Workspace& workspace_;
    std::string newName_;
    QToolButton* offer_;
};

} // namespace ifelab
