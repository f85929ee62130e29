#include "core/solution/marking.h"

namespace ifelab {
namespace {

/// A cell's squared estimate goes as h^2p times its measure.
std::vector<double> predictedShares(const std::vector<double>& shares, const Mesh& coarser, const Bisection& finer,
                                    int degree) {
    const Mesh& mesh = *finer.mesh();
    std::vector<double> predicted(mesh.cellCount());
    for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
        const Id ancestor = finer.ancestors()[cell];
        predicted[cell] =
            shares[ancestor] * std::pow(mesh.size(cell) / coarser.size(ancestor), 2 * degree + mesh.dimension());
    }
    return predicted;
}

} // namespace

std::vector<double> sharesOf(const Model& model, const Estimate& estimate) {
    std::vector<double> shares = estimate.earlierShares;
    shares.resize(model.baseMesh->cellCount());
    for (Id cell = 0; cell < model.mesh().cellCount(); ++cell)
        shares[model.mesh().parentOf(cell)] += std::pow(estimate.perCell[cell] / estimate.ofMesh, 2);
    return shares;
}

std::vector<Id> markedCells(const std::vector<double>& shares, const Mesh& mesh, const Problem& problem) {
    // Smaller cells would have few digits left of their shape.
    const double smallest = 2e4 * problem.levelSet->tolerance();
    std::vector<Id> cells;
    double reachable = 0;
    for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
        if (mesh.size(cell) > smallest) {
            cells.push_back(cell);
            reachable += shares[cell];
        }
    }
    if (!(reachable > 0.25 * asVector(shares).sum()))
        return {};
    // Like cells have equal shares. Single precision keeps rounding from deciding which of them are marked.
    std::ranges::stable_sort(cells, std::greater(), [&](Id cell) { return static_cast<float>(shares[cell]); });
    std::size_t count = 0;
    for (double held = 0; held < reachable / 2; ++count)
        held += shares[cells[count]];
    cells.resize(count);
    return cells;
}

Bisection leapFrom(Bisection finer, const Solution& solution, std::vector<double> shares, double aim, double mostCells,
                   const Control& control) {
    const double wanted = aim * asVector(shares).sum();
    shares = predictedShares(shares, *solution.model.baseMesh, finer, solution.space().degree);
    while (asVector(shares).sum() > wanted) {
        const std::vector<Id> marked = markedCells(shares, *finer.mesh(), solution.model.problem());
        Bisection next = finer.refined(marked, control);
        if (marked.empty() || next.mesh()->cellCount() > mostCells)
            break;
        shares = predictedShares(shares, *finer.mesh(), next, solution.space().degree);
        finer = std::move(next);
    }
    return finer;
}

} // namespace ifelab
