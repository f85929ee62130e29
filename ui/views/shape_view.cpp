#include "ui/views/shape_view.h"

#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"
#include "ui/views/shape_staging.h"

#include "ui/style/material_colours.h"
#include "ui/style/widgets.h"
#include <Eigen/Geometry>

namespace ifelab {
namespace {

/// The camera, raised until it sees most of a surface from above and not edge-on.
Camera raisedOver(Camera camera, const Drawing& surface, const Box& world) {
    for (; camera.elevation < 60; camera.elevation += 8) {
        const Eigen::Vector3f towards = Projection(world, 0, camera, false, {0, 0, 1, 1}).towardsViewer().cast<float>();
        double balance = 0;
        for (std::size_t k = 0; k < surface.corners.size(); k += 3) {
            const auto corner = [&](int j) { return surface.points[surface.corners[k + j]]; };
            const Eigen::Vector3f normal = (corner(1) - corner(0)).cross(corner(2) - corner(0));
            const double upwards = normal.z() < 0 ? -1 : 1;
            balance += (upwards * normal.dot(towards) > 0.25 * normal.norm() ? 1 : -2) * normal.norm();
        }
        if (balance > 0)
            break;
    }
    return camera;
}

} // namespace

ShapeView::ShapeView() : Canvas(LayerCount) {
    setMinimumSize(200, 150);
    setToolTip(tr("Drag to turn, scroll to zoom, double-click to reset"));
    connect(&Theme::instance(), &Theme::changed, this, [this] { present(picture_, remark_); });
}

void ShapeView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    moveCamera({});
}

void ShapeView::present(std::shared_ptr<const ShapePicture> picture, const QString& remark) {
    picture_ = std::move(picture);
    remark_ = remark;
    for (int k = 0; k < LayerCount; ++k)
        layer(k).hide();
    if (picture_)
        showLayers();
    redraw();
}

Point ShapeView::onStage(const Point& point, double value) const {
    return (point - world_.centre()) * 2 / world_.longestSide() +
           Point(0, 0, isSurface() ? shapeRelief * (2 * scale_.fraction(value) - 1) : 0);
}

/// As a net of lines, through which the function itself can be seen.
void ShapeView::showGhost() {
    const ShapeSheet& ghost = picture_->ghost;
    const auto values = ghost.values.col(picture_->column);
    scale_.min = std::min(scale_.min, values.minCoeff());
    scale_.max = std::max(scale_.max, values.maxCoeff());
    Drawing net{{}, {}, 2, {}};
    for (Id i = 0; i < values.size(); ++i)
        net.points.emplace_back(onStage(ghost.tiles.points[i], values[i]).cast<float>());
    std::vector<Id> edges;
    for (std::size_t k = 0; k < ghost.tiles.simplices.size(); ++k)
        edges.insert(edges.end(), {ghost.tiles.simplices[k], ghost.tiles.simplices[k % 3 == 2 ? k - 2 : k + 1]});
    net.corners = edges;
    layer(Ghost).showLines(net, withAlpha(colours().faint, 0.3), 0.7);
}

void ShapeView::showLayers() {
    const ShapeSheet& sheet = picture_->sheet;
    const auto values = sheet.values.col(picture_->column);
    world_ = Box::around(picture_->outline);
    scale_ = scaleOfShapes(values, isSurface() ? 2 : 3);
    if (picture_->ghost.values.size() > 0)
        showGhost();
    const std::vector<QColor> tints =
        tintsOfAll(picture_->inspection->solution().model.scene, &Tints::cut, Colours::light());
    Drawing pieces{{}, sheet.tiles.simplices, sheet.tiles.dimension + 1, {}};
    for (const Tile& tile : sheet.tiles.tiles) {
        const Point shift = picture_->shifts.empty() ? Point::Zero() : picture_->shifts[tile.piece];
        for (Id i = countOf(pieces.points); i < tile.endPoint; ++i) {
            pieces.points.emplace_back(onStage(sheet.tiles.points[i] + shift, values[i]).cast<float>());
            pieces.fractions.push_back(static_cast<float>(
                isSurface() ? (static_cast<int>(tile.side) + 0.5) / countOf(tints) : scale_.fraction(values[i])));
        }
    }
    start_ = isSurface() ? raisedOver(picture_->camera, pieces, world_) : picture_->camera;
    Drawing outline{{}, {}, 2, {}};
    for (const Point& point : picture_->outline)
        outline.points.emplace_back(onStage(point, 0).cast<float>());
    if (picture_->kind == ShapePicture::Kind::Isosurfaces) {
        layer(Levels).showContours(pieces, {0.1, 0.26, 0.42, 0.58, 0.74, 0.9}, paletteOf(scale_), 1);
    } else {

        layer(Pieces).showSurface(pieces, isSurface() ? tints : paletteOf(scale_),
                                  picture_->kind != ShapePicture::Kind::Section);
        if (isSurface()) { // level lines show the slope on each piece, and how it changes between them
            for (Id i = 0; i < values.size(); ++i)
                pieces.fractions[i] = static_cast<float>(scale_.fraction(values[i]));
            layer(Levels).showContours(pieces, {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9},
                                       {withAlpha(Qt::black, 0.22)}, 1);
        }
        if (!sheet.rims.empty())
            layer(Rims).showLines({std::move(pieces.points), sheet.rims, 2, {}},
                                  isSurface() ? QColor(0x30, 0x38, 0x44) : colours().ink, 1.3);
    }
    if (picture_->kind != ShapePicture::Kind::Pieces)
        layer(Outline).showLines(outline, colours().faint, 1);
}

