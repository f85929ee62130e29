#include "ui/views/shape_view.h"

#include "ui/style/theme.h"
#include "ui/views/annotations.h"

#include <Eigen/Geometry>
#include <QtMath>

namespace ifelab {
namespace {

constexpr double shapeRelief = 0.7;

/// Heights start from zero, so that the floor means something. Rounding noise is not blown up.
ColourScale scaleOf(const Eigen::Ref<const Vector>& values, int dimension) {
    if (values.size() == 0)
        return {};
    const double lowest = std::min(0.0, values.minCoeff());
    const double highest = std::max({0.0, values.maxCoeff(), lowest + 1e-9});
    return dimension == 2 ? ColourScale{{}, lowest, highest}
                          : ColourScale::covering(ColourScale::Map::Sequential, lowest, highest, false);
}

/// The camera, zoomed and moved so that these points of the stage just fill the area.
Camera fitted(Camera camera, const Box& world, const std::vector<Point>& stage, const QRectF& area) {
    const Projection view(world, 0, camera, false, area);
    QPolygonF pixels;
    for (const Point& point : stage)
        pixels << view.ofStage(point);
    const QRectF bounds = pixels.boundingRect();
    camera.zoom *=
        std::min(area.width() / std::max(bounds.width(), 1.0), area.height() / std::max(bounds.height(), 1.0));
    camera.target = view.stageAt(bounds.center());
    return camera;
}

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

Camera cameraFor(const Inspection& inspection) {
    const Mesh& mesh = inspection.geometry().mesh();
    const Point normal = inspection.isCut() ? inspection.geometry().cut(inspection.cell()).interface.normals.front()
                                            : Point(0.6, 0.8, 0);
    if (mesh.dimension() == 2)
        return {qRadiansToDegrees(std::atan2(normal.y(), normal.x())) - 68, 38};
    std::pair<double, Camera> best{-1, {}};
    for (int azimuth = 0; azimuth < 360;
         azimuth += 15) { // a tetrahedron should also show much of itself, and two faces
        const Camera camera{static_cast<double>(azimuth), 22};
        const Point towards = Projection(mesh.grid().box, 0, camera, false, {0, 0, 1, 1}).towardsViewer();
        double score = 1.2 - std::abs(std::abs(normal.dot(towards)) - 0.35);
        for (int face = 0; face < 4; ++face)
            score *= 0.1 + std::abs(mesh.outwardNormal(inspection.cell(), face).dot(towards));
        if (score > 1.001 * best.first)
            best = {score, camera};
    }
    return best.second;
}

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

void ShapeView::showLayers() {
    const ShapeSheet& sheet = picture_->sheet;
    const auto values = sheet.values.col(picture_->column);
    world_ = Box::around(picture_->outline);
    scale_ = scaleOf(values, isSurface() ? 2 : 3);
    Drawing pieces{{}, sheet.tiles.simplices, sheet.tiles.dimension + 1, {}};
    for (const Tile& tile : sheet.tiles.tiles) {
        for (Id i = countOf(pieces.points); i < tile.endPoint; ++i) {
            pieces.points.emplace_back(
                onStage(sheet.tiles.points[i] + (tile.side == Plus ? 0.5 : -0.5) * picture_->apart, values[i])
                    .cast<float>());
            pieces.fractions.push_back(
                static_cast<float>(isSurface() ? (tile.side == Plus ? 0.75 : 0.25) : scale_.fraction(values[i])));
        }
    }
    start_ = isSurface() ? raisedOver(picture_->camera, pieces, world_) : picture_->camera;
    Drawing outline{{}, {}, 2, {}};
    for (const Point& point : picture_->outline)
        outline.points.emplace_back(onStage(point, 0).cast<float>());
    if (picture_->kind == ShapePicture::Kind::Isosurfaces) {
        layer(Levels).showContours(pieces, {0.1, 0.26, 0.42, 0.58, 0.74, 0.9}, paletteOf(scale_), 1);
    } else {
        const std::vector<QColor> tints{Colours::light().cutSide[Minus], Colours::light().cutSide[Plus]};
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
    const QMarginsF margins = isSurface() ? QMarginsF(3.6 * line, 0.7 * line, 0.7 * line, 0.7 * line)
                                          : QMarginsF(line, line, 4.5 * line, line);
    const QRectF area = QRectF({}, size).marginsRemoved(margins);
    if (!picture_)
        return {world_, 0, camera(), false, area};
    std::vector<Point> hull;
    for (const Point& point : picture_->outline)
        hull.insert(hull.end(), {onStage(point - picture_->apart / 2, scale_.min),
                                 onStage(point + picture_->apart / 2, scale_.max)});
    // The user's turns and zooms apply on top of the picture's own camera.
    Camera view = fitted(start_, world_, hull, area);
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
    if (picture_->node) {
        painter.setPen(QPen(colours().ink, 1));
        painter.setBrush(colours().error);
        painter.drawEllipse(projection.ofStage(onStage(*picture_->node, 0)), 3.5, 3.5);
    }
    if (!isSurface())
        return paintColourBar(painter, {size.width() - 3.8 * line, line, 0.7 * line, size.height() - 2 * line}, scale_);

    // The scale of heights stands at the leftmost corner of the floor.
    const Point corner =
        *std::min_element(picture_->outline.begin(), picture_->outline.end(),
                          [&](const Point& a, const Point& b) { return projection(a).x() < projection(b).x(); });
    const auto at = [&](double value) { return projection.ofStage(onStage(corner, value)) - QPointF(6, 0); };
    painter.setPen(colours().faint);
    painter.drawLine(at(scale_.min), at(scale_.max));
    for (const Tick& tick :
         ticksFor(scale_.min, scale_.max,
                  static_cast<int>(QLineF(at(scale_.min), at(scale_.max)).length() / (1.5 * line)))) {
        painter.drawLine(at(tick.value), at(tick.value) - QPointF(3, 0));
        paintText(painter, at(tick.value) - QPointF(5, 0), Qt::AlignRight | Qt::AlignVCenter, tick.label);
    }
    QPointF key(size.width() - 6, 4);
    for (const Side side : bothSides) {
        painter.setPen(colours().strongSide[side]);
        paintText(painter, key, Qt::AlignRight | Qt::AlignTop, nameOf(side) + QString(" ■"));
        key.ry() += line;
    }
}

std::vector<QImage> shapeThumbnails(const ShapeSheet& sheet, int dimension, const Camera& camera, int pixels) {
    const Tessellation& tiles = sheet.tiles;
    const Box world = Box::around(tiles.points);
    const QRectF area(2, 2, pixels - 4, pixels - 4);
    std::vector<Side> sides;
    for (const Tile& tile : tiles.tiles)
        sides.resize(tile.endSimplex, tile.side);
    std::vector<QImage> images;
    for (const auto& values : sheet.values.colwise()) {
        const ColourScale scale = scaleOf(values, dimension);
        std::vector<Point> points(tiles.points.size());
        for (Id i = 0; i < countOf(points); ++i)
            points[i] = (tiles.points[i] - world.centre()) * 2 / world.longestSide() +
                        Point(0, 0, dimension == 2 ? 2 * shapeRelief * scale.fraction(values[i]) : 0);
        const Projection view(world, 0, fitted(camera, world, points, area), false, area);
        const auto corner = [&](Id triangle, int k) { return tiles.simplices[3 * triangle + k]; };
        std::vector<std::pair<double, Id>> byDepth(sides.size());
        for (Id t = 0; t < countOf(sides); ++t)
            byDepth[t] = {
                (points[corner(t, 0)] + points[corner(t, 1)] + points[corner(t, 2)]).dot(view.towardsViewer()), t};
        std::sort(byDepth.begin(), byDepth.end());

        QImage large(2 * pixels, 2 * pixels,
                     QImage::Format_ARGB32_Premultiplied); // antialiased triangles would show their seams
        large.fill(Qt::transparent);
        QPainter painter(&large);
        painter.scale(2, 2);
        painter.setPen(Qt::NoPen);
        for (const auto& [depth, t] : byDepth) {
            const std::array ends{points[corner(t, 0)], points[corner(t, 1)], points[corner(t, 2)]};
            const double facing =
                std::abs((ends[1] - ends[0]).cross(ends[2] - ends[0]).normalized().dot(view.towardsViewer()));
            const double mean = (values[corner(t, 0)] + values[corner(t, 1)] + values[corner(t, 2)]) / 3;
            painter.setBrush(
                (dimension == 2 ? Colours::light().cutSide[sides[t]] : scale.colourAt(scale.fraction(mean)))
                    .darker(static_cast<int>(145 - 45 * facing)));
            painter.drawConvexPolygon(
                std::array{view.ofStage(ends[0]), view.ofStage(ends[1]), view.ofStage(ends[2])}.data(), 3);
        }
        painter.end();
        images.push_back(large.scaled(pixels, pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
    }
    return images;
}

} // namespace ifelab
