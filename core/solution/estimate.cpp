#include "core/solution/estimate.h"

#include "core/geometry/mesh_rule.h"
#include "core/problem/wall_tiles.h"
#include "core/solution/hidden_errors.h"
#include "core/solution/traces.h"

#include "core/solution/thin_pieces.h"
#include <cmath>

namespace ifelab {
namespace {

constexpr double usualOverestimate = 3;

/// Returns a rule of one point for a piece, for use where one point serves a whole cell. The centroid may lie beyond
/// the interface, so the point is the nearest one of the piece's own rule.
Rule middleOf(const Rule& piece) {
    const Point centroid = piece.centroid();
    return {{std::ranges::min(piece.points, {}, [&](const Point& point) { return (point - centroid).squaredNorm(); })},
            {piece.measure()},
            {}};
}

/// The weight of a cell's squares, which tames the infinite energy at a jump of the walls' values.
double weightNearJumps(const Model& model, Id cell) {
    if (model.wallJumps.places.empty())
        return 1;
    const Point centroid = model.mesh().centroid(cell);
    double nearest = infinity;
    for (const Point& place : model.wallJumps.places)
        nearest = std::min(nearest, (place - centroid).squaredNorm());
    return std::min(1.0, nearest * std::pow(8 / model.problem().box.longestSide(), 2));
}

/// The weight that the norm of a run in time gives to the squared values.
Eigen::ArrayXd weightOfValues(const Problem& problem, const PieceBatch& pieces) {
    const Points points = pieces.rule.points;
    return (problem.materials[pieces.side].capacity()(points).array() / problem.time)
        .min(problem.materials[pieces.side].conductivity()(points).array() / std::pow(problem.box.longestSide(), 2));
}

double betweenPieces(const Solution& solution, const Facet& facet) {
    const InterfaceTraces traces(solution, facet);
    const auto& [minus, plus] = traces.sides;
    const Eigen::ArrayXd flux = minus.flux - plus.flux - traces.fluxDatum;
    const Eigen::ArrayXd value =
        (traces.jump + traces.resistance * traces.flux) / (1 + traces.penalty * traces.resistance);
    const bool isFree = solution.space().isFree(facet.cells[0]) || solution.space().isFree(facet.cells[1]);
    const double longer = std::max(minus.length, plus.length);
    return whereDefined(
               flux.square() /
                   (minus.beta / (isFree ? minus.length : longer)).max(plus.beta / (isFree ? plus.length : longer)) +
               traces.penalty * value.square())
        .dot(asVector(facet.rule.weights));
}

/// `wall` may be the number of a void's surface.
double onWall(const Solution& solution, int wall, const Facet& facet, double diameter) {
    const Problem& problem = solution.model.problem();
    Facet read = facet;
    read.cells[0] = solution.space().cellToRead(facet.cells[0], facet.sides[0]);
    const Trace trace(solution, read, 0);
    const double length =
        solution.space().isFree(facet.cells[0]) ? trace.length : diameter / (2 * solution.space().degree);
    const auto weights = asVector(facet.rule.weights);
    const Eigen::ArrayXd penalty = trace.beta.abs() / length;
    if (problem.isDirichlet(wall))
        return Vector(penalty.max(penaltyOfFreePieces(solution, facet, std::span(&trace, 1))) *
                      (trace.value - problem.givenValuesOn(facet).array()).square())
            .dot(weights);
    const auto [transfer, inflow] = problem.naturalCondition(wall, facet.sides[0], facet.rule);
    const Eigen::ArrayXd misses = trace.flux + transfer.array() * trace.value - inflow.array();
    return whereDefined(penalty * (misses / (penalty + transfer.array())).square()).dot(weights);
}

/// What a run of cells adds up to.
struct RunSums {
    double energy = 0; ///< of u_h, squared
    double change = 0; ///< the weighted integral of (u_h - u(0))^2
    double mass = 0;   ///< the integral of beta u_h^2
    std::vector<std::pair<Id, double>> forEarlierCells;
};

/// The squared terms of the estimate. Each thread has its own, which keeps its memory from one face to the next.
class Residuals {
public:
    explicit Residuals(const Solution& solution)
        : solution_(solution), problem_(solution.model.problem()), space_(solution.space()),
          mesh_(solution.model.mesh()), curved_(solution.model.geometry()),
          followed_(mesh_.isSplit() ? *solution.discretisation.form.geometry : curved_), dimension_(mesh_.dimension()),
          twiceDegree_(2.0 * space_.degree) {
        const Method::Layout layout = solution.model.setup.settings.method->layout;
        isConforming_ = layout == Method::Layout::Nodal || layout == Method::Layout::Continuous;
    }

