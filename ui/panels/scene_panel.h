#pragma once

#include "ui/document/workspace.h"

namespace ifelab {

/// The left side of the window: the problem, and every key of the scene in sections.
QWidget* makeScenePanel(Workspace& workspace);

// Its parts. Each keeps itself in step with the document.
QWidget* makeProblemStatement(Workspace& workspace);
QWidget* makeInterfaceSection(Workspace& workspace);
QWidget* makeProblemSection(Workspace& workspace);
QWidget* makeMeshSection(Workspace& workspace);
QWidget* makeMethodSection(Workspace& workspace);

/// Runs `show` now, and after each change of the scene for as long as `owner` lives.
void followScene(Workspace& workspace, QObject* owner, const std::function<void(const Scene&)>& show);

} // namespace ifelab
