#pragma once

#include "ui/document/workspace.h"

#include <QWidget>

class QLabel;
class QSlider;

namespace ifelab {

/// Plays, steps and scrubs through time, or through the meshes of a refinement. It shows only for a scene that has
/// either.
class StepBar : public QWidget {
    Q_OBJECT
public:
    explicit StepBar(Workspace& workspace);

private:
    void refresh();
    void resizeEvent(QResizeEvent* event) override;
    QString placeInWords(bool inShort) const;

    Workspace& workspace_;
    QAction* play_;
    QAction* back_;
    QAction* forward_;
    QSlider* slider_;
    QLabel* place_;
};

} // namespace ifelab
