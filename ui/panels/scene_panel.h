#pragma once

#include "ui/document/workspace.h"

#include <QScrollArea>

namespace ifelab {

/// The left side of the window: every key of the scene, in sections.
class ScenePanel : public QScrollArea {
    Q_OBJECT
public:
    explicit ScenePanel(Workspace& workspace);

    /// Whether one of the fields is showing this error.
    bool claims(const Error& error) const;
};

// The sections. Each keeps itself in step with the document.
QWidget* makeInterfaceSection(Workspace& workspace);
QWidget* makeProblemSection(Workspace& workspace);
QWidget* makeMeshSection(Workspace& workspace);
QWidget* makeMethodSection(Workspace& workspace);

/// Runs `show` now, and after each change of the scene for as long as `owner` lives.
void followScene(Workspace& workspace, QObject* owner, const std::function<void(const Scene&)>& show);

} // namespace ifelab
