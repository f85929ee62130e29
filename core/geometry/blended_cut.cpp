#include "core/geometry/blended_cut.h"

#include "core/geometry/moment_fitting.h"
#include "core/geometry/roots.h"

#include <bit>

namespace ifelab {
namespace {

/// A point of the image of the unit square, and its derivatives along u and v.
struct SheetPoint {
    Point at;
    Point alongU;
    Point alongV;
};

/// Corner i + 2j of the square lies at (u, v) = (i, j).
SheetPoint bilinearIn(const std::array<Point, 4>& corners, double u, double v) {
    const Point twist = corners[3] - corners[2] - (corners[1] - corners[0]);
    const Point alongU = corners[1] - corners[0] + v * twist;
    return {corners[0] + u * alongU + v * (corners[2] - corners[0]), alongU, corners[2] - corners[0] + u * twist};
}

/// The sides of the square, by their corners: v = 0, v = 1, u = 0 and u = 1.
constexpr std::array<std::array<int, 2>, 4> squareSides{{{0, 1}, {2, 3}, {0, 2}, {1, 3}}};

/// Builds the rules of one tetrahedron in steps, each of which returns whether it succeeded.
class Blender {
public:
    Blender(const LevelSet& levelSet, const TetrahedronBounds& bounds, const Accuracy& accuracy)
        : levelSet_(levelSet), bounds_(bounds), accuracy_(accuracy), alongSheet_(referenceRule(1, accuracy.alongSheet)),
          toReference_(bounds.tetrahedron().barycentricGradients()) {
        const std::size_t most = alongSheet_.points.size() * std::max(4, alongSheet_.size());
        points_.reserve(most);
        directions_.reserve(most);
        sheet_.reserve(most);
        interface_.reserve(most, true);
    }

    bool addTo(Cut& cut) {
        if (!findCorners() || !findArcs() || !findSheet() ||
            !sweepPieces(referenceRule(1, std::max(3, accuracy_.along))) ||
            !fitQuadraticMoments(tetrahedron(), pieces_))
            return false;
        cut.interface.append(interface_);
        for (const Side side : bothSides)
            cut.pieces[side].append(pieces_[side]);
        return true;
    }

private:
    const Simplex& tetrahedron() const { return bounds_.tetrahedron(); }
    double node(int k) const { return alongSheet_.points[k].x(); }
    Point referenceOf(const Point& point) const { return toReference_ * (point - tetrahedron().corners[0]); }
    Point gradientAt(Id k) const { return jets_.row(k).tail<3>(); }

    static CornerSet edgeOf(int a, int b) { return CornerSet().set(a).set(b); }

    /// Whether an edge is crossed once if its ends differ in sign, and otherwise not at all.
    bool isCrossedAsItsEndsShow(int a, int b) const {
        const int rise = bounds_.atCorner(b).sign - bounds_.atCorner(a).sign;
        return (rise == 0 ? bounds_.keepsSign(edgeOf(a, b))
                          : bounds_.rises(rise * tetrahedron().edge(a, b), edgeOf(a, b))) ||
               countOf(signStretches(levelSet_, tetrahedron().corners[a], tetrahedron().corners[b])) ==
                   (rise == 0 ? 1 : 2);
    }

    /// The unit normal of the face opposite a corner.
    Point faceNormal(int opposite) const {
        return (opposite == 0 ? Point(toReference_.colwise().sum()) : Point(toReference_.row(opposite - 1)))
            .normalized();
    }

    static Point within(const Point& faceNormal, const Point& vector) {
        return vector - vector.dot(faceNormal) * faceNormal;
    }

    bool isNearlyAlong(const Point& unit, const Point& gradient) const {
        const Point scaled = gradient / std::abs(gradient.dot(unit));
        return (scaled - unit).squaredNorm() <= accuracy_.bend * accuracy_.bend;
    }

    /// Whether the interface misses a face whose edges it misses. It could only form a closed curve there, round an
    /// extremum of the level set.
    bool isFaceClear(int opposite) const {
        const CornerSet face = CornerSet().set().reset(opposite);
        Point sum = Point::Zero();
        for (int k = 0; k < 4; ++k)
            if (face[k])
                sum += bounds_.atCorner(k).gradient;
        return bounds_.keepsSign(face) || bounds_.rises(within(faceNormal(opposite), sum).stableNormalized(), face);
    }

