#include "ui/views/tool.h"

#include "core/drawing/path.h"
#include "core/editing/interface_edits.h"
#include "core/mesh/snap.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

namespace ifelab {
namespace {

/// In pixels, to a vertex.
constexpr double snapReach = 11;

double roundingIn(const Mesh& mesh) {
    return 1e-8 * mesh.grid().h();
}

} // namespace

std::array<double, 2> toHandle(const Point& point, const Projection& projection) {
    const double perUnit = std::pow(10, std::ceil(1.5 - std::log10(projection.worldPerPixel())));
    return {std::round(point.x() * perUnit) / perUnit, std::round(point.y() * perUnit) / perUnit};
}

Qt::CursorShape Tool::hover(const Pointer& pointer) {
    if (editsCurves())
        aimAt(*pointer.world, pointer);
    return Qt::CrossCursor;
}

void Tool::setSnapping(bool snapping) {
    snapping_ = snapping;
    dropAim();
}

std::shared_ptr<const Mesh> Tool::mesh() const {
    const std::shared_ptr<const Result>& shown = workspace_.primary().result();
    if (!shown || shown->model.mesh().dimension() != 2)
        return nullptr;
    const Model& model = shown->model;
    const bool isStandIn = shown->kind == Result::Kind::StandIn;
    const Scene& scene = isStandIn && !workspace_.primary().isFailing() ? workspace_.scene() : model.scene;
    return isStandIn || model.mesh().isSplit() || model.mesh().isGraded() ? workspace_.primary().firstMeshOf(scene)
                                                                          : model.geometry().sharedMesh();
}

Point Tool::placed(const Point& wanted, const Pointer& pointer) const {
    const Point rounded = toPoint(toHandle(wanted, pointer.projection));
    const std::shared_ptr<const Mesh> lines = snaps(pointer) ? mesh() : nullptr;
    return lines ? snapToMesh(*lines, rounded, snapReach * pointer.projection.worldPerPixel()).value_or(rounded)
                 : rounded;
}

Point Tool::aimAt(const Point& wanted, const Pointer& pointer) {
    Point place = placed(wanted, pointer);
    const std::shared_ptr<const Mesh> lines = snaps(pointer) ? mesh() : nullptr;
    const std::optional<Point> aim = lines ? snapToMesh(*lines, place, roundingIn(*lines)) : std::nullopt;
    if (std::exchange(aim_, aim) != aim)
        emit marksChanged();
    return place;
}

void Tool::dropAim() {
    if (std::exchange(aim_, std::nullopt))
        emit marksChanged();
}

Curve Tool::tidied(Curve curve, const Projection& projection, bool snapped) const {
    const std::shared_ptr<const Mesh> lines = snapped ? mesh() : nullptr;
    for (std::array<double, 2>& point : curve.points)
        point = lines ? toHandle(snapToMesh(*lines, toPoint(point), roundingIn(*lines)).value_or(toPoint(point)))
                      : toHandle(toPoint(point), projection);
    return curve;
}

void Tool::addCurve(const QString& label, const Curve& curve) {
    dropAim();
    workspace_.document().addCurve(label, curve);
}

void Tool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    if (pictureIsBehind)
        for (const Curve& curve : curves())
            paintCurve(painter, projection, curve);
    if (aim_) {
        painter.setPen(penOf(colours().accent, 1.4));
        painter.setBrush(withAlpha(colours().accent, 0.2));
        painter.drawEllipse(projection(*aim_), Pointer::reach, Pointer::reach);
    }
}

void Tool::paintCurve(QPainter& painter, const Projection& projection, const Curve& curve) {
    const Path path(curve);
    QPolygonF line;
    for (int span = 0; span < path.spans(); ++span) {
        const double pixels = (path.at(span + 1) - path.at(span)).norm() / projection.worldPerPixel();
        const int chords = static_cast<int>(std::clamp(pixels / 4, 1.0, 24.0));
        for (int k = span == 0 ? 0 : 1; k <= chords; ++k)
            line << projection(path.at(span + static_cast<double>(k) / chords));
    }
    painter.setPen(penOf(colours().accent, 2));
    painter.drawPolyline(line);
}

void Tool::paintHandles(QPainter& painter, const Projection& projection, const Curve& curve, int chosen) {
    const int count = countOf(curve.points);
    for (int k = 0; k < count; ++k) {
        const QPointF place = projection(toPoint(curve.points[k]));
        const double room = QLineF(place, projection(toPoint(curve.points[(k + 1) % count]))).length();
        const double scale =
            k == chosen || count < 3 ? 1 : std::clamp(room / 16, 0.5, 1.0); // crowded ones would hide the curve
        painter.save();
        painter.translate(place);
        painter.scale(scale, scale);
        painter.rotate(45);
        paintHandle(painter, {}, k == chosen, isCorner(curve, k));
        painter.restore();
    }
}

} // namespace ifelab
