#pragma once

class QWidget;

namespace ifelab {

/// Opens a window on the formulas, the mouse and keys, and the methods. The shortcuts are read from `window`'s
/// commands.
void showHelp(QWidget* window);
void showAbout(QWidget* window);

} // namespace ifelab
