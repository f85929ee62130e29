#pragma once

#include "ui/document/workspace.h"
#include "ui/views/shape_view.h"

class QComboBox;
class QLabel;
class QListWidget;
class QSlider;

namespace ifelab {

/// The right side of the window: the shape functions of one cell.
class InspectorPanel : public QWidget {
    Q_OBJECT
public:
    explicit InspectorPanel(Workspace& workspace);

    ShapeView& view() { return *view_; }
    bool isBusy() const { return worker_.isBusy() || due_.isActive() || view_->isBusy(); }

signals:
    void zoomRequested(const ifelab::Box& region);

private:
    QLayout* makeHeader();
    QLayout* makeControls();
    void schedule();
    void refresh();
    void showThumbnails(const std::vector<QImage>& images);

    Workspace& workspace_;
    QLabel* title_;
    QComboBox* mode_;
    QComboBox* solidKind_;
    QSlider* section_;
    QWidget* solidRow_;
    ShapeView* view_;
    QLabel* caption_;
    QListWidget* thumbnails_;
    /// What the thumbnails show.
    std::pair<std::shared_ptr<const Inspection>, Inspection::Show> thumbnailsOf_;
    /// During a drag the inspector follows at a gentler pace than the main view.
    QTimer due_;
    QElapsedTimer sinceRefresh_;
    Worker worker_{300};
};

/// The tabs under the thumbnails: jumps along the arc, polynomials and numbers.
QWidget* makeInspectorDetails(Workspace& workspace);

} // namespace ifelab
