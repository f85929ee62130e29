#pragma once

#include "ui/document/workspace.h"
#include "ui/views/projection.h"

#include <QWidget>

namespace ifelab {

/// The playground's triangle, with handles on its corners, on the ends of its cut and on the cut's middle.
class PlaygroundView : public QWidget {
    Q_OBJECT
public:
    explicit PlaygroundView(Workspace& workspace);

    /// The three corners, the two ends, and the middle.
    std::array<QPointF, 6> handles() const;
    Projection projection() const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    int handleAt(const QPointF& pixel) const;

    Workspace& workspace_;
    int held_ = -1;
    Box frame_; ///< stays put during a drag
};

} // namespace ifelab
