#include "ui/views/wall_marks.h"

#include "core/drawing/path.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

#include <QGuiApplication>
#include <QPainterPath>

namespace ifelab {
namespace {

class WallLayout {
public:
    WallLayout(const Projection& projection, const Result& result, double height)
        : projection_(projection), box_(result.model.problem().box), dimension_(result.model.problem().dimension),
          height_(height) {}

    /// A segment in the plane, and in space a small square in the wall's middle.
    QPolygonF outline(int wall) const {
        const int axis = wall / 2;
        const Point along = Point::Unit((axis + 1) % dimension_).cwiseProduct(box_.extent()) / 2;
        if (dimension_ == 2)
            return QVector<QPointF>{pixelOf(middle(wall) - along), pixelOf(middle(wall) + along)};
        const Point across = Point::Unit((axis + 2) % 3).cwiseProduct(box_.extent()) / 2;
        QPolygonF square;
        for (const auto& [a, b] : {std::pair{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}})
            square << pixelOf(middle(wall) + 0.16 * (a * along + b * across));
        return square;
    }

    /// A unit vector on the screen.
    QPointF inwards(int wall) const {
        const QLineF line(pixelOf(middle(wall)), pixelOf(box_.centre()));
        return (line.p2() - line.p1()) / std::max(line.length(), 1.0);
    }

    QPointF labelPlace(int wall, double line) const {
        const QPointF step = inwards(wall);
        return pixelOf(middle(wall)) + (dimension_ == 2
                                            ? line * QPointF(3.1 * step.x(), 1.3 * step.y())
                                            : QPointF(0, -1.6 * line * step.y() / std::max(std::abs(step.y()), 0.3)));
    }

private:
    Point middle(int wall) const {
        Point point = box_.centre();
        point[wall / 2] = (wall % 2 == 0 ? box_.min : box_.max)[wall / 2];
        return point;
    }
    QPointF pixelOf(const Point& world) const {
        return projection_.ofStage(projection_.toStage(world) + Point(0, 0, height_));
    }

    const Projection& projection_;
    Box box_;
    int dimension_;
    double height_;
};

/// A held value is a solid bar, a given flux is hatched like insulation, and an exchange with the outside is a wave.
QPainterPath lookOf(WallKind kind, const QLineF& edge, const QPointF& inwards) {
    const double width = 6 * lineScale();
    const int count = std::clamp(static_cast<int>(edge.length() / width), 1, 4000);
    QPainterPath path(edge.p1());
    if (kind != WallKind::Robin)
        path.lineTo(edge.p2());
    for (int k = 0; k < count && kind != WallKind::Dirichlet; ++k) {
        if (kind == WallKind::Neumann)
            path.moveTo(edge.pointAt(1.0 * k / count));
        path.lineTo(edge.pointAt((k + 1.0) / count) + (kind == WallKind::Neumann || k % 2 == 0 ? width : 0) * inwards);
    }
    return path;
}

QColor colourOfWall(WallKind kind) {
    return kind == WallKind::Dirichlet ? colours().accent
           : kind == WallKind::Neumann ? colours().ink
                                       : colours().warning;
}

/// Rounding is shown as 0.
QString outflowLabel(const Result& result, int wall) {
    const Problem& problem = result.model.problem();
    const std::vector<double>& flows = result.outflow->walls;
    double softest = infinity;
    for (const Side side : problem.solids)
        softest = std::min(softest, problem.materials[side].conductivity().constant().value_or(0));
    const double ofConstants = softest * result.picture.domain.fields.solution.lpNorm<Eigen::Infinity>() *
                               std::pow(problem.box.longestSide(), problem.dimension - 2);
    const double largest = asVector(flows).cwiseAbs().maxCoeff<Eigen::PropagateNumbers>();
    const double flow =
        std::abs(flows[wall]) > std::max(1e-9 * largest, problem.contact.resistance.isZero() ? 1e-13 * ofConstants : 0)
            ? flows[wall]
            : 0;
    const QString number =
        std::isnan(flows[wall]) ? QObject::tr("infinite flow")
        : flow == 0             ? QObject::tr("no flow")
                    : (flow > 0 ? QObject::tr("%1 out") : QObject::tr("%1 in")).arg(prettyNumber(std::abs(flow), 4));
    return problem.dimension == 2 ? number : QString("%1: %2").arg(wallNames.at(wall), number);
}

} // namespace

void paintWalls(QPainter& painter, const Projection& projection, const Result& result, double height) {
    const Scene& scene = result.model.scene;
    const WallLayout layout(projection, result, height);
    painter.save();
    if (projection.isFlat())
        painter.setClipRect(projection.area().adjusted(-3, -3, 3, 3), Qt::IntersectClip);
    for (int wall = 0; wall < scene.wallCount(); ++wall) {
        const WallKind kind = scene.walls.at(wall).settledKind();
        const QPolygonF outline = layout.outline(wall);
        const QPointF centre = outline.boundingRect().center();
        for (int k = 0; k + 1 < outline.size(); ++k) {
            const QLineF edge(outline[k], outline[k + 1]);
            const QLineF toCentre(edge.center(), centre);
            const QPainterPath path =
                lookOf(kind, edge,
                       outline.size() == 2 ? layout.inwards(wall)
                                           : (centre - edge.center()) / std::max(toCentre.length(), 1.0));
            const double width = kind == WallKind::Dirichlet ? 3.5 : 1.3;
            painter.strokePath(path, penOf(withAlpha(colours().paper, 0.8), width + 2));
            painter.strokePath(path, penOf(colourOfWall(kind), width));
        }
    }
    painter.restore();
    const double line = painter.fontMetrics().height();
    for (int wall = 0; wall < scene.wallCount() && result.outflow; ++wall)
        if (const QPointF place = layout.labelPlace(wall, line); projection.area().contains(place))
            paintOnPlate(painter, place, outflowLabel(result, wall), colours().ink);
}

std::optional<int> wallAt(const QPointF& pixel, const Projection& projection, const Result& result, double height) {
    const WallLayout layout(projection, result, height);
    const double line = QFontMetricsF(QGuiApplication::font()).height();
    const auto inPlane = [](const QPointF& at) { return Point(at.x(), at.y(), 0); };
    for (int wall = 0; wall < result.model.scene.wallCount(); ++wall) {
        const QPolygonF outline = layout.outline(wall);
        const QPointF fromLabel = pixel - layout.labelPlace(wall, line);
        const bool onLabel = std::abs(fromLabel.x()) < 2.2 * line && std::abs(fromLabel.y()) < line / 2;
        if (result.outflow && (onLabel || (outline.size() > 2 && outline.containsPoint(pixel, Qt::OddEvenFill))))
            return wall;
        // Mostly outside the box, where no cell could be meant.
        if (outline.size() == 2 &&
            distanceToSegment(inPlane(pixel + 4 * layout.inwards(wall)), inPlane(outline[0]), inPlane(outline[1])) < 7)
            return wall;
    }
    return std::nullopt;
}

} // namespace ifelab
