#include "core/solvers/patch_solver.h"

#include "core/algebra/marks.h"
#include "core/algebra/quad.h"
#include "core/algebra/wide.h"
#include "core/solvers/front_algebra.h"

namespace ifelab {
namespace {

/// A walk through dense blocks, each with a list of its rows.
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

    /// Replaces the entries of x in the block's first rows by its transpose times x. Past the last column, that is
    /// simply done again.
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

/// Turns [L; B], which has reciprocals on its diagonal, into [I; -B] / L.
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

/// One is kept by each thread, with its memory.
class PatchSolver::Builder {
public:
    std::optional<PatchSolver> build(const Lists& groups, const RowFinder& matrix, const Vector& scales) {
        unknowns_ = groups.items;
        for (BlockList* list : {&inside_, &outside_}) {
            list->rows.clear();
            list->entries.clear();
        }
        PatchSolver solver;
        solver.blocks_.resize(groups.count());
        triangle_.resize(unknowns_.size() * unknowns_.size());
        {
            const Marks placeOf(matrix.count());
            for (Id k = 0; k < size(); ++k)
                placeOf[unknowns_[k]] = k;
            for (Id group = 0; group < groups.count(); ++group)
                solver.blocks_[group].outside =
                    read(groups.starts[group], groups.starts[group + 1], matrix, scales, placeOf);
            for (const Id unknown : unknowns_)
                placeOf[unknown] = none;
        }
        for (Id group = 0; group < groups.count(); ++group) {
            Block& block = solver.blocks_[group];
            block.width = countOf(groups[group]);
            if (!eliminate(groups.starts[group], block))
                return std::nullopt;
        }
        solver.insideRows_ = inside_.rows.size();
        solver.insideEntries_ = inside_.entries.size();
        solver.rows_ = joined(inside_.rows, outside_.rows);
        solver.entries_ = joined(inside_.entries, outside_.entries);
        return solver;
    }

private:
    /// Blocks in the making.
    struct BlockList {
        std::vector<Id> rows;
        std::vector<float> entries;

        /// Takes the rows that were added since the last block, and returns their number once it is filled up.
        Id append(std::size_t firstRow, const double* block, Eigen::Index stride, Id width) {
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
    };

    template <class Number>
    static std::vector<Number> joined(std::vector<Number>& head, const std::vector<Number>& tail) {
        head.insert(head.end(), tail.begin(), tail.end());
        return head;
    }

    Id size() const { return countOf(unknowns_); }
    double* columnOf(Id place) { return triangle_.data() + static_cast<std::size_t>(place) * size(); }

    /// Fills a group's columns of the triangle, and makes its block outside.
    Id read(Id first, Id last, const RowFinder& matrix, const Vector& scales, const Marks& placeOf) {
        const std::size_t firstRow = outside_.rows.size();
        std::span<const Id> latest;
        for (Id j = first; j < last; ++j) {
            const auto [columns, values, shift, unused] = matrix[unknowns_[j]];
            if (shift == 0 && std::ranges::equal(columns, latest)) // as they are in a cell
                continue;
            latest = shift == 0 ? columns : std::span<const Id>();
            for (const Id column : columns) {
                if (placeOf[column + shift] == none && scales[column + shift] != 0) {
                    placeOf[column + shift] = size() + static_cast<Id>(outside_.rows.size() - firstRow);
                    outside_.rows.push_back(column + shift);
                }
            }
        }
        const Id stride = paddedRows(static_cast<Id>(outside_.rows.size() - firstRow));
        beside_.assign(static_cast<std::size_t>(stride) * (last - first), 0.0);
        for (Id j = first; j < last; ++j) {
            const auto [columns, values, shift, unused] = matrix[unknowns_[j]];
            double* own = columnOf(j);
            double* beside = beside_.data() + static_cast<std::size_t>(stride) * (j - first);
            std::fill(own + first, own + size(), 0.0);
            const double scale = scales[unknowns_[j]];
            for (std::size_t k = 0; k < columns.size(); ++k)
                if (const Id place = placeOf[columns[k] + shift]; place >= j)
                    (place < size() ? own[place] : beside[place - size()]) =
                        scales[columns[k] + shift] * values[k] * scale;
        }
        for (const Id row : std::span(outside_.rows).subspan(firstRow))
            placeOf[row] = none;
        return outside_.append(firstRow, beside_.data(), stride, last - first);
    }

    bool eliminate(Id first, Block& block) {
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
        if (!eliminateSeparator(factor_, complement_))
            return false;
        const Id* later = places_.data() + width;
        for (Id j = 0; j < below; ++j) {
            double* column = columnOf(later[j]);
            for (Id i = j; i < below; ++i)
                column[later[i]] += complement_(i, j);
        }
        invertColumns(factor_, reach_.data());
        const std::size_t firstRow = inside_.rows.size();
        for (const Id place : places_)
            inside_.rows.push_back(unknowns_[place]);
        block.inside = inside_.append(firstRow, factor_.data(), factor_.rows(), width);
        return true;
    }

    std::span<const Id> unknowns_;
    std::vector<double> triangle_; ///< the lower one of the patch's matrix, as far as it is eliminated
    BlockList inside_;
    BlockList outside_;
    std::vector<double> beside_;
    std::vector<double> reach_;
    std::vector<Id> places_;
    Matrix factor_;
    Matrix complement_;
};

std::optional<PatchSolver> PatchSolver::of(const Lists& groups, const RowFinder& matrix, const Vector& scales) {
    thread_local Builder kept;
    return kept.build(groups, matrix, scales);
}

void PatchSolver::relax(const Vector& scales, Vector& residual, Vector& x) const {
    thread_local std::vector<double> kept;
    std::vector<double>& work = kept;
    work.resize(std::max(work.size(), insideRows_));
    relaxBlocks(blocks_, {rows_.data(), entries_.data()},
                {rows_.data() + insideRows_, entries_.data() + insideEntries_}, scales.data(), residual.data(),
                x.data(), work.data());
}

} // namespace ifelab
