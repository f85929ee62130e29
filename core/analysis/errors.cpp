#include "core/analysis/errors.h"

#include "core/assembly/integrals.h"

namespace ifelab {
namespace {

/// Squares and maxima over some cells.
struct Sums {
    double l2 = 0;
    double h1 = 0;
    double energy = 0;
    double max = 0;
    double maxNodal = 0;
    double maxGradient = 0;

    void add(const Sums& other) {
        l2 += other.l2;
        h1 += other.h1;
        energy += other.energy;
        max = std::max(max, other.max);
        maxNodal = std::max(maxNodal, other.maxNodal);
        maxGradient = std::max(maxGradient, other.maxGradient);
    }
};

/// Returns the vertices of the batch's cells that lie on its side, cell by cell.
PieceBatch verticesOf(const CutMesh& geometry, const PieceBatch& pieces) {
    const Mesh& mesh = geometry.mesh();
    PieceBatch vertices{pieces.side, pieces.cells, pieces.pieces};
    for (Id k = 0; k < countOf(pieces.cells); ++k) {
        for (const Id vertex : mesh.verticesOf(pieces.cells[k]))
            if (geometry.pieceAt(pieces.cells[k], mesh.vertices()[vertex]) == pieces.pieces[k] &&
                (!geometry.isCut(pieces.cells[k]) || geometry.partition().isSingle() ||
                 geometry.partition().sideAt(mesh.vertices()[vertex]) == pieces.side))
                vertices.rule.add(mesh.vertices()[vertex], 0);
        vertices.starts.push_back(vertices.rule.size());
    }
    return vertices;
}

Vector slopesSquared(const Matrix& jets) {
    Vector sum = jets.col(1).cwiseAbs2() + jets.col(2).cwiseAbs2();
    if (jets.cols() > 3)
        sum += jets.col(3).cwiseAbs2();
    return sum;
}

Sums measure(const Solution& solution, const ReferenceSolution& reference, const PieceBatch& pieces,
             std::vector<float>& perCell) {
    const Side side = pieces.side;
    const Matrix error = jetsOn(solution.space(), solution.values, pieces) - reference.jets(side, pieces.rule.points);
    const auto weights = asVector(pieces.rule.weights);
    const Vector squares = error.col(0).cwiseAbs2().cwiseProduct(weights);
    const Vector slopes = slopesSquared(error);
    Sums sums{.l2 = squares.sum(),
              .h1 = slopes.dot(weights),
              .energy =
                  solution.model.problem().materials[side].energyDensity(pieces.rule.points, error, error).dot(weights),
              .max = error.col(0).cwiseAbs().maxCoeff(),
              .maxGradient = slopes.maxCoeff()};
    for (Id k = 0; k < countOf(pieces.cells); ++k) {
        const double before = perCell[pieces.cells[k]];
        perCell[pieces.cells[k]] = static_cast<float>(std::sqrt(before * before + pieces.rowsOf(k, squares).sum()));
    }
    const PieceBatch vertices = verticesOf(solution.model.geometry(), pieces);
    const Matrix atVertices =
        jetsOn(solution.space(), solution.values, vertices) - reference.uncheckedJets(side, vertices.rule.points);
    const Vector vertexSlopes = slopesSquared(atVertices);
    for (Id i = 0; i < atVertices.rows(); ++i) {
        if (!std::isfinite(atVertices(i, 0)))
            reference.jets(side, Points(vertices.rule.points).subspan(i, 1)); // throws, and says where
        sums.maxNodal = std::max(sums.maxNodal, std::abs(atVertices(i, 0)));
        if (std::isfinite(vertexSlopes[i]))
            sums.maxGradient = std::max(sums.maxGradient, vertexSlopes[i]);
    }
    return sums;
}

} // namespace

Errors measureErrors(const Solution& solution, const ReferenceSolution& reference, const Control& control) {
    const Id cells = solution.model.mesh().cellCount();
    // The squared error is led by terms of degree 2p + 2. The next ones matter only on coarse meshes.
    const int count =
        solution.space().degree +
        (solution.model.scene.mesh.squares() < 24 && cells < 2500 && solution.model.mesh().dimension() == 2 ? 3 : 2);
    const MeshRule uncut(solution.model.mesh(), count);
    const Id grain = grainFor(cells, std::max(4, 2048 / uncut.reference().size()));
    Errors errors{{}, std::vector<float>(cells)};
    std::vector<Sums> runs(runCount(cells, grain));
    forRuns(cells, grain, control, [&](Id first, Id last) {
        for (const Side side : solution.model.geometry().sidesAmong(first, last))
            runs[first / grain].add(measure(solution, reference,
                                            PieceBatch::of(solution.model.geometry(), side, first, last, uncut),
                                            errors.perCell));
    });
    Sums total;
    for (const Sums& run : runs)
        total.add(run);
    errors.norms = {std::sqrt(total.l2),     std::sqrt(total.h1),
                    std::sqrt(total.energy), std::max(total.max, total.maxNodal),
                    total.maxNodal,          std::sqrt(total.maxGradient)};
    if (!std::isfinite(total.l2 + total.energy))
        throw unsolvable("minus.exact, plus.exact",
                         "the squared error overflows the range of numbers. Scale the solution nearer to 1.");
    return errors;
}

OnMesh recordingIn(std::vector<RefinementStep>& steps, const Control& control) {
    return [&steps, silent = control.silent()](const Solution& solution) {
        const ReferenceSolution exact = exactSolutionOf(solution.model.setup.problem);
        steps.push_back({static_cast<std::size_t>(solution.space().unknownCount()), *solution.estimate,
                         exact ? std::optional(measureErrors(solution, exact, silent).norms) : std::nullopt});
    };
}

const std::vector<std::string>& normNames() {
    static const std::vector<std::string> names{"l2", "h1", "energy", "max", "max_nodal", "max_gradient"};
    return names;
}

double normNamed(const ErrorNorms& norms, const std::string& name) {
    const std::array values{norms.l2, norms.h1, norms.energy, norms.max, norms.maxNodal, norms.maxGradient};
    return values.at(std::find(normNames().begin(), normNames().end(), name) - normNames().begin());
}

Measures measuresOf(const CutMesh& geometry) {
    std::vector<long double> sides(geometry.partition().sideCount());
    for (Id cell = 0; cell < geometry.mesh().cellCount(); ++cell) {
        if (!geometry.isCut(cell))
            sides[geometry.sideOf(cell)] += geometry.mesh().measure(cell);
        for (int piece = 0; geometry.isCut(cell) && piece < geometry.cut(cell).count(); ++piece)
            sides[geometry.sideOf(cell, piece)] += geometry.cut(cell).pieces[piece].measure();
    }
    Measures measures{{sides.begin(), sides.end()}};
    for (const std::vector<Facet>* facets : {&geometry.interface(), &geometry.surfaces()})
        for (const Facet& facet : *facets)
            measures.interface += facet.sides[0] + facet.sides[1] == Minus + Plus ? facet.rule.measure() : 0;
    return measures;
}

} // namespace ifelab
