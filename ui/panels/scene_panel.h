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
/// The list of regions shows while the scene has some.
QWidget* makeRegionList(Workspace& workspace);
/// The condition on the surface of the material with this table. It shows while that is a void.
QWidget* makeSurfaceEditor(Workspace& workspace, const std::string& table);
/// Such as "One drawn curve, 12 points". Empty if there are none.
QString curvesInWords(const std::vector<Curve>& curves);
QWidget* makeMeshSection(Workspace& workspace);
QWidget* makeMethodSection(Workspace& workspace);

} // namespace ifelab
