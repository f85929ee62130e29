#include "core/assembly/group_matrix.h"

#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

namespace ifelab {
namespace {

/// Neighbouring rows of the product draw on nearly the same groups, so a band of this many rows is found at once.
constexpr Id bandHeight = 8;
using BandColumn = std::array<double, bandHeight>;

/// Adds the product of `inner` columns of a band with a matrix: column j of it goes to sums[places[j]].
IFELAB_WIDE void addBandProduct(const BandColumn* band, Id inner, const double* matrix, Eigen::Index stride,
                                std::span<const Id> places, BandColumn* sums) {
    const Id columns = countOf(places);
    for (Id first = 0; first < columns; first += 4) {
        std::array<std::array<Quad, 2>, 4> tile{};
        std::array<const double*, 4> factors{};
        for (Id j = 0; j < 4; ++j)
            factors[j] = matrix + std::min(first + j, columns - 1) * stride;
        for (Id k = 0; k < inner; ++k)
            for (Id j = 0; j < 4; ++j)
                for (std::size_t half = 0; half < 2; ++half)
                    tile[j][half].lanes += factors[j][k] * Quad::at(&band[k][4 * half]).lanes;
#pragma GCC unroll 4
        for (Id j = 0; j < 4; ++j)
            for (std::size_t half = 0; half < 2 && first + j < columns; ++half)
                tile[j][half].subtractFrom(&sums[places[first + j]][4 * half], -1);
    }
}

/// A band of rows of a sparse matrix. Its columns come in sets of one width, and only the sets that are used are
/// stored.
class RowBand {
public:
    struct Set {
        Id number;
        unsigned rows; ///< bit k says that row k of the band has entries in these columns
    };

    RowBand(Id setCount, Id width) : placeOf_(setCount, none), width_(width) {}

    /// Notes that some rows have entries in a set, which is zero if it is new. Returns the place of its first column.
    Id use(Id number, unsigned rows) {
        Id& place = placeOf_[number];
        if (place == none) {
            place = countOf(sets_);
            sets_.push_back({number, 0});
            if (columns_.size() < sets_.size() * width_)
                columns_.resize(2 * sets_.size() * width_);
        }
        sets_[place].rows |= rows;
        return place * width_;
    }
    /// The pointer holds until a new set is used.
    BandColumn* at(Id place) { return &columns_[place]; }
    const BandColumn* columnsOf(const Set& set) const {
        return &columns_[std::size_t{1} * placeOf_[set.number] * width_];
    }
    const std::vector<Set>& sets() const { return sets_; }

