#pragma once

#include "ui/document/workspace.h"
#include "ui/views/shape_view.h"

class QComboBox;

class QListWidget;
class QSlider;
class QVBoxLayout;

namespace ifelab {

class MathLabel;

/// The right side of the window: the shape functions of one cell.
class InspectorPanel : public QWidget {
    Q_OBJECT
public:
    explicit InspectorPanel(Workspace& workspace);

    ShapeView& view() { return *view_; }
    bool isBusy() const { return worker_.isBusy() || due_.isActive() || view_->isBusy(); }

    /// When the inspector fills the window, it shows all the functions side by side, and large.
    void setFilling(bool filling);

signals:
    void fillingChanged(bool filling);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void arrange();
    int thumbnailSide(int count) const;
    QLayout* makeHeader();
    QWidget* makeControls();
    void schedule();
    void refresh();
    void showThumbnails(const std::vector<QImage>& images, int side);

    Workspace& workspace_;
    MathLabel* title_;
    QComboBox* mode_;
    QComboBox* solidKind_;
    QSlider* section_;
    QWidget* solidRow_;
    ShapeView* view_;
    MathLabel* caption_;
    QListWidget* thumbnails_;
    QVBoxLayout* column_;
    bool filling_ = false;
    /// What the present thumbnails show, their size and their colour, so that they are painted again only if needed.
    std::tuple<std::shared_ptr<const Inspection>, Inspection::Show, int, QRgb> thumbnailsOf_;
    /// During a drag the inspector is refreshed less often than the main view.
    QTimer due_;
    QElapsedTimer sinceRefresh_;
    Worker worker_{300};
};

/// The tabs under the thumbnails: what defines the function, its polynomials, its jumps and its numbers.
QWidget* makeInspectorDetails(Workspace& workspace);

} // namespace ifelab
