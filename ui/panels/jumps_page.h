#pragma once

#include "ui/document/workspace.h"

#include <QWidget>

class QComboBox;
class QLabel;

namespace ifelab {

class JumpMap;
class Plot;

/// The jumps of the inspected function: plotted along the chord, the arc or an edge, or in 3D painted on the interface.
class JumpsPage : public QWidget {
    Q_OBJECT
public:
    explicit JumpsPage(Workspace& workspace);
    /// The inspection may be null.
    void present(const Inspection* inspection, int function);

private:
    void plotAlong(const Inspection& inspection, int function, const std::vector<JumpPath>& paths);

    Workspace& workspace_;
    QComboBox* kind_;
    QComboBox* path_;
    Plot* plot_;
    JumpMap* map_;
    QLabel* nothing_;
};

} // namespace ifelab
