#include "core/algebra/transfer.h"

#include "core/runtime/pool.h"

namespace ifelab {
namespace {

class MatrixTransfer : public Transfer {
public:
    MatrixTransfer(StencilMatrix prolongation, std::vector<Point> places)
        : prolongation_(std::move(prolongation)), restriction_(prolongation_.transposed(countOf(places))),
          parents_(prolongation_), children_(restriction_), places_(std::move(places)) {}

    Id coarseSize() const override { return countOf(places_); }
    Point placeOf(Id coarse) const override { return places_[coarse]; }

    void restrictTo(const Vector& fine, Vector& coarse) const override {
        restriction_.addProduct(fine, coarse.setZero());
    }
    void addProlonged(const Vector& coarse, Vector& fine) const override { prolongation_.addProduct(coarse, fine); }
    Id parentsOf(Id fine, std::vector<Link>& links) const override { return copyRow(parents_[fine], links); }
    Id childrenOf(Id coarse, std::vector<Link>& links) const override { return copyRow(children_[coarse], links); }

private:
    static Id copyRow(const RowFinder::Row& row, std::vector<Link>& links) {
        links.clear();
        for (std::size_t k = 0; k < row.columns.size(); ++k)
            links.push_back({row.columns[k] + row.shift, row.values[k]});
        return row.repeats;
    }

    StencilMatrix prolongation_;
    StencilMatrix restriction_;
    RowFinder parents_;
    RowFinder children_;
    std::vector<Point> places_;
};

/// Makes the diagonal entry of an unfinished row, whose entries begin at `start`, a little larger. An empty row gets a
/// tiny one.
void raiseDiagonal(SparseMatrix& rows, Id start, Id row) {
    const auto diagonal = std::find(rows.pattern.items.begin() + start, rows.pattern.items.end(), row);
    if (diagonal != rows.pattern.items.end())
        rows.values[diagonal - rows.pattern.items.begin()] *= 1 + 1e-11;
    else
        rows.append(row, 1e-100);
}

} // namespace

std::unique_ptr<Transfer> Transfer::by(StencilMatrix prolongation, std::vector<Point> places) {
    return std::make_unique<MatrixTransfer>(std::move(prolongation), std::move(places));
}

std::vector<Id> Transfer::parentsOfAll(const std::vector<Id>& nodes) const {
    AscendingSet parents(coarseSize());
    std::vector<Link> links;
    for (const Id node : nodes) {
        parentsOf(node, links);
        for (const Link& link : links)
            parents.insert(link.node);
    }
    return parents.drained();
}

/// Each row is found as a row of P' A, times P. The rows that merely repeat it are skipped, and form its streak.
StencilMatrix Transfer::galerkinProduct(const StencilMatrix& a, const Control& control) const {
    const RowFinder rowsOfA(a);
    const Id step = stride();
    const Id grain = std::clamp(coarseSize() / 64, 256, 4096);
    std::vector<SparseMatrix> parts(runCount(coarseSize(), grain));
    std::vector<std::vector<Id>> ends(parts.size());
    Pool<std::pair<RowSum, RowSum>> sums(a.rows(), coarseSize());
    forRuns(coarseSize(), grain, control, [&](Id first, Id last) {
        SparseMatrix& part = parts[first / grain];
        const auto lent = sums.borrow();
        RowSum& fine = lent->first;
        RowSum& coarse = lent->second;
        std::vector<Link> links;
        for (Id row = first; row < last; ends[first / grain].push_back(row)) {
            Id repeats = std::min(last - 1 - row, childrenOf(row, links));
            for (const Link& child : links) {
                const RowFinder::Row own = rowsOfA[child.node];
                repeats = std::min(repeats, own.repeats / step);
                for (std::size_t k = 0; k < own.columns.size(); ++k)
                    fine.add(own.columns[k] + own.shift, child.weight * own.values[k]);
            }
            fine.drain([&](Id node, double sum) {
                if (sum == 0)
                    return;
                repeats = std::min(repeats, parentsOf(node, links));
                for (const Link& parent : links)
                    coarse.add(parent.node, parent.weight * sum);
            });
            const Id start = countOf(part.values);
            coarse.appendTo(part);
            if (mayHaveDependentColumns)
                raiseDiagonal(part, start, row);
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
