#include "core/solution/estimate.h"

#include "core/geometry/mesh_rule.h"
#include "core/problem/wall_tiles.h"
#include "core/space/local_function.h"

#include <cmath>

namespace ifelab {
namespace {

constexpr double usualOverestimate = 3;

/// Data need not be defined at points that the solve did not use.
Vector whereDefined(const Matrix& values) {
    return values.col(0).unaryExpr([](double value) { return std::isfinite(value) ? value : 0.0; });
}

/// Where one point serves for a whole cell, it does for a piece. Its centroid may lie beyond the interface, so this is
/// the nearest point of its rule.
void addMiddle(const Rule& piece, Rule& rule) {
    const Point centroid = piece.centroid();
    rule.add(std::ranges::min(piece.points, {}, [&](const Point& point) { return (point - centroid).squaredNorm(); }),
             piece.measure());
}

/// What a run of cells adds up to.
struct RunSums {
    double energy = 0; ///< of u_h, squared
    double mass = 0;   ///< the integral of beta u_h^2
    std::vector<std::pair<Id, double>> forEarlierCells;
};

/// The squared terms of the estimate. Each thread has its own, which keeps its memory from one face to the next.
class Residuals {
public:
    explicit Residuals(const Solution& solution, Id first = 0, Id last = 0)
        : solution_(solution), problem_(solution.model.problem()), space_(solution.space()),
          mesh_(solution.model.mesh()), curved_(solution.model.geometry()),
          followed_(mesh_.isSplit() ? *solution.discretisation.form.geometry : curved_), dimension_(mesh_.dimension()),
          twiceDegree_(2.0 * space_.degree), function_(space_, solution.values, first, last),
          faceWeights_(mesh_.period()) {
        const Method::Layout layout = solution.model.setup.settings.method->layout;
        isConforming_ = layout == Method::Layout::Nodal || layout == Method::Layout::Continuous;
    }

    /// The interface that the functions bend along: the true one, unless the mesh was split to fit its chords.
    const CutMesh& followed() const { return followed_; }

    /// Adds the terms of one side's pieces of some consecutive cells.
    void addPieces(Id first, Id last, Side side, const MeshRule& uncut, std::vector<double>& squares, RunSums& sums) {
        Rule rule;
        rule.reserve((last - first) * uncut.reference().points.size(), false);
        std::vector<Id> starts{0};
        for (Id cell = first; cell < last; ++cell) {
            if (curved_.isCut(cell) && dimension_ == 3 && uncut.reference().size() == 1)
                addMiddle(curved_.cut(cell).pieces[side], rule);
            else if (curved_.isCut(cell))
                rule.append(curved_.cut(cell).pieces[side]);
            else if (curved_.sideOf(cell) == side)
                uncut.addTo(rule, cell);
            starts.push_back(rule.size());
        }
        if (rule.empty())
            return;
        const Vector betas = problem_.beta[side](rule.points);
        Matrix jets(rule.size(), dimension_ + 1);
        Vector residuals = whereDefined(problem_.source[side].unchecked(rule.points, {}, starts));
        Vector sizes(rule.size());
        for (Id cell = first; cell < last; ++cell) {
            const Id start = starts[cell - first];
            const Id count = starts[cell - first + 1] - start;
            if (count == 0)
                continue;
            const Points points = Points(rule.points).subspan(start, count);
            function_.evaluate(cell, side, points, jets.middleRows(start, count));
            if (space_.monomials().degree() > 1)
                residuals.segment(start, count) +=
                    betas.segment(start, count).cwiseProduct(function_.laplacians(cell, side, points));
            sizes.segment(start, count).setConstant(mesh_.diameter(cell));
        }
        if (!problem_.beta[side].constant())
            residuals += betaSlopes(side, rule.points, jets, sizes);
        const auto weights = asVector(rule.weights).array();
        sums.energy += (weights * betas.array() * jets.rightCols(dimension_).rowwise().squaredNorm().array()).sum();
        sums.mass += (weights * betas.array() * jets.col(0).array().square()).sum();
        Eigen::ArrayXd stiffness = betas.array() * (twiceDegree_ / sizes.array()).square();
        if (!problem_.reaction[side].isZero()) {
            const Vector reactions = whereDefined(problem_.reaction[side].unchecked(rule.points));
            residuals -= reactions.cwiseProduct(jets.col(0));
            stiffness = stiffness.max(reactions.array());
        }
        const Vector terms = weights * residuals.array().square() / stiffness;
        for (Id cell = first; cell < last; ++cell)
            squares[cell] += terms.segment(starts[cell - first], starts[cell - first + 1] - starts[cell - first]).sum();
    }