    void clear() {
        std::fill_n(columns_.begin(), sets_.size() * width_, BandColumn{});
        for (const Set& set : sets_)
            placeOf_[set.number] = none;
        sets_.clear();
    }

private:
    std::vector<Id> placeOf_;
    Id width_;
    std::vector<Set> sets_;
    std::vector<BandColumn> columns_;
};

/// The band starts at the row `top`, and its sets must be single columns.
void appendUpperRows(const RowBand& band, Id top, Id height, SparseMatrix& matrix) {
    std::vector<RowBand::Set> columns = band.sets();
    std::ranges::sort(columns, {}, &RowBand::Set::number);
    for (Id row = 0; row < height; ++row) {
        for (const RowBand::Set& column : columns)
            if ((column.rows >> row & 1U) != 0 && column.number >= top + row)
                matrix.append(column.number, (*band.columnsOf(column))[row]);
        matrix.endRow();
    }
}

/// Returns the symmetric matrix whose upper triangle has the rows of these parts, each of which starts at the diagonal.
SparseMatrix mirrored(const std::vector<SparseMatrix>& parts, Id size, const Control& control) {
    const auto forEntries = [&](auto visit) {
        for (Id row = 0; const SparseMatrix& part : parts) {
            control.check();
            for (Id own = 0; own < part.rows(); ++own, ++row) {
                for (Id k = part.pattern.starts[own]; k < part.pattern.starts[own + 1]; ++k) {
                    visit(row, part.pattern.items[k], part.values[k]);
                    if (part.pattern.items[k] != row)
                        visit(part.pattern.items[k], row, part.values[k]);
                }
            }
        }
    };
    SparseMatrix whole{{std::vector<Id>(size + 1), {}}, {}};
    std::vector<Id>& starts = whole.pattern.starts;
    forEntries([&](Id row, Id, double) { ++starts[row + 1]; });
    requireCountable(std::accumulate(starts.begin(), starts.end(), 0.0));
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const auto fill = [&](auto& list, const auto& entryOf) {
        list.resize(starts.back());
        forEntries([&, next = starts](Id row, Id column, double value) mutable {
            list[next[row]++] = entryOf(column, value);
        });
    };
    together([&] { fill(whole.values, [](Id, double value) { return value; }); },
             [&] { fill(whole.pattern.items, [](Id column, double) { return column; }); });
    return whole;
}

/// The entries of A in the rows of one group and the columns of another, which lie within some block. Two links in one
/// place add up.
struct GroupLink {
    double* entries;
    Id stride;
    Id group; ///< of the columns
    bool isShared;
};
using GroupRows = std::vector<std::vector<GroupLink>>;

/// Links the groups from `first` up to `last` to their parts of a block. A part is added to an earlier one in its
/// place, unless other blocks share those entries.
void addLinks(const Block& block, const Constraints& constraints, Id first, Id last, GroupRows& sum) {
    const Id size = constraints.groupSize();
    for (Id row = 0; row < countOf(block.dofs); row += size) {
        const Id own = constraints.groupOf(block.dofs[row]);
        for (Id column = 0; column < countOf(block.dofs) && own >= first && own < last; column += size) {
            const Id group = constraints.groupOf(block.dofs[column]);
            auto part = block.matrix().block(row, column, size, size);
            const auto isItsSum = [&](const GroupLink& link) { return link.group == group && !link.isShared; };
            sum[own].reserve(5);
            if (const auto link = std::ranges::find_if(sum[own], isItsSum); link != sum[own].end())
                Matrix::Map(link->entries, size, size, Eigen::OuterStride<>(link->stride)) += part;
            else if (block.isShared || !part.isZero(0))
                sum[own].push_back({part.data(), countOf(block.dofs), group, block.isShared});
        }
    }
}

/// Returns some rows of the product, from their diagonal on.
SparseMatrix upperRows(Id first, Id last, const GroupRows& sum, const Constraints& constraints,
                       const Lists& groupsOfUnknowns) {
    const Id size = constraints.groupSize();
    RowBand left(constraints.groupCount(), size);   // R'
    RowBand middle(constraints.groupCount(), size); // R' A
    RowBand product(constraints.unknownCount(), 1); // R' A R
    const std::vector<Id> inTurn = consecutive(0, size);
    std::vector<Id> places;
    SparseMatrix rows;
    for (Id top = first; top < last; top += bandHeight) {
        const Id height = std::min(bandHeight, last - top);
        for (Id row = 0; row < height; ++row) {
            for (const Id group : groupsOfUnknowns[top + row]) {
                const std::span<const Id> unknowns = constraints.unknownsOf(group);
                const auto weights =
                    constraints.weightsOf(group).col(std::ranges::find(unknowns, top + row) - unknowns.begin());
                BandColumn* columns = left.at(left.use(group, 1U << row));
                for (Id k = 0; k < size; ++k)
                    columns[k][row] = weights[k];
            }
        }
        for (const RowBand::Set& set : left.sets())
            for (const GroupLink& link : sum[set.number])
                if (constraints.unknownsOf(link.group).back() >= top)
                    addBandProduct(left.columnsOf(set), size, link.entries, link.stride, inTurn,
                                   middle.at(middle.use(link.group, set.rows)));
        for (const RowBand::Set& set : middle.sets()) {
            const std::span<const Id> unknowns = constraints.unknownsOf(set.number);
            const auto skipped = std::ranges::lower_bound(unknowns, top) - unknowns.begin();
            places.clear();
            for (const Id unknown : unknowns.subspan(skipped))
                places.push_back(product.use(unknown, set.rows));
            addBandProduct(middle.columnsOf(set), size, &constraints.weightsOf(set.number)(0, skipped), size, places,
                           product.at(0));
        }
        appendUpperRows(product, top, height, rows);
        for (RowBand* band : {&left, &middle, &product})
            band->clear();
    }
    return rows;
}

} // namespace

SparseMatrix condensedByGroups(Blocks blocks, const Constraints& constraints, const Control& control) {
    const Id groups = constraints.groupCount();
    const Id unknowns = constraints.unknownCount();
    GroupRows sum(groups);
    forRuns(groups, runCount(groups, threadCount()), control, [&](Id first, Id last) {
        for (Id k = countOf(blocks.all) - 1; k >= 0; --k) { // the cells' blocks are the last, and take the sums
            control.checkAt(k);
            addLinks(blocks.all[k], constraints, first, last, sum);
        }
    });
    const Lists groupsOfUnknowns =
        transposed(groups, unknowns, checked([&](Id group) { return constraints.unknownsOf(group); }, control));
    const Id grain = bandHeight * std::clamp(unknowns / 512, 16, 512); // each run sets up tables over all the columns
    std::vector<SparseMatrix> parts(runCount(unknowns, grain));
    forRuns(unknowns, grain, control, [&](Id first, Id last) {
        parts[first / grain] = upperRows(first, last, sum, constraints, groupsOfUnknowns);
    });
    blocks = {};
    return mirrored(parts, unknowns, control);
}

} // namespace ifelab
