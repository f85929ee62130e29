#include "core/space/frenet_chart.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/arc.h"

#include <numbers>

namespace ifelab {
namespace {

constexpr int seriesDegree = 24;

double chebyshevPoint(int k) {
    return std::cos(std::numbers::pi * k / seriesDegree);
}

Vector chebyshevValues(double t, int degree) {
    return Vector::NullaryExpr(degree + 1, [angle = std::acos(std::clamp(t, -1.0, 1.0))](Eigen::Index k) {
        return std::cos(static_cast<double>(k) * angle);
    });
}

/// What values at the Chebyshev points give.
struct ChebyshevTables {
    Matrix coefficients = Matrix(seriesDegree + 1, seriesDegree + 1);
    Matrix integralCoefficients = Matrix::Zero(seriesDegree + 2, seriesDegree + 1);
    Matrix integralValues = Matrix(seriesDegree + 1, seriesDegree + 1);

    ChebyshevTables() {
        const auto share = [](int k) { return k % seriesDegree == 0 ? 0.5 : 1.0; };
        for (int k = 0; k <= seriesDegree; ++k) {
            for (int j = 0; j <= seriesDegree; ++j)
                coefficients(k, j) =
                    2 * share(k) * share(j) / seriesDegree * chebyshevPoint(k * j % (2 * seriesDegree));
            integralCoefficients.row(k + 1) += coefficients.row(k) / (k == 0 ? 1 : 2 * (k + 1));
            if (k > 1)
                integralCoefficients.row(k - 1) -= coefficients.row(k) / (2 * (k - 1));
        }
        for (int j = 0; j <= seriesDegree; ++j)
            integralValues.row(j) =
                chebyshevValues(chebyshevPoint(j), seriesDegree + 1).transpose().lazyProduct(integralCoefficients);
    }