    /// `other` is the cell beyond the face.
    double onFace(Id cell, int face, Id other) {
        if (other != none && !followed_.isCut(cell) && !followed_.isCut(other)) {
            if (followed_.sideOf(cell) != followed_.sideOf(other))
                return 0;
            const bool isContinuous = isConforming_ && space_.isStandard(cell) && space_.isStandard(other) &&
                                      mesh_.shape() == CellShape::Simplex;
            if (isContinuous && space_.reference().hasOnlyVertices)
                return acrossKink(cell, face, other);
            const Simplex simplex = mesh_.face(cell, face);
            // Between continuous polynomials only the slope jumps, which is of one degree less.
            const int count = space_.degree + (isContinuous ? 0 : 1);
            whole_.points.clear();
            whole_.weights.clear();
            whole_.addMapped(referenceRule(dimension_ - 1, count), simplex);
            return acrossFace({cell, other}, followed_.sideOf(cell), whole_, mesh_.outwardNormal(cell, face),
                              simplex.diameter());
        }
        // Inside the box the integrands are polynomials, and two digits will do. A wall's data may be anything.
        const int count = space_.degree + 1;
        const double diameter = mesh_.face(cell, face).diameter();
        double sum = 0;
        for (const Facet& facet : other == none
                                      ? followed_.facets(cell, face, count, wallTiles(problem_, mesh_, cell, face))
                                      : followed_.roughFacets(cell, face, space_.degree))
            if (facet.onBoundary())
                sum += onWall(mesh_.wallOf(cell, face), facet, diameter);
            else if (!facet.onInterface())
                sum += acrossFace(facet.cells, facet.sides[0], facet.rule, facet.rule.normals[0], diameter);
        return sum;
    }

    double onInterface(const Facet& facet) {
        const Rule& rule = facet.rule;
        const double length = std::max(mesh_.diameter(facet.cells[0]), mesh_.diameter(facet.cells[1])) / twiceDegree_;
        const auto datum = [&](const Field& jump, bool isGiven) -> Vector { // on a chord it need not vanish
            return isGiven || mesh_.isSplit() ? whereDefined(jump.unchecked(rule.points, rule.normals))
                                              : Vector::Zero(rule.size());
        };
        Eigen::ArrayXd value = -datum(problem_.valueJump, solution_.model.setup.needs.valueJump);
        Eigen::ArrayXd flux = -datum(problem_.fluxJump, solution_.model.setup.needs.fluxJump);
        PerSide<Eigen::ArrayXd> betas;
        PerSide<Eigen::ArrayXd> fluxes;
        for (const Side side : bothSides) {
            betas[side] = problem_.beta[side](rule.points);
            const Matrix& jets = jetsOn(side, facet.cells[side], side, rule.points);
            fluxes[side] = betas[side];
            for (Id i = 0; i < rule.size(); ++i)
                fluxes[side][i] *= jets.row(i).tail(dimension_).dot(rule.normals[i].head(dimension_));
            value += (side == Minus ? 1 : -1) * jets.col(0).array();
        }
        flux += fluxes[Minus] - fluxes[Plus];
        const Eigen::ArrayXd penalty = betas[Minus].min(betas[Plus]) / length;
        if (!problem_.resistance.isZero()) { // with the mean flux as the softer side has it, which is the more accurate
            const Eigen::ArrayXd resistance = whereDefined(problem_.resistance.unchecked(rule.points, rule.normals));
            const Eigen::ArrayXd mean =
                (fluxes[Minus] + fluxes[Plus]) / 2 + (betas[Plus] / (betas[Minus] + betas[Plus]) - 0.5) * flux;
            value = (value + resistance * mean) / (1 + penalty * resistance);
        }
        return (asVector(rule.weights).array() *
                (length * flux.square() / betas[Minus].max(betas[Plus]) + penalty * value.square()))
            .sum();
    }