Projection ShapeView::projectionFor(const QSizeF& size) const {
    const double line = fontMetrics().height();
    const QMarginsF margins =
        isSurface() ? QMarginsF(2.6 * line, line, 1.5 * line, 1.5 * line) : QMarginsF(line, line, 4.5 * line, line);
    const QRectF area = QRectF({}, size).marginsRemoved(margins);
    if (!picture_)
        return {world_, 0, camera(), false, area};
    std::vector<Point> hull;
    for (const Point& point : picture_->outline) {
        hull.insert(hull.end(), {onStage(point, scale_.min), onStage(point, scale_.max)});
        for (const Point& shift : picture_->shifts)
            hull.push_back(onStage(point + shift, 0));
    }
    for (const Point& point : picture_->fictitious)
        hull.push_back(onStage(point, 0));
    // The user's turns and zooms apply on top of the picture's own camera.
    Camera view = fittedCamera(start_, world_, hull, area);
    view.azimuth += camera().azimuth - Camera{}.azimuth;
    view.elevation = std::clamp(view.elevation + camera().elevation - Camera{}.elevation, -90.0, 90.0);
    view.zoom *= camera().zoom;
    view.target += camera().target;
    return {world_, 0, view, false, area};
}

void ShapeView::paintOverlay(QPainter& painter, const Projection& projection, const QSizeF& size, bool /*live*/) const {
    if (!picture_) {
        if (!remark_.isEmpty())
            paintNotice(painter, QRectF({}, size), remark_);
        return;
    }
    const double line = painter.fontMetrics().height();
    const auto onFloor = [&](const std::vector<Point>& points) {
        QPolygonF pixels;
        for (const Point& point : points)
            pixels << projection.ofStage(onStage(point, 0));
        return pixels;
    };
    painter.setPen(penOf(constructionColour(), 1, Qt::DashLine));
    painter.drawLines(onFloor(picture_->fictitious));
    painter.setPen(penOf(colours().ink, 1));
    painter.drawLines(onFloor(picture_->sheet.arc));
    if (isSurface())
        paintHeights(painter, projection);
    if (const QPolygonF nodes = onFloor(picture_->nodes); !nodes.empty()) {
        painter.setPen(QPen(colours().ink, 1));
        for (int k = 0; k < nodes.size(); ++k) {
            const double radius = k == picture_->function ? 3.5 : 1.8;
            painter.setBrush(k == picture_->function ? colours().error : colours().paper);
            painter.drawEllipse(nodes[k], radius, radius);
        }
        paintNodeNumbers(painter, nodes, picture_->function);
    }
    if (!isSurface())
        return paintColourBar(painter, {size.width() - 3.8 * line, line, 0.7 * line, size.height() - 2 * line}, scale_,
                              size.width());
    QPointF key(size.width() - 6, 4);
    const Scene& scene = picture_->inspection->solution().model.scene;
    std::set<Side> shown;
    for (const Tile& tile : picture_->sheet.tiles.tiles)
        shown.insert(tile.side);
    for (const Side side : shown) {
        painter.setPen(tintsOf(scene, side).strong);
        paintText(painter, key, Qt::AlignRight | Qt::AlignTop, qt(scene.nameOf(side) + " ■"));
        key.ry() += line;
    }
}

/// The axis stands at the function's own node, or if that lies elsewhere, at the leftmost corner of the floor.
void ShapeView::paintHeights(QPainter& painter, const Projection& projection) const {
    const Point foot =
        !picture_->nodes.empty()
            ? picture_->nodes[picture_->function]
            : *std::min_element(picture_->outline.begin(), picture_->outline.end(),
                                [&](const Point& a, const Point& b) { return projection(a).x() < projection(b).x(); });
    const auto at = [&](double value) { return projection.ofStage(onStage(foot, value)); };
    const QLineF axis(at(scale_.min), at(scale_.max));
    painter.setPen(colours().faint);
    painter.drawLine(axis);
    for (const Tick& tick : ticksFor(scale_.min, scale_.max * (1 + 1e-9),
                                     static_cast<int>(axis.length() / (1.6 * painter.fontMetrics().height())))) {
        painter.setPen(colours().faint);
        painter.drawLine(at(tick.value), at(tick.value) - QPointF(3, 0));
        const double half = painter.fontMetrics().horizontalAdvance(tick.label) / 2.0;
        if (tick.value != 0 || picture_->nodes.empty()) // where the node's number stands
            paintOnPlate(painter, {std::max(half + 2, at(tick.value).x() - half - 6), at(tick.value).y()}, tick.label,
                         colours().faint);
    }
}

} // namespace ifelab