    static const ChebyshevTables& get() {
        static const ChebyshevTables tables;
        return tables;
    }
};

Point leftOf(const Point& normal) {
    return {-normal.y(), normal.x(), 0};
}

/// Points of the interface, a step apart, until the cell lies behind the normal. Empty if it never does.
std::vector<Point> walkPast(const LevelSet& levelSet, Points corners, const ArcEnd& start, double step) {
    constexpr int mostSteps = 32;
    std::vector<Point> walk{start.at};
    while (countOf(walk) <= mostSteps) {
        const std::vector<Point> next = followArc(levelSet, {walk.back(), start.sense}, {step});
        if (next.empty())
            break;
        const Point& reached = walk.emplace_back(next.front());
        const Point ahead = start.sense * leftOf(levelSet.at(reached).gradient);
        if (std::ranges::all_of(corners, [&](const Point& corner) { return (corner - reached).dot(ahead) < 0; }))
            return walk;
    }
    return {};
}

/// Picard sweeps on g' = tangent(g), each with a Newton step back onto the interface. `zero` is where xi = 0 lies in
/// (-1, 1). Returns whether they settled.
bool sweepToArcLength(const LevelSet& levelSet, const Point& origin, double halfLength, double zero, Matrix& offsets) {
    constexpr int mostSweeps = 30;
    const ChebyshevTables& tables = ChebyshevTables::get();
    const Eigen::RowVectorXd toZero =
        chebyshevValues(zero, seriesDegree + 1).transpose().lazyProduct(tables.integralCoefficients);
    const Matrix integrals = halfLength * (tables.integralValues.rowwise() - toZero);
    const double settled = 1e-12 * halfLength + 16 * epsilon * origin.norm();
    Matrix tangents(offsets.rows(), 2);
    Matrix before = offsets;
    for (int sweep = 0; sweep < mostSweeps && offsets.allFinite(); ++sweep) {
        for (Eigen::Index j = 0; j < offsets.rows(); ++j) {
            const Sample sample = levelSet.at(origin + Point(offsets(j, 0), offsets(j, 1), 0));
            const Point normal = sample.gradient.stableNormalized();
            offsets.row(j) -= sample.value / sample.gradient.stableNorm() * normal.head<2>();
            tangents.row(j) = leftOf(normal).head<2>();
        }
        if (sweep > 0 && offsets.allFinite() && (offsets - before).cwiseAbs().maxCoeff() < settled)
            return true;
        before = offsets;
        offsets = integrals.lazyProduct(tangents);
    }
    return false;
}

} // namespace

std::shared_ptr<const FrenetChart> FrenetChart::over(const CutMesh& geometry, Id cell) {
    const Mesh& mesh = geometry.mesh();
    const Point centroid = mesh.centroid(cell);
    const Point origin = std::ranges::min(geometry.cut(cell).interface().points, {},
                                          [&](const Point& point) { return (point - centroid).squaredNorm(); });
    const double step = mesh.diameter(cell) / 16;
    const std::vector<Point> corners = mesh.corners(cell);
    try {
        std::vector<Point> walk = walkPast(geometry.levelSetIn(cell), corners, {origin, -1}, step);
        const std::vector<Point> ahead = walkPast(geometry.levelSetIn(cell), corners, {origin, 1}, step);
        if (walk.empty() || ahead.empty())
            return nullptr;
        const std::array range{-step * (countOf(walk) - 1), step * (countOf(ahead) - 1)};
        std::ranges::reverse(walk);
        walk.insert(walk.end(), ahead.begin() + 1, ahead.end());
        Matrix offsets(seriesDegree + 1, 2);
        for (int j = 0; j <= seriesDegree; ++j) {
            const double place = (1 + chebyshevPoint(j)) / 2 * (countOf(walk) - 1);
            const int k = std::min(static_cast<int>(place), countOf(walk) - 2);
            offsets.row(j) = (walk[k] - origin + (place - k) * (walk[k + 1] - walk[k])).head<2>();
        }
        const double length = range[1] - range[0];
        if (!sweepToArcLength(geometry.levelSetIn(cell), origin, length / 2, -(range[0] + range[1]) / length, offsets))
            return nullptr;
        const auto chart = std::make_shared<const FrenetChart>(origin, range, offsets);
        return chart->suits(geometry, cell) ? chart : nullptr;
    } catch (const Error&) { // beyond the box the level set need not be defined
        return nullptr;
    }
}

FrenetChart::FrenetChart(Point origin, const std::array<double, 2>& range, const Matrix& offsets)
    : origin_(std::move(origin)), range_(range) {
    const Matrix coefficients = ChebyshevTables::get().coefficients.lazyProduct(offsets);
    const double halfLength = (range[1] - range[0]) / 2;
    int count = seriesDegree + 1;
    while (count > 2 && coefficients.row(count - 1).norm() < 2 * epsilon * (origin_.norm() + halfLength))
        --count; // derivatives would magnify that rounding
    for (int k = 0; k < count; ++k)
        series_[0].emplace_back(coefficients.row(k));
    for (std::size_t order = 1; order < series_.size(); ++order) {
        std::vector<Eigen::Vector2d>& slopes = series_[order];
        slopes.assign(count + 1, Eigen::Vector2d::Zero());
        for (int k = count - 1; k > 0; --k)
            slopes[k - 1] = slopes[k + 1] + 2 * k / halfLength * series_[order - 1][k];
        slopes[0] /= 2;
        slopes.resize(count);
    }
    firstTangent_ = derivative(1, 0);
}

/// By Clenshaw's recurrence.
Point FrenetChart::derivative(int order, double xi) const {
    const double t = (2 * xi - range_[0] - range_[1]) / (range_[1] - range_[0]);
    const std::vector<Eigen::Vector2d>& terms = series_[order];
    Eigen::Vector2d last = Eigen::Vector2d::Zero();
    Eigen::Vector2d beforeLast = last;
    for (std::size_t k = terms.size() - 1; k > 0; --k)
        beforeLast = std::exchange(last, Eigen::Vector2d(terms[k] - beforeLast + 2 * t * last));
    last = terms[0] - beforeLast + t * last;
    return {last.x(), last.y(), 0};
}

FrenetChart::Station FrenetChart::station(double xi) const {
    const Point velocity = derivative(1, xi);
    const double speed = velocity.norm();
    const Point normal = -leftOf(velocity / speed);
    return {origin_ + derivative(0, xi), velocity / speed, normal, speed,
            -derivative(2, xi).dot(normal) / (speed * speed)};
}

/// Newton's method, whose error is the square of its last step.
double FrenetChart::footOf(const Point& point) const {
    const Point offset = point - origin_;
    double xi = std::clamp(offset.dot(firstTangent_), range_[0], range_[1]);
    for (int iteration = 0; iteration < 20; ++iteration) {
        const Point away = offset - derivative(0, xi);
        const Point velocity = derivative(1, xi);
        const double step = away.dot(velocity) / std::max(velocity.squaredNorm() - away.dot(derivative(2, xi)), 0.1);
        const double before = std::exchange(xi, std::clamp(xi + step, range_[0], range_[1]));
        if (std::abs(xi - before) < 1e-8 * (range_[1] - range_[0]))
            break;
    }
    return xi;
}

Chart::Local FrenetChart::at(const Point& point) const {
    const double xi = footOf(point);
    const Station foot = station(xi);
    const double eta = (point - foot.at).dot(foot.normal);
    Local local{{xi, eta, 0}, Eigen::Matrix3d::Zero()};
    local.jacobian.row(0) = foot.tangent / (foot.speed * (1 + foot.curvature * eta));
    local.jacobian.row(1) = foot.normal;
    return local;
}

Point FrenetChart::secondDerivative(const Point& point, const Point& direction) const {
    const double xi = footOf(point);
    const Station foot = station(xi);
    const double eta = (point - foot.at).dot(foot.normal);
    const double stretch = 1 + foot.curvature * eta;
    const double along = direction.dot(foot.tangent) / stretch;
    const double curvatureSlope = -derivative(3, xi).dot(foot.normal);
    return {-along * (2 * foot.curvature * direction.dot(foot.normal) + curvatureSlope * eta * along) / stretch,
            foot.curvature * stretch * along * along, 0};
}

std::string FrenetChart::legend(bool latex) const {
    const std::string start = "(" + roundedText(origin_.x(), 10) + ", " + roundedText(origin_.y(), 10) + ")";
    return latex
               ? R"(\eta \text{: the signed distance from the arc} \\ \xi \text{: the length along it from } )" + start
               : "where eta is the signed distance from the interface, and xi the length along it from " + start +
                     ", with minus on the left";
}

bool FrenetChart::suits(const CutMesh& geometry, Id cell) const {
    const double h = geometry.mesh().diameter(cell);
    const double slack = 1e-9 * h + 4 * geometry.levelSetIn(cell).tolerance();
    const auto holds = [&](Points points, double lowest, double highest) {
        return std::ranges::all_of(points, [&](const Point& point) {
            const Station foot = station(footOf(point));
            const double eta = (point - foot.at).dot(foot.normal);
            return std::abs((point - foot.at).dot(foot.tangent)) < slack && eta > lowest && eta < highest &&
                   std::abs(foot.curvature) * h <= 1 && 1 + foot.curvature * eta >= 0.25;
        });
    };
    const CellPieces& cut = geometry.cut(cell);
    return holds(geometry.mesh().corners(cell), -infinity, infinity) && holds(cut.interface().points, -slack, slack) &&
           holds(cut.pieces[Minus].points, -infinity, slack) && holds(cut.pieces[Plus].points, -slack, infinity);
}

} // namespace ifelab
