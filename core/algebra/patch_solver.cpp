#include "core/algebra/patch_solver.h"

#include "core/algebra/frontal_matrix.h"
#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

namespace ifelab {
namespace {

/// A position in a BlockList.
struct BlockCursor {
    const Id* rows;
    const float* entries;

    void move(std::ptrdiff_t height, std::ptrdiff_t width) {
        rows += height;
        entries += height * width;
    }

    /// Adds the block times `x` to its rows of `sums`, and moves past it.
    void addProduct(Id height, Id width, const double* __restrict x, double* __restrict sums) {
        for (Id row = 0; row < height; row += 4, move(4, width)) {
            for (const int ahead : {512, 528, 544}) // a sweep reads each factor from main memory
                __builtin_prefetch(entries + ahead);
            std::array<Quad, 2> parts{};
            std::ptrdiff_t j = 0;
            for (; j + 1 < width; j += 2) {
                parts[0].lanes += x[j] * Quad::at(entries + 4 * j).lanes;
                parts[1].lanes += x[j + 1] * Quad::at(entries + 4 * j + 4).lanes;
            }
            if (j < width)
                parts[0].lanes += x[j] * Quad::at(entries + 4 * j).lanes;
            const Lanes product = parts[0].lanes + parts[1].lanes;
            for (int k = 0; k < 4; ++k)
                sums[rows[k]] += product[k];
        }
    }

