#include "core/solvers/multigrid.h"

namespace ifelab {
namespace {

constexpr Id coarsestSize = 400;
/// Layers of neighbours by which the band extends beyond the cut cells.
constexpr int bandLayers = 1;
/// Gauss-Seidel runs in parallel on this many stretches of rows, each blind to the others' progress. The number is
/// fixed, so that the result does not depend on the threads.
constexpr Id stretches = 8;
constexpr Id shortestStretch = 8000;

Grid coarsened(Grid grid) {
    for (int axis = 0; axis < grid.dimension; ++axis)
        grid.counts[axis] = (grid.counts[axis] + 1) / 2;
    return grid;
}

/// The interior nodes of a grid and their hat functions, on triangles or Kuhn tetrahedra.
class Hats {
public:
    Hats(const Grid& grid, Diagonal diagonal)
        : grid_(grid), spacing_(grid.spacing()), mirrored_(grid.dimension == 2 && diagonal == Diagonal::Falling) {}

    Id count() const { return inner(0) * inner(1) * inner(2); }

    Point position(Id node) const {
        const Eigen::Vector3i steps(node % inner(0) + 1, node / inner(0) % inner(1) + 1,
                                    grid_.dimension == 3 ? node / (inner(0) * inner(1)) + 1 : 0);
        return grid_.box.min + spacing_.cwiseProduct(steps.cast<double>());
    }

    /// Appends a row with the hats' values at a point: walk from the square's first corner along the axes, in the
    /// order of the point's local coordinates.
    void addRow(const Point& point, SparseMatrix& matrix) const {
        std::array<int, 3> corner = grid_.squareOf(point);
        std::array<std::pair<double, int>, 3> axes{{{-1, 0}, {-1, 1}, {-1, 2}}};
        for (int axis = 0; axis < grid_.dimension; ++axis)
            axes[axis].first = (point[axis] - grid_.box.min[axis]) / spacing_[axis] - corner[axis];
        if (mirrored_) {
            axes[0].first = 1 - axes[0].first;
            ++corner[0];
        }
        std::sort(axes.begin(), axes.end(), std::greater<>());
        double above = 1;
        for (int k = 0; k <= grid_.dimension; ++k) {
            const double local = k < grid_.dimension ? axes[k].first : 0;
            if (const Id node = numberOf(corner); node != none && above - local > 1e-6) {
                matrix.pattern.items.push_back(node);
                matrix.values.push_back(above - local);
            }
            above = local;
            if (k < grid_.dimension)
                corner[axes[k].second] += mirrored_ && axes[k].second == 0 ? -1 : 1;
        }
        matrix.pattern.starts.push_back(countOf(matrix.values));
    }

private:
    Id inner(int axis) const { return axis < grid_.dimension ? grid_.counts[axis] - 1 : 1; }

    Id numberOf(const std::array<int, 3>& corner) const {
        Id number = 0;
        for (int axis = grid_.dimension - 1; axis >= 0; --axis) {
            if (corner[axis] < 1 || corner[axis] > inner(axis))
                return none;
            number = number * inner(axis) + corner[axis] - 1;
        }
        return number;
    }