    /// Finds the sheet's corners on the crossed edges. A triangular sheet has its last corner twice.
    bool findCorners() {
        PerSide<std::array<int, 4>> own{};
        PerSide<int> counts{};
        for (int k = 0; k < 4; ++k) {
            const Side side = sideOfSign(bounds_.atCorner(k).sign);
            own[side][counts[side]++] = k;
        }
        if (counts[Minus] == 0 || counts[Plus] == 0)
            return false;
        for (int k = 0; k < 4; ++k)
            for (int j = 0; j < k; ++j)
                if (!isCrossedAsItsEndsShow(j, k))
                    return false;
        if (counts[Minus] != 2 && !isFaceClear(own[counts[Minus] == 1 ? Minus : Plus][0]))
            return false;
        for (int k = 0; k < 4; ++k) {
            for (const Side side : bothSides) {
                ends_[k][side] = own[side][counts[side] != 2 ? std::min(k, counts[side] - 1)
                                           : side == Minus   ? k % 2
                                                             : k / 2];
                behind_[side][k] = tetrahedron().corners[ends_[k][side]];
            }
            const Root root = findRoot(levelSet_, behind_[Minus][k], behind_[Plus][k],
                                       bounds_.atCorner(ends_[k][Minus]), bounds_.atCorner(ends_[k][Plus]));
            corners_[k] = behind_[Minus][k] + root.t * (behind_[Plus][k] - behind_[Minus][k]);
            normals_[k] = root.sample.gradient.stableNormalized();
        }
        return true;
    }

    /// Moves each of points_ along its direction onto the interface, and leaves the level set's jets there.
    bool slide() {
        shifts_.assign(points_.size(), 0.0);
        for (int iteration = 0; iteration < 8; ++iteration) {
            jets_ = levelSet_.jetsAt(points_);
            bool hasArrived = true;
            for (Id k = 0; k < countOf(points_); ++k) {
                const double step = -jets_(k, 0) / gradientAt(k).dot(directions_[k]);
                shifts_[k] += step;
                points_[k] += step * directions_[k];
                hasArrived = hasArrived && std::abs(step) <= levelSet_.tolerance();
            }
            const double margin = levelSet_.tolerance() * toReference_.cwiseAbs().sum();
            if (hasArrived)
                return std::ranges::all_of(points_, [&](const Point& point) {
                    const Point reference = referenceOf(point);
                    return reference.minCoeff() >= -margin && reference.sum() <= 1 + margin;
                });
            if (!asVector(shifts_).allFinite())
                break;
        }
        return false;
    }

    /// Finds the sheet's sides. If the level set rises in one direction all over a face, the arc there is a graph over
    /// its chord.
    bool findArcs() {
        const int count = alongSheet_.size();
        std::array<std::optional<Point>, 4> faceNormals;
        for (int side = 0; side < 4; ++side) {
            const auto [a, b] = squareSides[side];
            const CornerSet face = edgeOf(ends_[a][Minus], ends_[a][Plus]) | edgeOf(ends_[b][Minus], ends_[b][Plus]);
            if (face.count() < 3)
                continue;
            const Point normal = faceNormals[side].emplace(faceNormal(std::countr_one(face.to_ulong())));
            const Point atA = within(normal, normals_[a]).normalized();
            const Point across = (atA + within(normal, normals_[b]).normalized()).normalized();
            if (!isNearlyAlong(across, atA) || !bounds_.rises(across, face))
                return false;
            for (int i = 0; i < count; ++i)
                points_.emplace_back(corners_[a] + node(i) * (corners_[b] - corners_[a]));
            directions_.resize(points_.size(), across);
        }
        if (!slide())
            return false;
        for (int side = 0, k = 0; side < 4; ++side) {
            const std::optional<Point>& normal = faceNormals[side];
            const Point chord = corners_[squareSides[side][1]] - corners_[squareSides[side][0]];
            arcs_[side].assign(count, {Point::Zero(), Point::Zero()});
            for (int i = 0; normal && i < count; ++i, ++k) {
                const Point gradient = gradientAt(k);
                if (!isNearlyAlong(directions_[k], within(*normal, gradient)))
                    return false;
                arcs_[side][i] = {shifts_[k] * directions_[k],
                                  -gradient.dot(chord) / gradient.dot(directions_[k]) * directions_[k]};
            }
        }
        return true;
    }

