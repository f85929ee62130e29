#include "core/solvers/multigrid.h"

namespace ifelab {
namespace {

constexpr Id coarsestSize = 400;
/// Layers of neighbours by which the band extends beyond the cut cells.
constexpr int bandLayers = 1;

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
        thread_local std::vector<double> sums; // all zero between rows
        sums.resize(std::max<std::size_t>(sums.size(), r.rows()));
        double* sum = sums.data();
        std::vector<Id> columns;
        for (Id row = first; row < last; ++row) {
            columns.clear();
            for (Id i = r.pattern.starts[row]; i < r.pattern.starts[row + 1]; ++i) {
                const Id fine = r.pattern.items[i];
                for (Id j = a.pattern.starts[fine]; j < a.pattern.starts[fine + 1]; ++j) {
                    const double weight = r.values[i] * a.values[j];
                    const Id other = a.pattern.items[j];
                    for (Id k = p.pattern.starts[other]; weight != 0 && k < p.pattern.starts[other + 1]; ++k) {
                        const Id column = p.pattern.items[k];
                        if (sum[column] == 0)
                            columns.push_back(column);
                        sum[column] += weight * p.values[k];
                    }
                }
            }
            std::sort(columns.begin(), columns.end());
            for (const Id column : columns) {
                if (const double value = std::exchange(sum[column], 0); value != 0) {
                    part.pattern.items.push_back(column);
                    part.values.push_back(value);
                }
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
        prepareSmoother(level, std::move(band), control);

        Level& next = levels_.emplace_back();
        next.ownMatrix = galerkinProduct(level.restriction, *level.matrix, level.prolongation, control);
        next.matrix = &next.ownMatrix;
        nearInterface = reachedFrom(nearInterface, level.prolongation);
        position = [hats](Id node) { return hats.position(node); };
    }
    std::vector<Id> all(levels_.back().matrix->rows());
    std::iota(all.begin(), all.end(), 0);
    prepareSmoother(levels_.back(), std::move(all), control);
}

void Multigrid::prepareSmoother(Level& level, std::vector<Id> band, const Control& control) {
    const SparseMatrix& matrix = *level.matrix;
    level.smoother = std::make_unique<GaussSeidel>(matrix, control);
    level.residual.resize(matrix.rows());
    level.coarseData.resize(level.restriction.rows());
    level.coarseSolution.resize(level.restriction.rows());
    level.band = std::move(band);
    if (!level.band.empty())
        level.bandSolver = choleskyOf(matrix.principal(level.band));
    definite_ = definite_ && level.smoother->hasPositiveDiagonal() && (level.band.empty() || level.bandSolver);
}

void Multigrid::cycle(std::size_t depth, const Vector& b, Vector& x) {
    Level& level = levels_[depth];
    if (depth + 1 == levels_.size()) {
        x = level.bandSolver->solve(b);
        return;
    }
    const SparseMatrix& a = *level.matrix;
    const std::vector<Id>& band = level.band;
    const Id grain = rowsPerRun(a);
    level.smoother->forwards(b, x, level.residual);
    if (!band.empty()) {
        const Vector step = level.bandSolver->solve(level.residual(band));
        for (Id i = 0; i < countOf(band); ++i) {
            x[band[i]] += step[i];
            for (Id k = a.pattern.starts[band[i]]; k < a.pattern.starts[band[i] + 1]; ++k) // a row is a column too
                level.residual[a.pattern.items[k]] -= a.values[k] * step[i];
        }
    }
    forEach(level.restriction.rows(), grain, {},
            [&](Id row) { level.coarseData[row] = level.restriction.rowTimes(row, level.residual.data()); });
    cycle(depth + 1, level.coarseData, level.coarseSolution);
    forEach(a.rows(), grain, {},
            [&](Id row) { x[row] += level.prolongation.rowTimes(row, level.coarseSolution.data()); });
    if (!band.empty()) {
        Vector residual(band.size());
        for (Id i = 0; i < countOf(band); ++i)
            residual[i] = b[band[i]] - a.rowTimes(band[i], x.data());
        x(band) += level.bandSolver->solve(residual);
    }
    level.smoother->backwards(b, x); // which makes the cycle symmetric
}

} // namespace ifelab