    /// On a split mesh, the sliver between a chord and its arc has the other side's function. Its slope across the
    /// interface is out by the ratio of the betas, which is an error and no mere bound on one.
    double onSliver(Id cell) {
        const Side used = followed_.sideOf(cell);
        if (!mesh_.isSplit() || !curved_.has(cell, opposite(used)))
            return 0;
        const Rule rule = curved_.piece(cell, opposite(used), 1);
        const Matrix& jets = jetsOn(0, cell, used, rule.points);
        const Vector own = problem_.beta[opposite(used)](rule.points);
        const Vector theirs = whereDefined(problem_.beta[used].unchecked(rule.points));
        double sum = 0;
        for (Id i = 0; i < rule.size(); ++i) {
            const Point normal = curved_.levelSet().at(rule.points[i]).gradient.stableNormalized();
            sum += rule.weights[i] *
                   std::pow((theirs[i] - own[i]) * jets.row(i).tail(dimension_).dot(normal.head(dimension_)), 2) /
                   own[i];
        }
        return std::isfinite(sum) ? usualOverestimate * usualOverestimate * sum : 0;
    }

private:
    const Matrix& jetsOn(int slot, Id cell, Side side, Points points) {
        jets_[slot].resize(countOf(points), dimension_ + 1);
        function_.evaluate(cell, side, points, jets_[slot]);
        return jets_[slot];
    }

    /// grad beta . grad u_h, by a central difference along the latter.
    Vector betaSlopes(Side side, Points points, const Matrix& jets, const Vector& sizes) const {
        const Vector steps = 1e-4 * sizes;
        std::array<std::vector<Point>, 2> beside;
        for (Id i = 0; i < countOf(points); ++i) {
            Point step = Point::Zero();
            step.head(dimension_) = steps[i] * jets.row(i).tail(dimension_).stableNormalized();
            beside[0].emplace_back(points[i] + step);
            beside[1].emplace_back(points[i] - step);
        }
        return whereDefined(problem_.beta[side].unchecked(beside[0]) - problem_.beta[side].unchecked(beside[1]))
            .cwiseQuotient(2 * steps)
            .cwiseProduct(jets.rightCols(dimension_).rowwise().norm());
    }

    double betaOn(Side side, Points points) const {
        const Field& beta = problem_.beta[side];
        return beta.constant() ? *beta.constant()
                               : std::abs(whereDefined(beta.unchecked(points.subspan(points.size() / 2, 1)))[0]);
    }

    double acrossFace(const std::array<Id, 2>& cells, Side side, const Rule& rule, const Point& normal,
                      double diameter) {
        const double length = diameter / twiceDegree_;
        const Matrix& own = jetsOn(0, cells[0], side, rule.points);
        const Matrix& theirs = jetsOn(1, cells[1], side, rule.points);
        double sum = 0;
        for (Id i = 0; i < rule.size(); ++i) {
            const double value = own(i, 0) - theirs(i, 0);
            double slope = 0;
            for (int axis = 0; axis < dimension_; ++axis)
                slope += normal[axis] * (own(i, axis + 1) - theirs(i, axis + 1));
            sum += rule.weights[i] * (length * slope * slope + value * value / length);
        }
        return betaOn(side, rule.points) * sum;
    }

    /// The gradients of two linear functions that agree on a face differ only across it.
    double acrossKink(Id cell, int face, Id other) {
        const Side side = followed_.sideOf(cell);
        const std::optional<double> beta = problem_.beta[side].constant();
        return (beta ? *beta : betaOn(side, std::array{mesh_.face(cell, face).centroid()})) * weightOf(cell, face) *
               (linearGradient(cell) - linearGradient(other)).squaredNorm();
    }

    double weightOf(Id cell, int face) {
        double own = 0;
        double& weight = faceWeights_.empty() ? own : faceWeights_[cell % mesh_.period()][face];
        if (weight == 0) {
            const Simplex simplex = mesh_.face(cell, face);
            weight = simplex.diameter() / twiceDegree_ * simplex.measure();
        }
        return weight;
    }

    Point linearGradient(Id cell) {
        auto& [known, gradient] = gradients_[static_cast<std::size_t>(cell) % gradients_.size()];
        if (std::exchange(known, cell) != cell) {
            const std::span<const Id> dofs = space_.cellDofs[cell];
            const auto rise = [&](int k) { return solution_.values[dofs[k]] - solution_.values[dofs[0]]; };
            gradient = mesh_.part(cell).barycentricGradients().transpose() *
                       Point(rise(1), rise(2), dimension_ == 3 ? rise(3) : 0);
        }
        return gradient;
    }