    /// The interface that the functions bend along: the true one, unless the mesh was split to fit its chords.
    const CutMesh& followed() const { return followed_; }

    /// Adds the terms of one side's pieces of some consecutive cells.
    void addPieces(Id first, Id last, Side side, const MeshRule& uncut, const Transient* transient,
                   std::vector<double>& squares, RunSums& sums) {
        const PieceBatch pieces = piecesOf(first, last, side, uncut);
        const Rule& rule = pieces.rule;
        if (rule.empty())
            return;

        const Material& material = problem_.materials[side];
        const Field& beta = material.conductivity();
        const Matrix jets = jetsOn(space_, solution_.values, pieces);
        Vector laplacians = Vector::Zero(rule.size());
        Vector sizes(rule.size());
        for (Id k = 0; k < countOf(pieces.cells); ++k) {
            if (space_.monomials().degree() > 1)
                pieces.rowsOf(k, laplacians) =
                    space_.laplacians(solution_.values, pieces.cells[k], pieces.pieces[k], pieces.pointsOf(k));
            pieces.rowsOf(k, sizes).setConstant(residualSizeOf(solution_, pieces.cells[k], pieces.pieces[k]));
        }
        const auto weights = asVector(rule.weights).array();
        const Eigen::ArrayXd energies = weights * material.energyDensity(rule.points, jets, jets).array();
        sums.mass += (weights * beta(rule.points).array() * jets.col(0).array().square()).sum();
        Eigen::ArrayXd residuals = material.residual(rule.points, jets, laplacians, sizes);
        if (transient != nullptr) {
            residuals -= material.capacity()(rule.points).array() * transient->rate(pieces).array();
            sums.change +=
                (weights * weightOfValues(problem_, pieces) * transient->change(pieces).array().square()).sum();
        }
        const Vector stiffness = material.stiffnessOfDisturbance(rule.points, (twiceDegree_ / sizes.array()).square(),
                                                                 transient != nullptr ? 1 / problem_.time : 0);
        const Eigen::ArrayXd terms = weights * residuals.square() / stiffness.array();
        const bool mayHideFeature = !beta.constant() && beta.steepnessOver(problem_.box) != Steepness::Gentle;
        for (Id k = 0; k < countOf(pieces.cells); ++k) {
            const Id cell = pieces.cells[k];
            const double energy = pieces.rowsOf(k, energies).sum();
            sums.energy += weightNearJumps(solution_.model, cell) * energy;
            squares[cell] +=
                pieces.rowsOf(k, terms).sum() + (mayHideFeature ? hiddenContrast(beta, curved_, cell) * energy : 0);
            if (space_.isFree(cell))
                squares[cell] += imbalanceAlong(solution_, cell, pieces.pieces[k], pieces.pointsOf(k),
                                                pieces.rowsOf(k, weights) * pieces.rowsOf(k, residuals));
        }
    }

