#pragma once

#include "ui/document/workspace.h"

namespace ifelab {

/// The left side of the window: the problem, and every key of the scene in sections.
QWidget* makeScenePanel(Workspace& workspace);

// The sections of that panel. Each keeps itself in step with the document.
QWidget* makeProblemStatement(Workspace& workspace);
QWidget* makeInterfaceSection(Workspace& workspace);
QWidget* makeProblemSection(Workspace& workspace);
/// The wall list is empty while no wall has a condition of its own, and the time section while the scene is steady.
QWidget* makeWallList(Workspace& workspace);
QWidget* makeTimeSection(Workspace& workspace);
QWidget* makeMeshSection(Workspace& workspace);
QWidget* makeMethodSection(Workspace& workspace);

} // namespace ifelab
