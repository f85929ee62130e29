#pragma once

#include "ui/document/workspace.h"

namespace ifelab {

/// The left side of the window: the problem, and every key of the scene in sections.
QWidget* makeScenePanel(Workspace& workspace);

// Its parts. Each keeps itself in step with the document.
QWidget* makeProblemStatement(Workspace& workspace);
QWidget* makeInterfaceSection(Workspace& workspace);
QWidget* makeProblemSection(Workspace& workspace);
/// These two are empty while the scene has no wall of its own, and no time.
QWidget* makeWallList(Workspace& workspace);
QWidget* makeTimeSection(Workspace& workspace);
QWidget* makeMeshSection(Workspace& workspace);
QWidget* makeMethodSection(Workspace& workspace);

} // namespace ifelab
