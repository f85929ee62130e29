#include "core/pictures/picture.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

#include "ui/style/material_colours.h"
#include <numeric>

namespace ifelab {
namespace {

/// In 3D any two corners of a tetrahedron are joined.
Segments outlineOf(const Overlay& overlay, int dimension) {
    Segments segments;
    addLine(segments, overlay.points, overlay.closed);
    if (dimension == 3 && overlay.points.size() == 4)
        segments.insert(segments.end(), {overlay.points[0], overlay.points[2], overlay.points[1], overlay.points[3]});
    return segments;
}

OverlayChoice choiceFor(Overlay::Kind kind) {
    constexpr std::array choices{OverlayChoice::Chord,       OverlayChoice::FictitiousElement,
                                 OverlayChoice::ExtendedArc, OverlayChoice::Patch,
                                 OverlayChoice::Patch,       OverlayChoice::Coordinates};
    return choices.at(static_cast<std::size_t>(kind));
}

void paintOverlay(QPainter& painter, const Projection& projection, const Overlay& overlay, const Scene& scene) {
    const int dimension = scene.domain.dimension;
    const QColor ofSide = tintsOf(scene, overlay.side).strong;
    const bool isHost = overlay.kind == Overlay::Kind::Host;
    QPen pen = penOf(constructionColour(), overlay.kind == Overlay::Kind::ExtendedArc ? 3 : 1.5,
                     overlay.kind == Overlay::Kind::FictitiousElement ? Qt::DashLine : Qt::SolidLine);
    if (overlay.kind == Overlay::Kind::Coordinates)
        pen = penOf(withAlpha(constructionColour(), 0.6), 0.8);
    if (isHost || overlay.kind == Overlay::Kind::Patch) {
        pen = penOf(withAlpha(ofSide, dimension == 3 && !isHost ? 0.35 : 1), isHost ? 2.5 : 1);
        painter.setPen(Qt::NoPen);
        painter.setBrush(withAlpha(ofSide, isHost ? 0.6 : 0.35));
        if (dimension == 2)
            painter.drawPolygon(projection(overlay.points));
    }
    paintSegments(painter, projection, outlineOf(overlay, dimension), pen);
}

void paintDots(QPainter& painter, const Projection& projection, const Rule& rule, const QColor& colour) {
    painter.setPen(penOf(colour, 3));
    painter.drawPoints(projection(rule.points));
}

} // namespace

void paintNodeNumbers(QPainter& painter, const QPolygonF& nodes, int own) {
    const double line = painter.fontMetrics().height();
    const QRectF bounds = nodes.boundingRect();
    const bool crowded = std::max(bounds.width(), bounds.height()) <
                         1.3 * line * (std::sqrt(2.0 * static_cast<double>(nodes.size())) - 1.2);
    const QPointF middle = std::accumulate(nodes.begin(), nodes.end(), QPointF()) / static_cast<double>(nodes.size());
    for (int k = 0; k < nodes.size(); ++k) {
        const QPointF away = nodes[k] - middle + QPointF(0.5, -0.5);
        QStringList numbers; // of all that share this place, as the two fields of CutFEM do
        bool isOwn = false;
        for (int other = 0; other < nodes.size(); ++other) {
            if (nodes[other] == nodes[k] && (other == own || !crowded)) {
                numbers << QString::number(other + 1);
                isOwn = isOwn || other == own;
            }
        }
        if (!numbers.empty() && numbers.front().toInt() == k + 1)
            paintOnPlate(painter,
                         nodes[k] + (numbers.size() > 1 ? 1.2 : 0.85) * line * away / std::hypot(away.x(), away.y()),
                         numbers.join(","), isOwn ? colours().error : colours().ink);
    }
}

void paintInspection(QPainter& painter, const Projection& projection, const Inspection& inspection,
                     const std::set<OverlayChoice>& overlays, int function) {
    const Mesh& mesh = inspection.geometry().mesh();
    const Scene& scene = inspection.solution().model.scene;
    for (const Overlay& overlay : inspection.construction().overlays)
        if (overlays.contains(choiceFor(overlay.kind)))
            paintOverlay(painter, projection, overlay, scene);
    const Segments edges = edgesOf(mesh, inspection.cell());
    paintSegments(painter, projection, edges, penOf(withAlpha(colours().paper, 0.7), 4));
    paintSegments(painter, projection, edges, penOf(colours().ink, 1.8));

    const Rule interface = inspection.borders();
    const double size = mesh.diameter(inspection.cell());
    if (overlays.contains(OverlayChoice::Normals)) {
        Segments normals;
        for (Id i = 0; i < interface.size(); i += 1 + interface.size() / 40)
            normals.insert(normals.end(),
                           {interface.points[i], interface.points[i] + 0.15 * size * interface.normals[i]});
        paintSegments(painter, projection, normals, penOf(seriesColour(2), 1.5));
    }
    if (overlays.contains(OverlayChoice::Quadrature)) {
        for (const int piece : inspection.pieces())
            paintDots(painter, projection, inspection.rule(piece),
                      tintsOf(scene, inspection.sideOf(piece)).strong.darker(Theme::instance().isDark() ? 70 : 130));
        paintDots(painter, projection, interface, seriesColour(2));
    }
    if (!overlays.contains(OverlayChoice::Nodes))
        return;
    const double radius =
        std::clamp(size / projection.worldPerPixel() / 12 / inspection.solution().space().degree, 1.5, 4.0) *
        std::sqrt(lineScale());
    painter.setPen(QPen(colours().ink, 1));
    painter.setBrush(colours().paper);
    for (const Point& node : inspection.nodes())
        painter.drawEllipse(projection(node), radius, radius);
    painter.setBrush(colours().error);
    painter.drawEllipse(projection(inspection.nodes()[std::min(function, inspection.functionCount() - 1)]),
                        radius + 1.5, radius + 1.5);
    paintNodeNumbers(painter, projection(inspection.nodes()), function);
}

} // namespace ifelab