    /// `other` is the cell beyond the face.
    double onFace(Id cell, int face, Id other) {
        if (followed_.isVoid(cell) || (other != none && followed_.isVoid(other)))
            return 0;
        const auto isNearSeam = [&](Id each) {
            return problem_.partition->hasSeams() && std::ranges::binary_search(followed_.nearCells(), each);
        };
        const bool isIntricate = space_.isFree(cell) || space_.isFree(other) || (isNearSeam(cell) && isNearSeam(other));
        if (other != none && !followed_.isCut(cell) && !followed_.isCut(other) && !isIntricate) {
            if (followed_.sideOf(cell) != followed_.sideOf(other))
                return 0;
            const bool isContinuous = isConforming_ && space_.isStandard(cell) && space_.isStandard(other) &&
                                      mesh_.shape() == CellShape::Simplex;
            const Simplex simplex = mesh_.face(cell, face);
            // Between continuous polynomials only the slope jumps, which is of one degree less.
            const int count = space_.degree + (isContinuous ? 0 : 1);
            whole_.points.clear();
            whole_.weights.clear();
            whole_.addMapped(referenceRule(dimension_ - 1, count), simplex);
            return acrossFace({cell, other}, {followed_.onlyPieceOf(cell), followed_.onlyPieceOf(cell)},
                              followed_.sideOf(cell), whole_, mesh_.outwardNormal(cell, face), simplex.diameter());
        }
        // Inside the box the integrands are polynomials, and two digits will do. A wall's data may be anything.
        const int count = space_.degree + 1;
        const double diameter = mesh_.face(cell, face).diameter();
        double sum = 0;
        for (const Facet& facet : other == none || isIntricate
                                      ? followed_.facets(cell, face, count, wallTiles(problem_, mesh_, cell, face))
                                      : followed_.roughFacets(cell, face, space_.degree))
            if (facet.onBoundary())
                sum += onWall(solution_, mesh_.wallOf(cell, face), facet, diameter);
            else if (!facet.onInterface())
                sum += isIntricate ? betweenPieces(solution_, facet)
                                   : acrossFace(facet.cells, facet.pieces, facet.sides[0], facet.rule,
                                                facet.rule.normals[0], diameter);
        return sum;
    }

private:
    PieceBatch piecesOf(Id first, Id last, Side side, const MeshRule& uncut) const {
        const DataRules* fine = solution_.discretisation.equation.rules[side].get();
        PieceBatch pieces{.side = side, .reference = &uncut.reference()};
        pieces.reserve(last - first, uncut);
        for (Id cell = first; cell < last; ++cell) {
            curved_.forPieces(cell, [&](int piece, Side own) {
                if (own != side)
                    return;
                if (dimension_ == 3 && uncut.reference().size() == 1 && curved_.isCut(cell) && !space_.isFree(cell) &&
                    fine->of(cell, piece) == nullptr)
                    pieces.add(cell, piece, middleOf(curved_.cut(cell).pieces[piece]));
                else
                    pieces.add(curved_, cell, piece, uncut, fine);
            });
        }
        return pieces;
    }

    const Matrix& jetsInSlot(int slot, Id cell, int piece, Side side, Points points) {
        jets_[slot].resize(countOf(points), dimension_ + 1);
        space_.evaluate(solution_.values, space_.cellToRead(cell, side), piece, points, jets_[slot]);
        return jets_[slot];
    }

    double betaOn(Side side, Points points) const {
        const Field& beta = problem_.materials[side].conductivity();
        return beta.constant() ? *beta.constant()
                               : std::abs(whereDefined(beta.unchecked(points.subspan(points.size() / 2, 1)))[0]);
    }

