#include "ui/views/shape_staging.h"

#include "ui/style/theme.h"
#include "ui/views/annotations.h"

#include "ui/style/material_colours.h"
#include <Eigen/Geometry>
#include <QtMath>

namespace ifelab {
namespace {

Point normalOf(const std::vector<Id>& simplices, const std::vector<Point>& points, Id triangle) {
    const auto corner = [&](int k) { return points[simplices[3 * triangle + k]]; };
    return (corner(1) - corner(0)).cross(corner(2) - corner(0));
}

/// Turned and raised, as little as need be, until even the least favoured surface shows much of its upper face.
Camera cameraOverAll(const Camera& start, const std::vector<Id>& simplices,
                     const std::vector<std::vector<Point>>& surfaces) {
    std::pair<double, Camera> best{-infinity, start};
    const Id triangles = countOf(simplices) / 3;
    for (const double elevation : {38.0, 48.0, 58.0}) {
        for (const double turn : {0.0, -20.0, 20.0, -40.0, 40.0}) {
            const Camera camera{start.azimuth + turn, elevation};
            const Point towards =
                Projection({-Point::Ones(), Point::Ones()}, 0, camera, false, {0, 0, 1, 1}).towardsViewer();
            double worst = 0.4; // which is good enough
            for (const std::vector<Point>& points : surfaces) {
                double seen = 0;
                double area = 1e-300;
                for (Id t = 0; t < triangles; t += 1 + triangles / 100) {
                    const Point normal = normalOf(simplices, points, t);
                    seen += std::min((normal.z() < 0 ? -1 : 1) * normal.dot(towards), 0.5 * normal.norm());
                    area += normal.norm();
                }
                worst = std::min(worst, seen / area);
            }
            if (worst > best.first + 0.02)
                best = {worst, camera};
        }
    }
    return best.second;
}

} // namespace

ColourScale scaleOfShapes(const Eigen::Ref<const Matrix>& values, int dimension) {
    if (values.size() == 0)
        return {};
    const double lowest = std::min(0.0, values.minCoeff());
    const double highest = std::max({0.0, values.maxCoeff(), lowest + 1e-9});
    return dimension == 2 ? ColourScale{{}, lowest, highest}
                          : ColourScale::covering(ColourScale::Map::Sequential, lowest, highest, false);
}

Camera fittedCamera(Camera camera, const Box& world, const std::vector<Point>& stage, const QRectF& area) {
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

Camera cameraFor(const Inspection& inspection) {
    const Mesh& mesh = inspection.geometry().mesh();
    const Rule borders = inspection.borders();
    const Point normal = borders.normals.empty() ? Point(0.6, 0.8, 0) : borders.normals.front();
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

void paintTriangles(QPainter& painter, const Projection& view, const std::vector<Id>& simplices,
                    const std::vector<Point>& points, const std::function<QColor(Id)>& shade) {
    const auto corner = [&](Id triangle, int k) { return points[simplices[3 * triangle + k]]; };
    std::vector<std::pair<double, Id>> byDepth(simplices.size() / 3);
    for (Id t = 0; t < countOf(byDepth); ++t)
        byDepth[t] = {(corner(t, 0) + corner(t, 1) + corner(t, 2)).dot(view.towardsViewer()), t};
    std::sort(byDepth.begin(), byDepth.end());
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing, false); // which would show the seams
    painter.setPen(Qt::NoPen);
    for (const auto& [depth, t] : byDepth) {
        painter.setBrush(shade(t));
        painter.drawConvexPolygon(
            std::array{view.ofStage(corner(t, 0)), view.ofStage(corner(t, 1)), view.ofStage(corner(t, 2))}.data(), 3);
    }
    painter.restore();
}

std::vector<QImage> shapeThumbnails(const Inspection& inspection, Inspection::Show show, int pixels,
                                    const QColor& ink) {
    const bool flat = inspection.geometry().mesh().dimension() == 2;
    const bool large = pixels > 100;
    const ShapeSheet sheet =
        cellShapes(inspection, show,
                   large ? (flat ? 40 : 16) : std::min(3 + 2 * inspection.solution().space().degree, flat ? 12 : 4));
    const Tessellation& tiles = sheet.tiles;
    const Box world = Box::around(tiles.points);
    const ColourScale common = scaleOfShapes(sheet.values, flat ? 2 : 3);
    const auto scaleOf = [&](Eigen::Index k) {
        return large ? common : scaleOfShapes(sheet.values.col(k), flat ? 2 : 3);
    };
    ColourScale scale;
    const auto onStage = [&](const Point& point, double value) -> Point { // taller where one function dwarfs the others
        const double height = large ? std::clamp(0.6 * (scale.max - scale.min), 2 * shapeRelief, 3.0) : 2 * shapeRelief;
        return (point - world.centre()) * 2 / world.longestSide() +
               Point(0, 0, flat ? height * scale.fraction(value) : 0);
    };
    std::vector<QColor> tints; // of each triangle
    for (const Tile& tile : tiles.tiles)
        tints.resize(tile.endSimplex, tintsOf(inspection.solution().model.scene, tile.side, Colours::light()).cut);
    std::vector<std::vector<Point>> surfaces;
    std::vector<Point> hull;
    for (const auto& values : sheet.values.colwise()) {
        scale = scaleOf(countOf(surfaces));
        std::vector<Point>& points = surfaces.emplace_back(tiles.points.size());
        for (Id i = 0; i < countOf(points); ++i)
            points[i] = onStage(tiles.points[i], values[i]);
        hull.insert(hull.end(), points.begin(), points.end());
    }
    const Segments floor = edgesOf(inspection.geometry().mesh(), inspection.cell());
    const QRectF area =
        QRectF(0, 0, pixels, pixels).adjusted(0.05 * pixels, 0.05 * pixels, -0.05 * pixels, -0.05 * pixels);
    const Camera camera =
        flat ? cameraOverAll(cameraFor(inspection), tiles.simplices, surfaces) : cameraFor(inspection);
    const Camera onAll = fittedCamera(camera, world, hull, area);
    std::vector<QImage> images;
    for (int k = 0; k < countOf(surfaces); ++k) {
        scale = scaleOf(k);
        const Projection view(world, 0, large ? onAll : fittedCamera(camera, world, surfaces[k], area), false, area);
        QImage twice(2 * pixels, 2 * pixels, QImage::Format_ARGB32_Premultiplied);
        twice.fill(Qt::transparent);
        QPainter painter(&twice);
        painter.scale(2, 2);
        painter.setPen(QPen(withAlpha(ink, 0.4), 0.8));
        for (std::size_t j = 0; j + 1 < floor.size(); j += 2)
            painter.drawLine(view.ofStage(onStage(floor[j], 0)), view.ofStage(onStage(floor[j + 1], 0)));
        paintTriangles(painter, view, tiles.simplices, surfaces[k], [&](Id t) {
            const double light = std::abs(normalOf(tiles.simplices, surfaces[k], t)
                                              .normalized()
                                              .dot((view.towardsViewer() + 0.4 * view.up()).normalized()));
            const double mean = (sheet.values(tiles.simplices[3 * t], k) + sheet.values(tiles.simplices[3 * t + 1], k) +
                                 sheet.values(tiles.simplices[3 * t + 2], k)) /
                                3;
            return (flat ? tints[t] : scale.colourAt(scale.fraction(mean))).darker(static_cast<int>(160 - 60 * light));
        });
        painter.setPen(QPen(withAlpha(ink, 0.55), 0.8));
        for (std::size_t j = 0; large && flat && j + 1 < sheet.rims.size(); j += 2)
            painter.drawLine(view.ofStage(surfaces[k][sheet.rims[j]]), view.ofStage(surfaces[k][sheet.rims[j + 1]]));
        painter.setBrush(Colours::light().error);
        if (large && world.contains(inspection.nodes()[k], 1e-9 * world.longestSide())) {
            const QPointF foot = view.ofStage(onStage(inspection.nodes()[k], 0));
            painter.drawLine(foot, view.ofStage(onStage(inspection.nodes()[k], std::min(1.0, scale.max))));
            painter.drawEllipse(foot, 3, 3);
        }
        QFont font;
        font.setPixelSize(std::clamp(pixels / 5, 10, 18));
        painter.setFont(font);
        painter.setPen(ink);
        paintText(painter, {1, 0}, Qt::AlignLeft | Qt::AlignTop, QString::number(k + 1));
        painter.end();
        images.push_back(twice.scaled(pixels, pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
    }
    return images;
}

} // namespace ifelab