    /// Replaces the entries of x in the block's first rows by the block's transpose times x. A tile that passes the
    /// last column repeats that column.
    void applyTransposed(Id height, Id width, double* __restrict x, double* __restrict work) const {
        constexpr Id tile = 5;
        for (Id row = 0; row < height; row += 4)
            Quad{{x[rows[row]], x[rows[row + 1]], x[rows[row + 2]], x[rows[row + 3]]}}.storeAt(work + row);
        for (Id first = 0; first < width; first += tile) {
            const auto columnOf = [&](Id k) -> std::ptrdiff_t { return std::min(first + k, width - 1); };
            std::array<Quad, tile> sums{};
            for (std::ptrdiff_t row = 0; row < height; row += 4)
                for (Id k = 0; k < tile; ++k)
                    sums[k].lanes +=
                        Quad::at(entries + row * width + 4 * columnOf(k)).lanes * Quad::at(work + row).lanes;
            for (Id k = 0; k < tile; ++k)
                x[rows[columnOf(k)]] = sums[k].sum();
        }
    }
};

/// Substitutes forwards and backwards, within `residual`, and then updates x and the residuals outside the patch.
IFELAB_WIDE void relaxBlocks(std::span<const PatchSolver::Block> blocks, BlockCursor inside, BlockCursor outside,
                             const double* scales, double* residual, double* x, double* work) {
    for (const PatchSolver::Block& block : blocks) {
        for (Id j = 0; j < block.width; ++j)
            work[j] = std::exchange(residual[inside.rows[j]], 0);
        inside.addProduct(block.inside, block.width, work, residual);
    }
    for (Id k = countOf(blocks) - 1; k >= 0; --k) {
        inside.move(-blocks[k].inside, blocks[k].width);
        inside.applyTransposed(blocks[k].inside, blocks[k].width, residual, work);
    }
    for (const PatchSolver::Block& block : blocks) {
        for (Id j = 0; j < block.width; ++j) {
            const Id row = inside.rows[j];
            work[j] = -std::exchange(residual[row], 0);
            x[row] -= scales[row] * work[j];
        }
        inside.move(block.inside, block.width);
        outside.addProduct(block.outside, block.width, work, residual);
    }
}

/// Turns [L; B], which has reciprocals on its diagonal, into [I; -B] L^-1.
IFELAB_WIDE void invertColumns(Matrix& factor, double* __restrict column) {
    const Eigen::Index width = factor.cols();
    for (Eigen::Index j = width - 1; j >= 0; --j) {
        std::copy_n(&factor(0, j), width, column);
        std::fill_n(&factor(0, j), width, 0.0);
        factor(j, j) = -1;
        for (Eigen::Index row = 0; row < factor.rows(); row += 4) {
            Quad sum = Quad::at(&factor(row, j));
            for (Eigen::Index k = j + 1; k < width; ++k)
                sum.lanes += column[k] * Quad::at(&factor(row, k)).lanes;
            Quad{-column[j] * sum.lanes}.storeAt(&factor(row, j));
        }
    }
}

} // namespace

Id PatchSolver::BlockList::append(std::size_t firstRow, const double* block, Eigen::Index stride, Id width) {
    while ((rows.size() - firstRow) % 4 != 0)
        rows.push_back(rows[firstRow]);
    const auto height = static_cast<Id>(rows.size() - firstRow);
    entries.resize(entries.size() + static_cast<std::size_t>(height) * width);
    float* out = entries.data() + entries.size() - static_cast<std::size_t>(height) * width;
    for (Id row = 0; row < height; row += 4)
        for (Id j = 0; j < width; ++j, out += 4)
            Eigen::Vector4f::Map(out) = Eigen::Vector4d::Map(block + j * stride + row).cast<float>();
    return height;
}

std::optional<PatchSolver> PatchSolver::Builder::build(const Lists& groups) {
    unknowns_ = groups.items;
    for (BlockList* list : {&solver_.inside_, &solver_.outside_}) {
        list->rows.clear();
        list->entries.clear();
    }
    triangle_.resize(unknowns_.size() * unknowns_.size());
    rows_.truncate(0);
    for (const Id unknown : unknowns_)
        rows_.insert(unknown);
    solver_.blocks_.clear();
    for (Id group = 0; group < groups.count(); ++group)
        solver_.blocks_.push_back({countOf(groups[group]), 0, read(groups.starts[group], groups.starts[group + 1])});
    for (Id group = 0; group < groups.count(); ++group)
        if (!eliminate(groups.starts[group], solver_.blocks_[group]))
            return std::nullopt;
    return solver_;
}

/// Copies a group's columns of the matrix: the patch's rows to the triangle, and the others to a new outside block,
/// whose height is returned.
Id PatchSolver::Builder::read(Id first, Id last) {
    rows_.truncate(size());
    std::span<const Id> latest;
    for (Id j = first; j < last; ++j) {
        const auto [columns, values, shift, unused] = matrix_[unknowns_[j]];
        if (shift == 0 && std::ranges::equal(columns, latest)) // the rows of one cell have the same columns
            continue;
        latest = shift == 0 ? columns : std::span<const Id>();
        for (const Id column : columns)
            if (scales_[column + shift] != 0)
                rows_.insert(column + shift);
    }
    const Id stride = paddedRows(countOf(rows_.members()) - size());
    beside_.assign(static_cast<std::size_t>(stride) * (last - first), 0.0);
    for (Id j = first; j < last; ++j) {
        const auto [columns, values, shift, unused] = matrix_[unknowns_[j]];
        double* own = columnOf(j);
        double* beside = beside_.data() + static_cast<std::size_t>(stride) * (j - first);
        std::fill(own + first, own + size(), 0.0);
        const double scale = scales_[unknowns_[j]];
        for (std::size_t k = 0; k < columns.size(); ++k)
            if (const Id place = rows_.find(columns[k] + shift); place >= j)
                (place < size() ? own[place] : beside[place - size()]) =
                    scales_[columns[k] + shift] * values[k] * scale;
    }
    BlockList& outside = solver_.outside_;
    const std::size_t firstRow = outside.rows.size();
    outside.rows.insert(outside.rows.end(), rows_.members().begin() + size(), rows_.members().end());
    return outside.append(firstRow, beside_.data(), stride, last - first);
}

/// Eliminates a group from the triangle, as a front of the rows that it reaches, and makes its inside block.
bool PatchSolver::Builder::eliminate(Id first, Block& block) {
    const Id width = block.width;
    reach_.assign(size(), 0.0);
    for (Id j = first; j < first + width; ++j)
        Vector::Map(reach_.data() + first, size() - first) +=
            Vector::Map(columnOf(j) + first, size() - first).cwiseAbs();
    places_.clear();
    for (Id place = first; place < size(); ++place)
        if (place < first + width || reach_[place] != 0)
            places_.push_back(place);
    const Id below = countOf(places_) - width;
    factor_.setZero(paddedRows(width + below), width);
    complement_.setZero(paddedRows(below), below);
    for (Id j = 0; j < width; ++j)
        for (Id i = j; i < width + below; ++i)
            factor_(i, j) = columnOf(first + j)[places_[i]];
    if (!eliminateSeparator({&factor_, 1}, {&complement_, 1}))
        return false;
    const Id* later = places_.data() + width;
    for (Id j = 0; j < below; ++j) {
        double* column = columnOf(later[j]);
        for (Id i = j; i < below; ++i)
            column[later[i]] += complement_(i, j);
    }
    invertColumns(factor_, reach_.data());
    const std::size_t firstRow = solver_.inside_.rows.size();
    for (const Id place : places_)
        solver_.inside_.rows.push_back(unknowns_[place]);
    block.inside = solver_.inside_.append(firstRow, factor_.data(), factor_.rows(), width);
    return true;
}

void PatchSolver::relax(const Vector& scales, Vector& residual, Vector& x, std::vector<double>& work) const {
    work.resize(std::max(work.size(), inside_.rows.size()));
    relaxBlocks(blocks_, {inside_.rows.data(), inside_.entries.data()}, {outside_.rows.data(), outside_.entries.data()},
                scales.data(), residual.data(), x.data(), work.data());
}

} // namespace ifelab
