#include "core/analysis/errors.h"

#include "core/base/text.h"
#include "core/geometry/mesh_rule.h"
#include "core/space/local_function.h"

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

/// The points of one side in a run of cells, gathered so that the formulas are evaluated in one batch.
struct Batch {
    std::vector<Id> cells;
    Rule rule;
    std::vector<Point> vertices; ///< cell by cell
    std::vector<Point> distinctVertices;
    std::vector<Id> distinctPlaces; ///< of each of the vertices
    std::vector<Id> ruleEnds;
    std::vector<Id> vertexEnds;
    /// Vertices and their distinct places, filed by their numbers. One that is pushed out is merely evaluated again.
    std::array<std::pair<Id, Id>, 251> recent;

    void clear() {
        for (std::vector<Id>* list : {&cells, &distinctPlaces, &ruleEnds, &vertexEnds})
            list->clear();
        rule.points.clear();
        rule.weights.clear();
        vertices.clear();
        distinctVertices.clear();
        recent.fill({none, none});
    }

    void addVertex(Id vertex, const Point& at) {
        auto& [known, place] = recent[vertex % recent.size()];
        if (std::exchange(known, vertex) != vertex) {
            place = countOf(distinctVertices);
            distinctVertices.push_back(at);
        }
        vertices.push_back(at);
        distinctPlaces.push_back(place);
    }

    void add(const CutMesh& geometry, Id cell, Side side, const MeshRule& uncut) {
        const Mesh& mesh = geometry.mesh();
        if (geometry.isCut(cell))
            rule.append(geometry.cut(cell).pieces[side]);
        else
            uncut.addTo(rule, cell);
        for (const Id vertex : mesh.verticesOf(cell))
            if (geometry.sideAt(cell, mesh.vertices()[vertex]) == side)
                addVertex(vertex, mesh.vertices()[vertex]);
        cells.push_back(cell);
        ruleEnds.push_back(rule.size());
        vertexEnds.push_back(countOf(vertices));
    }
};

/// u_h at points that are grouped by cell.
Matrix discreteJets(LocalFunction& function, int dimension, Side side, const std::vector<Id>& cells, Points points,
                    const std::vector<Id>& ends) {
    Matrix jets(points.size(), dimension + 1);
    for (Id k = 0, first = 0; k < countOf(cells); first = ends[k++])
        function.evaluate(cells[k], side, points.subspan(first, ends[k] - first),
                          jets.middleRows(first, ends[k] - first));
    return jets;
}

Vector slopesSquared(const Matrix& jets) {
    Vector sum = jets.col(1).cwiseAbs2() + jets.col(2).cwiseAbs2();
    if (jets.cols() > 3)
        sum += jets.col(3).cwiseAbs2();
    return sum;
}

Sums measure(const Solution& solution, const ReferenceSolution& reference, Side side, const Batch& batch,
             std::vector<float>& perCell) {
    const int dimension = solution.model.mesh().dimension();
    LocalFunction function(solution.space(), solution.values, batch.cells.front(), batch.cells.back() + 1);
    Matrix error = discreteJets(function, dimension, side, batch.cells, batch.rule.points, batch.ruleEnds);
    error -= reference.jets(side, batch.rule.points, batch.ruleEnds);
    const auto weights = asVector(batch.rule.weights);
    const Vector squares = error.col(0).cwiseAbs2().cwiseProduct(weights);
    const Vector slopes = slopesSquared(error);
    const Field& beta = solution.model.problem().beta[side];
    Sums sums{squares.sum(), slopes.dot(weights), 0, error.col(0).cwiseAbs().maxCoeff(), 0, slopes.maxCoeff()};
    sums.energy =
        beta.constant() ? *beta.constant() * sums.h1 : beta(batch.rule.points).col(0).cwiseProduct(slopes).dot(weights);
    for (Id k = 0, first = 0; k < countOf(batch.cells); first = batch.ruleEnds[k++]) {
        const double before = perCell[batch.cells[k]];
        perCell[batch.cells[k]] =
            static_cast<float>(std::sqrt(before * before + squares.segment(first, batch.ruleEnds[k] - first).sum()));
    }

    Matrix atVertices = discreteJets(function, dimension, side, batch.cells, batch.vertices, batch.vertexEnds);
    const Matrix exact = reference.uncheckedJets(side, batch.distinctVertices);
    for (Eigen::Index k = 0; k < exact.cols(); ++k)
        for (Id i = 0; i < atVertices.rows(); ++i)
            atVertices(i, k) -= exact(batch.distinctPlaces[i], k);
    const Vector vertexSlopes = slopesSquared(atVertices);
    for (Id i = 0; i < atVertices.rows(); ++i) {
        if (!std::isfinite(atVertices(i, 0)))
            reference.jets(side, Points(batch.vertices).subspan(i, 1), {}); // throws, and says where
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
        for (const Side side : bothSides) {
            thread_local Batch batch; // keeps its memory
            batch.clear();
            for (Id cell = first; cell < last; ++cell)
                if (solution.model.geometry().has(cell, side))
                    batch.add(solution.model.geometry(), cell, side, uncut);
            if (!batch.cells.empty())
                runs[first / grain].add(measure(solution, reference, side, batch, errors.perCell));
        }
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
        steps.push_back({static_cast<std::size_t>(solution.space().freeCount), *solution.estimate,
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
    PerSide<long double> sides{};
    for (Id cell = 0; cell < geometry.mesh().cellCount(); ++cell)
        for (const Side side : bothSides)
            if (geometry.has(cell, side))
                sides[side] +=
                    geometry.isCut(cell) ? geometry.cut(cell).pieces[side].measure() : geometry.mesh().measure(cell);
    Measures measures{{static_cast<double>(sides[Minus]), static_cast<double>(sides[Plus])}};
    for (const Facet& facet : geometry.interface())
        measures.interface += facet.rule.measure();
    return measures;
}

} // namespace ifelab