    double onWall(int wall, const Facet& facet, double diameter) {
        const Rule& rule = facet.rule;
        const Side side = facet.sides[0];
        const double length = diameter / twiceDegree_;
        const Matrix& jets = jetsOn(0, facet.cells[0], side, rule.points);
        if (problem_.isDirichlet(wall))
            return betaOn(side, rule.points) / length *
                   (jets.col(0) - problem_.boundaryValues(side, rule.points)).cwiseAbs2().dot(asVector(rule.weights));
        const auto [transfer, inflow] = problem_.naturalCondition(wall, side, rule);
        const Vector fluxes =
            rule.normals[0][wall / 2] *
            jets.col(1 + wall / 2).cwiseProduct(whereDefined(problem_.beta[side].unchecked(rule.points)));
        const Eigen::ArrayXd misses = fluxes + transfer.cwiseProduct(jets.col(0)) - inflow;
        const double penalty = betaOn(side, rule.points) / length;
        return penalty * (asVector(rule.weights).array() * (misses / (penalty + transfer.array())).square()).sum();
    }

    const Solution& solution_;
    const Problem& problem_;
    const Space& space_;
    const Mesh& mesh_;
    const CutMesh& curved_;
    const CutMesh& followed_;
    int dimension_;
    double twiceDegree_;
    LocalFunction function_;
    bool isConforming_ = false;
    Rule whole_;
    std::array<Matrix, 2> jets_;
    std::vector<std::array<double, 4>> faceWeights_; ///< in one period of cells, or zero until they are needed
    struct LatestGradient {
        Id cell = none;
        Point gradient = Point::Zero();
    };
    std::array<LatestGradient, 128> gradients_;
};

/// Each face is taken from the later of its cells.
RunSums addRun(const Solution& solution, const MeshRule& uncut, Id first, Id last, std::vector<double>& squares) {
    const Mesh& mesh = solution.model.mesh();
    Residuals residuals(solution, first, last);
    RunSums sums;
    for (const Side side : bothSides)
        residuals.addPieces(first, last, side, uncut, squares, sums);
    for (Id cell = first; cell < last; ++cell) {
        squares[cell] += residuals.onSliver(cell);
        for (int face = 0; face < mesh.faceCount(cell); ++face) {
            const Id other = mesh.neighbour(cell, face);
            if (other > cell)
                continue;
            const double share = residuals.onFace(cell, face, other) / (other == none ? 1 : 2);
            squares[cell] += share;
            if (other >= first)
                squares[other] += share;
            else if (other != none)
                sums.forEarlierCells.emplace_back(other, share);
        }
    }
    return sums;
}

void addInterface(const Solution& solution, std::vector<double>& squares, const Control& control) {
    const std::vector<Facet>& facets = Residuals(solution).followed().interface();
    std::vector<double> terms(facets.size());
    forRuns(countOf(facets), grainFor(countOf(facets), 32), control, [&](Id first, Id last) {
        Residuals residuals(solution);
        for (Id k = first; k < last; ++k)
            terms[k] = residuals.onInterface(facets[k]);
    });
    for (std::size_t k = 0; k < facets.size(); ++k)
        for (const Id cell : facets[k].cells)
            squares[cell] += terms[k] / 2;
}

} // namespace

Estimate estimateOf(const Solution& solution, const Control& control) {
    const Mesh& mesh = solution.model.mesh();
    // The residual is led by terms of degree p - 1. The next ones matter only on coarse meshes.
    const MeshRule uncut(mesh, solution.space().monomials().degree() + (mesh.cellCount() < 5000 ? 1 : 0));
    const Id grain = grainFor(mesh.cellCount(), std::clamp(2048 / uncut.reference().size(), 4, 256));
    std::vector<double> squares(mesh.cellCount());
    std::vector<RunSums> runs(runCount(mesh.cellCount(), grain));
    forRuns(mesh.cellCount(), grain, control,
            [&](Id first, Id last) { runs[first / grain] = addRun(solution, uncut, first, last, squares); });
    RunSums total;
    for (const RunSums& run : runs) {
        total.energy += run.energy;
        total.mass += run.mass;
        for (const auto& [cell, share] : run.forEarlierCells)
            squares[cell] += share;
    }
    addInterface(solution, squares, control);

    const double energy = std::sqrt(asVector(squares).sum()) / usualOverestimate;
    // A constant has no energy, and its estimate is rounding.
    const double norm =
        std::max(std::sqrt(total.energy), 1e-5 * std::sqrt(total.mass) / solution.model.problem().box.longestSide());
    for (double& square : squares)
        square = std::sqrt(square) / usualOverestimate;
    return {{energy, energy == 0 ? 0 : energy / std::max(norm, energy / 10)}, std::move(squares)};
}

} // namespace ifelab
