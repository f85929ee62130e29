#include "core/solvers/rounding.h"

namespace ifelab {
namespace {

double oneAt(const Vector& one, Id dof) {
    return one.size() == 0 ? 1 : one[dof];
}

/// The unknowns of an inclusion that tell its level: the nodes of its side, if it has any.
std::vector<Id> gaugesAmong(const std::vector<Id>& rows, const Space& space, Side stiff) {
    const auto isNode = [&](Id row) { return space.dofs[row].nodal && space.dofs[row].side == stiff; };
    const auto node = std::find_if(rows.begin(), rows.end(), isNode);
    const Dof& first = space.dofs[node == rows.end() ? rows[0] : *node];
    std::vector<Id> gauges;
    for (const Id row : rows)
        if (space.dofs[row].side == first.side && space.dofs[row].nodal == first.nodal && oneAt(space.one, row) != 0)
            gauges.push_back(row);
    return gauges;
}

} // namespace

/// Finds the inclusions by flooding the stiff side from cell to cell, through the vertices.
LevelledResidual::LevelledResidual(const Discretisation& discretisation, Id unknowns, const SystemFacts& facts,
                                   Vector wallCoupling, const Control& control) {
    const Space& space = discretisation.space;
    const CutMesh& geometry = *discretisation.form.geometry;
    const std::optional<Side> stiff = facts.stiffSide;
    if (!stiff)
        return;
    const Mesh& mesh = geometry.mesh();
    std::vector<bool> seen(mesh.cellCount());
    std::vector<std::uint8_t> passed(mesh.vertices().size());
    std::vector<bool> taken(space.dofs.size());
    std::fill(taken.begin() + unknowns, taken.end(), true);
    std::vector<bool> isHeld(mesh.cellCount()); // by a Dirichlet wall
    for (const auto& [cell, face, wall] : mesh.wallFaces()) {
        isHeld[cell] = isHeld[cell] || facts.isDirichlet(wall);
        // Where Nitsche terms hold a wall's values, constants have energy.
        if (facts.isDirichlet(wall) && (geometry.isCut(cell) || discretisation.form.faces == Form::Faces::All))
            for (const Id dof : space.constraints.resolved(space.cellDofs[cell]))
                taken[dof] = true;
    }
    for (Id start = 0; start < mesh.cellCount(); ++start) {
        if (seen[start] || !geometry.has(start, *stiff))
            continue;
        seen[start] = true;
        std::vector<Id> rows;
        bool floats = true;
        for (std::vector<Id> open{start}; !open.empty();) {
            const Id cell = open.back();
            open.pop_back();
            control.checkAt(cell);
            floats = floats &&
                     (geometry.isCut(cell) || !(isHeld[cell] || space.constraints.isAnyFixed(space.cellDofs[cell])));
            for (const Id dof : space.constraints.resolved(space.cellDofs[cell])) {
                if (!taken[dof])
                    rows.push_back(dof);
                taken[dof] = true;
            }
            for (const Id vertex : mesh.verticesOf(cell)) {
                if (std::exchange(passed[vertex], 1) != 0)
                    continue;
                for (const Id other : mesh.cellsAround(vertex)) {
                    if (!seen[other] && geometry.has(other, *stiff))
                        open.push_back(other);
                    seen[other] = true;
                }
            }
        }
        if (floats && !rows.empty()) {
            inclusions_.add(rows);
            gauges_.add(gaugesAmong(rows, space, *stiff));
        }
    }
    one_ = space.one;
    wallCoupling_ = std::move(wallCoupling);
}

Vector LevelledResidual::operator()(const StencilMatrix& matrix, const Vector& b, const Vector& x) const {
    Vector residual = b - matrix * x;
    const SparseMatrix& heads = matrix.heads;
    for (Id inclusion = 0; inclusion < inclusions_.count(); ++inclusion) {
        const std::span<const Id> rows = inclusions_[inclusion];
        double sum = 0;
        for (const Id row : gauges_[inclusion])
            sum += x[row] / oneAt(one_, row);
        const double level = sum / std::max(countOf(gauges_[inclusion]), 1);
        forEach(countOf(rows), rowsPerRun(heads), {}, [&](Id k) {
            const Id streak = matrix.streakOf(rows[k]);
            double product = 0;
            for (Id entry = heads.pattern.starts[streak]; entry < heads.pattern.starts[streak + 1]; ++entry) {
                const Id column = heads.pattern.items[entry] + rows[k] - matrix.firsts[streak];
                product += heads.values[entry] * (x[column] - level * oneAt(one_, column));
            }
            residual[rows[k]] = b[rows[k]] - product + level * wallCoupling_[rows[k]];
        });
    }
    return residual;
}

/// Solves for a right-hand side that has one rounding error of its largest term in each row. All have the same sign,
/// since congruent cells have the same errors.
double sensitivityToRounding(const StencilMatrix& matrix, std::span<const Dof> dofs, const Vector& one,
                             const std::function<std::optional<Vector>(const Vector&)>& solve) {
    const SparseMatrix& rows = matrix.heads;
    Vector errors(matrix.rows());
    forEach(rows.rows(), rowsPerRun(rows), {}, [&](Id k) {
        double largest = 0;
        for (Id entry = rows.pattern.starts[k]; entry < rows.pattern.starts[k + 1]; ++entry)
            largest = std::max(largest, std::abs(rows.values[entry] * oneAt(one, rows.pattern.items[entry])));
        errors.segment(matrix.firsts[k], matrix.firsts[k + 1] - matrix.firsts[k]).setConstant(largest);
    });
    double least = infinity;
    double greatest = 0;
    for (const Id row : std::span(matrix.firsts).first(rows.rows())) {
        least = dofs[row].nodal ? std::min(least, errors[row]) : least;
        greatest = dofs[row].nodal ? std::max(greatest, errors[row]) : greatest;
    }
    errors *= epsilon;
    if (least < epsilon * greatest) // the soft side's terms vanish from any sum with the stiff side's
        return infinity;
    if (!((one.size() == 0 ? errors.sum() : errors.dot(one.head(errors.size()).cwiseAbs())) > 1e-4 * least))
        return 0;
    const std::optional<Vector> moved = solve(errors);
    double most = moved && moved->allFinite() ? 0 : infinity;
    for (Id row = 0; moved && row < moved->size(); ++row)
        most = dofs[row].nodal ? std::max(most, std::abs((*moved)[row])) : most;
    return most;
}

} // namespace ifelab
