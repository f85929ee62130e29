#include "ui/panels/jumps_page.h"

#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/views/annotations.h"
#include "ui/views/plot.h"
#include "ui/views/shape_staging.h"

#include <QtMath>

namespace ifelab {

/// A cell's piece of the interface, seen along its normal, in the colours of a jump.
class JumpMap : public QWidget {
public:
    void present(ShapeSheet sheet, int column, const Point& normal) {
        sheet_ = std::move(sheet);
        column_ = column;
        camera_ = {qRadiansToDegrees(std::atan2(normal.y(), normal.x())),
                   qRadiansToDegrees(std::asin(std::clamp(normal.z(), -1.0, 1.0)))};
        update();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), colours().paper);
        if (sheet_.values.size() == 0)
            return;
        const double line = fontMetrics().height();
        const auto values = sheet_.values.col(column_);
        const double largest = std::max(values.cwiseAbs().maxCoeff(), 1e-10); // so that rounding shows as zero
        const ColourScale scale{ColourScale::Map::Diverging, -largest, largest};
        const Box world = Box::around(sheet_.tiles.points);
        std::vector<Point> points = sheet_.tiles.points;
        for (Point& point : points)
            point = (point - world.centre()) * 2 / std::max(world.longestSide(), 1e-300);
        const QRectF area = QRectF(rect()).adjusted(6, 6, -7 * line, -6);
        const std::vector<Id>& corners = sheet_.tiles.simplices;
        paintTriangles(
            painter, {world, 0, fittedCamera(camera_, world, points, area), false, area}, corners, points, [&](Id t) {
                return scale
                    .colourAt(scale.fraction(
                        (values[corners[3 * t]] + values[corners[3 * t + 1]] + values[corners[3 * t + 2]]) / 3))
                    .darker(105);
            });
        paintColourBar(painter, {width() - 6 * line, 0.7 * line, 0.7 * line, height() - 1.4 * line}, scale, width());
    }

private:
    ShapeSheet sheet_;
    int column_ = 0;
    Camera camera_;
};

JumpsPage::JumpsPage(Workspace& workspace)
    : workspace_(workspace),
      kind_(makeCombo({tr("Value  [v]"), tr("Flux  [β ∂v/∂n]"), tr("Extended  [β Δv]"), tr("Extended  [β ∂²v/∂n²]")},
                      tr("Which jump to show"), "jump kind")),
      path_(makeCombo(
          {},
          tr("Where to plot it: across the interface, minus less plus; across an edge, this cell less its neighbour"),
          "jump path")),
      plot_(new Plot), map_(new JumpMap), nothing_(makeLabel(tr("Click a cut cell to see its jumps."), "note")) {
    plot_->setObjectName("jump plot");
    map_->setObjectName("jump map");
    map_->setAccessibleName(tr("The jump on the cell's piece of the interface"));
    nothing_->setAlignment(Qt::AlignCenter);
    path_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    QVBoxLayout* column = makeColumn(this, 0, 2);
    column->addSpacing(2);
    column->addLayout(makeRow({kind_, path_}));
    for (QWidget* part : std::initializer_list<QWidget*>{plot_, map_, nothing_})
        column->addWidget(part, 1);
    connect(kind_, qOverload<int>(&QComboBox::activated), this,
            [this](int index) { workspace_.setFocus(&Focus::jump, index); });
    connect(path_, qOverload<int>(&QComboBox::activated), this,
            [this] { workspace_.setFocus(&Focus::along, path_->currentText().toStdString()); });
}

void JumpsPage::present(const Inspection* inspection, int function) {
    const std::vector<JumpPath> paths = inspection != nullptr ? inspection->jumpPaths() : std::vector<JumpPath>();
    const bool onSurface =
        inspection != nullptr && inspection->geometry().mesh().dimension() == 3 && !inspection->borders().empty();
    kind_->setCurrentIndex(workspace_.focus().jump);
    path_->setVisible(!paths.empty());
    plot_->setVisible(!paths.empty());
    map_->setVisible(onSurface);
    nothing_->setVisible(paths.empty() && !onSurface);
    if (onSurface)
        map_->present(interfaceJumps(*inspection, function), workspace_.focus().jump,
                      inspection->borders().normals.front());
    if (paths.empty())
        plot_->setData({});
    else
        plotAlong(*inspection, function, paths);
}

void JumpsPage::plotAlong(const Inspection& inspection, int function, const std::vector<JumpPath>& paths) {
    path_->clear();
    for (const JumpPath& path : paths)
        path_->addItem(qt(path.name));
    const int wanted = path_->findText(qt(workspace_.focus().along));
    path_->setCurrentIndex(wanted >= 0 ? wanted : std::max(0, path_->findText("arc")));
    const JumpPath& path = paths[path_->currentIndex()];
    const Matrix jumps = inspection.jumpsAlong(function, path);
    Series series;
    for (Id i = 0; i < path.points.size(); ++i)
        series.points << QPointF(path.points.weights[i] / std::max(path.points.weights.back(), 1e-300),
                                 jumps(i, workspace_.focus().jump));
    plot_->setData({{(path.face < 0 ? tr("along the %1") : tr("along %1")).arg(qt(path.name))},
                    {},
                    {{{}, {{0, 0}, {1, 0}}, Series::Style::Guide}, series}});
}

} // namespace ifelab
