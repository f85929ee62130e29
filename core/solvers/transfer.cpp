#include "core/solvers/transfer.h"

#include "core/base/marks.h"

namespace ifelab {
namespace {

class Interpolation : public Transfer {
public:
    Interpolation(SparseMatrix prolongation, std::vector<Point> places)
        : prolongation_(std::move(prolongation)), restriction_(prolongation_.transposed(countOf(places))),
          places_(std::move(places)) {}

    Id coarseSize() const override { return countOf(places_); }
    Point placeOf(Id coarse) const override { return places_[coarse]; }

    void restrictTo(const Vector& fine, Vector& coarse) const override {
        forEach(restriction_.rows(), rowsPerRun(restriction_), {},
                [&](Id row) { coarse[row] = restriction_.rowTimes(row, fine.data()); });
    }

    void addProlonged(const Vector& coarse, Vector& fine) const override {
        forEach(prolongation_.rows(), rowsPerRun(prolongation_), {},
                [&](Id row) { fine[row] += prolongation_.rowTimes(row, coarse.data()); });
    }

    void parentsOf(Id fine, std::vector<Link>& links) const override { copyRow(prolongation_, fine, links); }
    void childrenOf(Id coarse, std::vector<Link>& links) const override { copyRow(restriction_, coarse, links); }

private:
    static void copyRow(const SparseMatrix& matrix, Id row, std::vector<Link>& links) {
        links.clear();
        for (Id k = matrix.pattern.starts[row]; k < matrix.pattern.starts[row + 1]; ++k)
            links.push_back({matrix.pattern.items[k], matrix.values[k]});
    }

    SparseMatrix prolongation_;
    SparseMatrix restriction_;
    std::vector<Point> places_;
};

/// A sparse row that is being added up.
class RowSum {
public:
    explicit RowSum(Id columns) : placeOf_(columns) {}

    /// Adds `count` entries, each of which `entryOf` gives. A branch on whether one is new would often be mispredicted.
    template <class EntryOf>
    void add(Id count, const EntryOf& entryOf) {
        if (count_ + count > countOf(entries_))
            entries_.resize(std::size_t{2} * (count_ + count));
        Transfer::Link* entries = entries_.data();
        Id next = count_;
        for (Id k = 0; k < count; ++k) {
            const auto [column, value] = entryOf(k);
            const auto place = static_cast<Id>(std::min<std::uint32_t>(placeOf_[column], next)); // `none` is largest
            placeOf_[column] = place;
            entries[next].node = column;
            entries[place].weight += value;
            next += place == next ? 1 : 0;
        }
        count_ = next;
    }

    /// Moves the entries out, and starts again.
    void take(std::vector<Transfer::Link>& entries) {
        entries.clear();
        for (Transfer::Link& entry : std::span(entries_).first(std::exchange(count_, 0))) {
            placeOf_[entry.node] = none;
            entries.push_back(entry);
            entry.weight = 0;
        }
    }

private:
    Marks placeOf_;
    std::vector<Transfer::Link> entries_; ///< with zero weights past the count
    Id count_ = 0;
};

} // namespace

std::unique_ptr<Transfer> Transfer::by(SparseMatrix prolongation, std::vector<Point> places) {
    return std::make_unique<Interpolation>(std::move(prolongation), std::move(places));
}

std::vector<Id> sortedSet(std::vector<Id> nodes) {
    std::vector<bool> isThere(nodes.empty() ? 0 : std::ranges::max(nodes) + 1);
    for (const Id node : nodes)
        isThere[node] = true;
    nodes.clear();
    for (Id node = 0; node < countOf(isThere); ++node)
        if (isThere[node])
            nodes.push_back(node);
    return nodes;
}

std::vector<Id> Transfer::parentsOfAll(const std::vector<Id>& nodes) const {
    std::vector<Id> parents;
    std::vector<Link> links;
    for (const Id node : nodes) {
        parentsOf(node, links);
        for (const Link& link : links)
            parents.push_back(link.node);
    }
    return sortedSet(std::move(parents));
}

StencilMatrix Transfer::galerkinProduct(const StencilMatrix& a, const Control& control) const {
    const Id line = lineLength();
    const Id grain = line == 1 ? 256 : line * (1 + 2048 / line);
    std::vector<SparseMatrix> parts(runCount(coarseSize(), grain));
    std::vector<std::vector<Id>> ends(parts.size());
    forRuns(coarseSize(), grain, control, [&](Id first, Id last) {
        SparseMatrix& part = parts[first / grain];
        RowSum sum(std::max(a.rows(), coarseSize()));
        std::vector<Link> links;
        std::vector<Link> entries;
        for (Id row = first; row < last; ends[first / grain].push_back(row)) {
            childrenOf(row, links);
            Id repeats = links.empty() || line == 1 ? 0 : last - 1 - row;
            for (const Link& child : links) {
                const Id streak = a.streakOf(child.node);
                repeats = std::min(repeats, (a.firsts[streak + 1] - 1 - child.node) / 2);
                const std::span<const Id> columns = a.heads.pattern[streak];
                sum.add(countOf(columns), [columns, values = a.heads.values.data() + a.heads.pattern.starts[streak],
                                           shift = child.node - a.firsts[streak], weight = child.weight](Id k) {
                    return Link{columns[k] + shift, weight * values[k]};
                });
            }
            sum.take(entries);
            std::erase_if(entries, [](const Link& fine) { return fine.weight == 0; });
            for (const Link& fine : entries) {
                parentsOf(fine.node, links);
                sum.add(countOf(links), [&](Id k) { return Link{links[k].node, links[k].weight * fine.weight}; });
            }
            sum.take(entries);
            std::sort(entries.begin(), entries.end(), [](const Link& x, const Link& y) { return x.node < y.node; });
            for (const auto& [column, value] : entries)
                part.append(column, value);
            part.endRow();
            row += 1 + repeats;
        }
    });
    StencilMatrix product{stacked(parts, control)};
    for (const std::vector<Id>& ofPart : ends)
        product.firsts.insert(product.firsts.end(), ofPart.begin(), ofPart.end());
    return product;
}

} // namespace ifelab
