#include "core/solvers/rounding.h"

namespace ifelab {
namespace {

double oneAt(const Space& space, Id dof) {
    return space.one.size() == 0 ? 1 : space.one[dof];
}

std::optional<Side> stiffSide(const Problem& problem, const CutMesh& geometry) {
    constexpr double highContrast = 50;
    if (geometry.interface().empty())
        return std::nullopt;
    const Points point = Points(geometry.interface().front().rule.points).first(1);
    const double ratio = problem.beta[Minus].unchecked(point)(0, 0) / problem.beta[Plus].unchecked(point)(0, 0);
    if (ratio < highContrast && ratio > 1 / highContrast)
        return std::nullopt;
    return ratio > 1 ? Minus : Plus;
}

} // namespace

LevelledResidual::LevelledResidual(const Problem& problem, const Discretisation& discretisation)
    : space_(discretisation.space) {
    const CutMesh& geometry = *discretisation.form.geometry;
    const std::optional<Side> stiff = stiffSide(problem, geometry);
    if (!stiff)
        return;
    const Mesh& mesh = geometry.mesh();
    std::vector<bool> seen(mesh.cellCount());
    std::vector<bool> taken(space_.dofs.size());
    std::fill(taken.begin() + space_.freeCount, taken.end(), true);
    for (const Id cell : mesh.boundaryCells()) // where Nitsche terms hold the wall's values, constants have energy
        if (geometry.isCut(cell) || discretisation.form.faces == Form::Faces::All)
            for (int face = 0; face < mesh.faceCount(cell); ++face)
                for (const Id dof : mesh.neighbour(cell, face) == none ? space_.cellDofs[cell] : std::span<const Id>())
                    taken[dof] = true;
    for (Id start = 0; start < mesh.cellCount(); ++start) {
        if (seen[start] || !geometry.has(start, *stiff))
            continue;
        seen[start] = true;
        std::vector<Id> rows;
        bool floats = true;
        for (std::vector<Id> open{start}; !open.empty();) {
            const Id cell = open.back();
            open.pop_back();
            floats = floats && (geometry.isCut(cell) ||
                                !std::binary_search(mesh.boundaryCells().begin(), mesh.boundaryCells().end(), cell));
            for (const Id dof : space_.cellDofs[cell]) {
                if (!taken[dof])
                    rows.push_back(dof);
                taken[dof] = true;
            }
            for (const Id vertex : mesh.verticesOf(cell)) {
                for (const Id other : mesh.cellsAround(vertex)) {
                    if (!seen[other] && geometry.has(other, *stiff))
                        open.push_back(other);
                    seen[other] = true;
                }
            }
        }
        std::stable_partition(rows.begin(), rows.end(),
                              [&](Id dof) { return space_.dofs[dof].nodal && space_.dofs[dof].side == *stiff; });
        if (floats && !rows.empty())
            inclusions_.add(rows);
    }
}

Vector LevelledResidual::operator()(const SparseMatrix& matrix, const LinearSystem& system, const Vector& x) const {
    const Vector& b = system.rightHandSide;
    Vector residual = b - matrix * x;
    for (Id inclusion = 0; inclusion < inclusions_.count(); ++inclusion) {
        const std::span<const Id> rows = inclusions_[inclusion];
        double sum = 0;
        double count = 0;
        for (const Id row : rows) {
            const bool counts = space_.dofs[row].side == space_.dofs[rows[0]].side &&
                                space_.dofs[row].nodal == space_.dofs[rows[0]].nodal && oneAt(space_, row) != 0;
            sum += counts ? x[row] / oneAt(space_, row) : 0;
            count += counts ? 1 : 0;
        }
        const double level = sum / std::max(count, 1.0);
        forEach(countOf(rows), rowsPerRun(matrix), {}, [&](Id k) {
            double product = 0;
            for (Id entry = matrix.pattern.starts[rows[k]]; entry < matrix.pattern.starts[rows[k] + 1]; ++entry) {
                const Id column = matrix.pattern.items[entry];
                product += matrix.values[entry] * (x[column] - level * oneAt(space_, column));
            }
            residual[rows[k]] = b[rows[k]] - product + level * system.wallCoupling[rows[k]];
        });
    }
    return residual;
}

/// Each row is given an error of one rounding in its largest term, and all of one sign, as like cells have like errors.
double sensitivityToRounding(const SparseMatrix& rows, std::span<const Id> firsts, const Space& space,
                             const std::function<std::optional<Vector>(const Vector&)>& solve) {
    Vector errors(space.freeCount);
    double least = infinity;
    double greatest = 0;
    for (Id k = 0; k < rows.rows(); ++k) {
        const Id row = firsts.empty() ? k : firsts[k];
        double largest = 0;
        for (Id entry = rows.pattern.starts[k]; entry < rows.pattern.starts[k + 1]; ++entry)
            largest = std::max(largest, std::abs(rows.values[entry] * oneAt(space, rows.pattern.items[entry])));
        errors.segment(row, firsts.empty() ? 1 : firsts[k + 1] - row).setConstant(epsilon * largest);
        if (space.dofs[row].nodal) {
            least = std::min(least, largest);
            greatest = std::max(greatest, largest);
        }
    }
    if (least < epsilon * greatest) // the soft side's terms vanish from any sum with the stiff side's
        return infinity;
    if (!((space.one.size() == 0 ? errors.sum() : errors.dot(space.one.head(errors.size()).cwiseAbs())) > 1e-4 * least))
        return 0;
    const std::optional<Vector> moved = solve(errors);
    double most = moved && moved->allFinite() ? 0 : infinity;
    for (Id row = 0; moved && row < moved->size(); ++row)
        most = space.dofs[row].nodal ? std::max(most, std::abs((*moved)[row])) : most;
    return most;
}

} // namespace ifelab