    /// Finds the rule on the interface, by sliding the Coons patch of the four arcs onto it.
    bool findSheet() {
        const int count = alongSheet_.size();
        const Point up = (normals_[0] + normals_[1] + normals_[2] + normals_[3]).normalized();
        if (!bounds_.rises(up))
            return false;
        points_.clear();
        for (int j = 0; j < count; ++j) {
            for (int i = 0; i < count; ++i) {
                const double u = node(i);
                const double v = node(j);
                const std::array arcs{arcs_[0][i], arcs_[1][i], arcs_[2][j], arcs_[3][j]};
                SheetPoint& point = sheet_.emplace_back(bilinearIn(corners_, u, v));
                point.alongU += (1 - v) * arcs[0].slope + v * arcs[1].slope + arcs[3].offset - arcs[2].offset;
                point.alongV += (1 - u) * arcs[2].slope + u * arcs[3].slope + arcs[1].offset - arcs[0].offset;
                points_.emplace_back(point.at + (1 - v) * arcs[0].offset + v * arcs[1].offset +
                                     (1 - u) * arcs[2].offset + u * arcs[3].offset);
            }
        }
        directions_.assign(points_.size(), up);
        if (!slide())
            return false;
        orientation_ = std::copysign(1.0, cross(sheet_[0].alongU, sheet_[0].alongV).dot(up));
        for (Id k = 0; k < countOf(sheet_); ++k) {
            const Point gradient = gradientAt(k) / gradientAt(k).dot(up);
            SheetPoint& point = sheet_[k];
            point = {points_[k], point.alongU - gradient.dot(point.alongU) * up,
                     point.alongV - gradient.dot(point.alongV) * up};
            const Point normal = gradient.normalized();
            const double area = orientation_ * cross(point.alongU, point.alongV).dot(normal);
            if (!(area > 0) || !isNearlyAlong(up, gradientAt(k)))
                return false;
            interface_.add(point.at, area * weightInSquare(k), normal);
        }
        return true;
    }

    double weightInSquare(Id k) const {
        return alongSheet_.weights[k % alongSheet_.size()] * alongSheet_.weights[k / alongSheet_.size()];
    }

    bool sweepPieces(const Rule& alongLines) {
        for (const Side side : bothSides) {
            const double sign = side == Minus ? -1 : 1;
            Rule& piece = pieces_[side];
            piece.points.resize(sheet_.size() * alongLines.size());
            piece.weights.resize(piece.points.size());
            for (Id k = 0, next = 0; k < countOf(sheet_); ++k) {
                const SheetPoint& from = sheet_[k];
                const SheetPoint to =
                    bilinearIn(behind_[side], node(k % alongSheet_.size()), node(k / alongSheet_.size()));
                const Point line = to.at - from.at;
                const double factor = sign * orientation_ * weightInSquare(k);
                const double first = factor * cross(from.alongU, from.alongV).dot(line);
                const double mixed = factor * (cross(from.alongU, to.alongV) + cross(to.alongU, from.alongV)).dot(line);
                const double last = factor * cross(to.alongU, to.alongV).dot(line);
                for (Id i = 0; i < alongLines.size(); ++i, ++next) {
                    const double t = alongLines.points[i].x();
                    piece.points[next] = from.at + t * line;
                    piece.weights[next] =
                        alongLines.weights[i] * ((1 - t) * ((1 - t) * first + t * mixed) + t * t * last);
                }
            }
            const Matrix values = levelSet_.valuesAt(piece.points);
            for (Id k = 0; k < piece.size(); ++k)
                if (!(piece.weights[k] > 0) || std::isnan(values(k, 0)) ||
                    (sign * values(k, 0) < 0 && sign * levelSet_.at(piece.points[k]).sign < 0))
                    return false;
        }
        return true;
    }

    /// The offset of an arc from its chord, and the derivative of that offset.
    struct ArcOffset {
        Point offset;
        Point slope;
    };

    const LevelSet& levelSet_;
    const TetrahedronBounds& bounds_;
    const Accuracy& accuracy_;
    const Rule& alongSheet_;
    Eigen::Matrix3d toReference_;

    // For each corner of the sheet: the ends of its edge, by number and by place, its own place and its normal.
    std::array<PerSide<int>, 4> ends_{};
    PerSide<std::array<Point, 4>> behind_{};
    std::array<Point, 4> corners_{};
    std::array<Point, 4> normals_{};

    std::array<std::vector<ArcOffset>, 4> arcs_; ///< at the nodes of each side
    std::vector<SheetPoint> sheet_;
    double orientation_ = 1; ///< 1 if u, v and the direction towards plus are right-handed, and otherwise -1
    Rule interface_;
    PerSide<Rule> pieces_;

    // The arguments and the results of slide.
    std::vector<Point> points_;
    std::vector<Point> directions_;
    std::vector<double> shifts_;
    Matrix jets_;
};

} // namespace

bool cutByBlending(const LevelSet& levelSet, const TetrahedronBounds& bounds, const Accuracy& accuracy, Cut& cut) {
    return Blender(levelSet, bounds, accuracy).addTo(cut);
}

} // namespace ifelab