    Grid grid_;
    Point spacing_;
    bool mirrored_;
};

/// R A P, row by row.
SparseMatrix galerkinProduct(const SparseMatrix& r, const SparseMatrix& a, const SparseMatrix& p,
                             const Control& control) {
    constexpr Id grain = 2048;
    std::vector<SparseMatrix> parts(runCount(r.rows(), grain));
    forRuns(r.rows(), grain, control, [&](Id first, Id last) {
        SparseMatrix& part = parts[first / grain];
        std::vector<std::pair<Id, double>> entries; // so few that a search beats a table
        for (Id row = first; row < last; ++row) {
            entries.clear();
            for (Id i = r.pattern.starts[row]; i < r.pattern.starts[row + 1]; ++i) {
                const Id fine = r.pattern.items[i];
                for (Id j = a.pattern.starts[fine]; j < a.pattern.starts[fine + 1]; ++j) {
                    const double weight = r.values[i] * a.values[j];
                    const Id other = a.pattern.items[j];
                    for (Id k = p.pattern.starts[other]; weight != 0 && k < p.pattern.starts[other + 1]; ++k) {
                        const Id column = p.pattern.items[k];
                        const auto entry = std::find_if(entries.begin(), entries.end(),
                                                        [&](const auto& known) { return known.first == column; });
                        if (entry == entries.end())
                            entries.emplace_back(column, weight * p.values[k]);
                        else
                            entry->second += weight * p.values[k];
                    }
                }
            }
            std::sort(entries.begin(), entries.end());
            for (const auto& [column, value] : entries) {
                part.pattern.items.push_back(column);
                part.values.push_back(value);
            }
            part.pattern.starts.push_back(countOf(part.values));
        }
    });
    return stacked(parts);
}

/// The columns of the given rows, in ascending order.
std::vector<Id> reachedFrom(const std::vector<Id>& rows, const SparseMatrix& matrix) {
    std::vector<Id> columns;
    for (const Id row : rows)
        columns.insert(columns.end(), matrix.pattern[row].begin(), matrix.pattern[row].end());
    std::sort(columns.begin(), columns.end());
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    return columns;
}

Id stretchLength(Id rows) {
    return std::max(shortestStretch, runCount(rows, stretches));
}

} // namespace

Multigrid::Multigrid(const SparseMatrix& matrix, const Space& space, Diagonal diagonal, std::vector<Id> nearInterface,
                     const Control& control) {
    levels_.emplace_back().matrix = &matrix;
    std::function<Point(Id)> position = [&](Id dof) { return space.dofs[dof].at; };
    Grid grid = space.degree > 1 ? space.mesh->grid() : coarsened(space.mesh->grid());
    for (; levels_.back().matrix->rows() > coarsestSize && Hats(grid, diagonal).count() > 0; grid = coarsened(grid)) {
        Level& level = levels_.back();
        const Id rows = level.matrix->rows();
        const Hats hats(grid, diagonal);
        constexpr Id grain = 8192;
        std::vector<SparseMatrix> parts(runCount(rows, grain));
        forEach(rows, grain, control, [&](Id row) { hats.addRow(position(row), parts[row / grain]); });
        level.prolongation = stacked(parts);
        level.restriction = level.prolongation.transposed(hats.count());
        std::vector<Id> band = nearInterface;
        for (int layer = 0; layer < bandLayers; ++layer)
            band = reachedFrom(band, *level.matrix);
        prepareSmoother(level, std::move(band));

        Level& next = levels_.emplace_back();
        next.ownMatrix = galerkinProduct(level.restriction, *level.matrix, level.prolongation, control);
        next.matrix = &next.ownMatrix;
        nearInterface = reachedFrom(nearInterface, level.prolongation);
        position = [hats](Id node) { return hats.position(node); };
    }
    std::vector<Id> all(levels_.back().matrix->rows());
    std::iota(all.begin(), all.end(), 0);
    prepareSmoother(levels_.back(), std::move(all));
}

void Multigrid::prepareSmoother(Level& level, std::vector<Id> band) {
    const SparseMatrix& matrix = *level.matrix;
    level.diagonals.resize(matrix.rows());
    level.inverseDiagonal.resize(matrix.rows());
    forEach(matrix.rows(), rowsPerRun(matrix), {}, [&](Id row) {
        const std::span<const Id> columns = matrix.pattern[row];
        level.diagonals[row] = matrix.pattern.starts[row] +
                               static_cast<Id>(std::lower_bound(columns.begin(), columns.end(), row) - columns.begin());
        level.inverseDiagonal[row] = columns.empty() ? 0 : 1 / matrix.values[level.diagonals[row]];
    });
    level.work.resize(matrix.rows());
    level.coarseData.resize(level.restriction.rows());
    level.coarseSolution.resize(level.restriction.rows());
    level.band = std::move(band);
    if (!level.band.empty())
        level.bandSolver = choleskyOf(matrix.principal(level.band));
    definite_ = definite_ && level.inverseDiagonal.minCoeff() > 0 && (level.band.empty() || level.bandSolver);
}

void Multigrid::solveBand(const Level& level, const Vector& b, Vector& x) {
    if (level.band.empty())
        return;
    Vector residual(level.band.size());
    for (Id k = 0; k < countOf(level.band); ++k)
        residual[k] = b[level.band[k]] - level.matrix->rowTimes(level.band[k], x.data());
    x(level.band) += level.bandSolver->solve(residual);
}

void Multigrid::cycle(std::size_t depth, const Vector& b, Vector& x) {
    Level& level = levels_[depth];
    if (depth + 1 == levels_.size()) {
        x = level.bandSolver->solve(b);
        return;
    }
    const SparseMatrix& a = *level.matrix;
    const Id* columns = a.pattern.items.data();
    const Id grain = rowsPerRun(a);
    forRuns(a.rows(), stretchLength(a.rows()), {}, [&](Id first, Id last) { // forwards, from zero
        for (Id row = first; row < last; ++row) {
            double sum = b[row];
            for (Id k = a.pattern.starts[row]; k < level.diagonals[row]; ++k)
                sum -= columns[k] >= first ? a.values[k] * x[columns[k]] : 0;
            x[row] = sum * level.inverseDiagonal[row];
        }
    });
    solveBand(level, b, x);
    forEach(a.rows(), grain, {}, [&](Id row) { level.work[row] = b[row] - a.rowTimes(row, x.data()); });
    forEach(level.restriction.rows(), grain, {},
            [&](Id row) { level.coarseData[row] = level.restriction.rowTimes(row, level.work.data()); });
    cycle(depth + 1, level.coarseData, level.coarseSolution);
    forEach(a.rows(), grain, {},
            [&](Id row) { x[row] += level.prolongation.rowTimes(row, level.coarseSolution.data()); });
    solveBand(level, b, x);
    x.swap(level.work);
    const Vector& old = level.work;
    forRuns(a.rows(), stretchLength(a.rows()), {},
            [&](Id first, Id last) { // backwards, which makes the cycle symmetric
                for (Id row = last - 1; row >= first; --row) {
                    double sum = b[row];
                    for (Id k = a.pattern.starts[row]; k < level.diagonals[row]; ++k)
                        sum -= a.values[k] * old[columns[k]];
                    for (Id k = a.pattern.starts[row + 1] - 1; k > level.diagonals[row]; --k)
                        sum -= a.values[k] * (columns[k] < last ? x : old)[columns[k]];
                    x[row] = sum * level.inverseDiagonal[row];
                }
            });
}

} // namespace ifelab
