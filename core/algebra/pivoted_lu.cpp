#include "core/algebra/factorisation.h"

#include <Eigen/SparseLU>

namespace ifelab {
namespace {

class PivotedLu : public Factorisation {
public:
    /// The unknowns are ordered for the symmetric pattern, and a pivot leaves the diagonal only if it has to. That
    /// fills far less than the solver's own ordering of the columns.
    bool factorise(const SparseMatrix& rows) {
        const Columns matrix = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor, Id>>(
            rows.rows(), rows.rows(), countOf(rows.values), rows.pattern.starts.data(), rows.pattern.items.data(),
            rows.values.data());
        Eigen::AMDOrdering<Id>()(matrix, order_);
        lu_.isSymmetric(true);
        lu_.setPivotThreshold(0.01);
        lu_.compute(order_.transpose() * matrix * order_);
        if (lu_.lastErrorMessage().starts_with("UNABLE TO")) // which is how it says that memory ran out
            throw std::bad_alloc();
        return lu_.info() == Eigen::Success;
    }

    Vector solve(const Vector& b) const override { return order_ * Vector(lu_.solve(Vector(order_.transpose() * b))); }

private:
    using Columns = Eigen::SparseMatrix<double, Eigen::ColMajor, Id>;

    Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Id> order_;
    Eigen::SparseLU<Columns, Eigen::NaturalOrdering<Id>> lu_;
};

} // namespace

std::unique_ptr<Factorisation> pivotedLuOf(const SparseMatrix& matrix) {
    auto factorisation = std::make_unique<PivotedLu>();
    return factorisation->factorise(matrix) ? std::move(factorisation) : nullptr;
}

} // namespace ifelab