    double acrossFace(const std::array<Id, 2>& cells, const std::array<int, 2>& pieces, Side side, const Rule& rule,
                      const Point& normal, double diameter) {
        const double length = diameter / twiceDegree_;
        const Matrix& own = jetsInSlot(0, cells[0], pieces[0], side, rule.points);
        const Matrix& theirs = jetsInSlot(1, cells[1], pieces[1], side, rule.points);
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

    const Solution& solution_;
    const Problem& problem_;
    const Space& space_;
    const Mesh& mesh_;
    const CutMesh& curved_;
    const CutMesh& followed_;
    int dimension_;
    double twiceDegree_;
    bool isConforming_ = false;
    Rule whole_;
    std::array<Matrix, 2> jets_;
};

/// Each face is taken from the later of its cells.
RunSums addRun(const Solution& solution, const MeshRule& uncut, const Transient* transient, Id first, Id last,
               std::vector<double>& squares) {
    const Mesh& mesh = solution.model.mesh();
    Residuals residuals(solution);
    RunSums sums;
    for (const Side side : solution.model.geometry().sidesAmong(first, last))
        residuals.addPieces(first, last, side, uncut, transient, squares, sums);
    for (Id cell = first; cell < last; ++cell) {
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
    forEach(countOf(facets), grainFor(countOf(facets), 32), control,
            [&](Id k) { terms[k] = betweenPieces(solution, facets[k]); });
    for (std::size_t k = 0; k < facets.size(); ++k)
        for (const Id cell : facets[k].cells)
            squares[cell] += terms[k] / 2;
    for (const Facet& facet : solution.model.geometry().surfaces())
        squares[facet.cells[0]] +=
            onWall(solution, surfaceNumberOf(facet.sides[1]), facet, solution.model.mesh().diameter(facet.cells[0]));
}

} // namespace

void Estimate::scale(double by) {
    factor *= by;
    ofMesh *= by;
    for (double& each : perCell)
        each *= by;
    addUp();
}

void Estimate::addUp() {
    energy = std::hypot(ofMesh, time);
    relative = energy == 0 ? 0 : energy / std::max(norm, energy / 10);
}

Estimate estimateOf(const Solution& solution, const Control& control, const Transient* transient) {
    const Mesh& mesh = solution.model.mesh();
    // The residual is led by terms of degree p - 1. The next ones matter only on coarse meshes.
    const MeshRule uncut(mesh, solution.space().monomials().degree() + (mesh.cellCount() < 5000 ? 1 : 0));
    const Id grain = grainFor(mesh.cellCount(), std::clamp(2048 / uncut.reference().size(), 4, 256));
    std::vector<double> squares(mesh.cellCount());
    std::vector<RunSums> runs(runCount(mesh.cellCount(), grain));
    forRuns(mesh.cellCount(), grain, control,
            [&](Id first, Id last) { runs[first / grain] = addRun(solution, uncut, transient, first, last, squares); });
    RunSums total;
    for (const RunSums& run : runs) {
        total.energy += run.energy;
        total.change += run.change;
        total.mass += run.mass;
        for (const auto& [cell, share] : run.forEarlierCells)
            squares[cell] += share;
    }
    addInterface(solution, squares, control);

    for (double& square : squares)
        square /= usualOverestimate * usualOverestimate;
    addBridgedLayers(solution, squares);
    addUnfittedFeatures(solution, squares);
    forEach(mesh.cellCount(), 4096, control,
            [&](Id cell) { squares[cell] = std::sqrt(weightNearJumps(solution.model, cell) * squares[cell]); });

    Estimate estimate;
    estimate.perCell = std::move(squares);
    estimate.ofMesh = asVector(estimate.perCell).norm();
    // A constant has no energy, and its estimate is rounding, which is then measured against the constant itself. Any
    // other solution must be measured by its energy alone, or an offset would hide its error.
    const double level = std::sqrt(total.mass) / solution.model.problem().box.longestSide();
    const double norm = std::sqrt(total.energy + total.change);
    estimate.norm = norm > 1e-9 * level ? norm : 1e-5 * level;
    estimate.energyNorm = std::sqrt(total.energy);
    estimate.addUp();
    return estimate;
}

Distance distanceBetween(const Solution& solution, const Solution& other, const Control& control) {
    const Model& model = solution.model;
    const Problem& problem = model.problem();
    const bool isOnSameMesh = &model.mesh() == &other.model.mesh();
    const auto densities = [&](const PieceBatch& pieces) -> Matrix {
        const Side side = pieces.side;
        PieceBatch inOther = pieces;
        for (Id k = 0; k < countOf(pieces.cells) && (!isOnSameMesh || &model.geometry() != &other.model.geometry());
             ++k) {

            const Points points = pieces.pointsOf(k);
            const auto [cell, piece] = other.model.geometry().locate(
                side, model.geometry().grouping() == Grouping::Connected ? points[points.size() / 2]
                                                                         : model.mesh().centroid(pieces.cells[k]));
            inOther.cells[k] = other.model.geometry().isVoid(cell) ? none : cell;
            inOther.pieces[k] = other.model.geometry().has(cell, side) ? piece : side;
        }
        if (std::ranges::count(inOther.cells, none) > 0) // rounding has lost a sliver of the body
            return Matrix::Zero(pieces.rule.size(), 2);
        const Matrix jets =
            jetsOn(solution.space(), solution.values, pieces) - jetsOn(other.space(), other.values, inOther);
        Matrix squares = Matrix::Zero(jets.rows(), 2);
        squares.col(0) = problem.materials[side].energyDensity(pieces.rule.points, jets, jets);
        for (Id k = 0; k < countOf(pieces.cells); ++k)
            pieces.rowsOf(k, squares) *= weightNearJumps(model, pieces.cells[k]);
        if (!problem.isSteady())
            squares.col(1) = weightOfValues(problem, pieces) * jets.col(0).array().square();
        return squares;
    };
    const Vector sums = integralsOf(solution.discretisation, 2, densities, control);
    return {std::sqrt(sums[0]), std::sqrt(sums[1])};
}

} // namespace ifelab
