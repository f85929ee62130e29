#include "core/algebra/factorisation.h"

#include "core/algebra/frontal_matrix.h"
#include "core/algebra/index_set.h"
#include "core/runtime/machine.h"
#include "core/runtime/pool.h"

#include <atomic>

namespace ifelab {
namespace {

/// A square matrix as two lower triangles: its own, and that of its transpose, which is empty if the two are the same.
using Triangles = std::array<Matrix, 2>;

/// The columns of the factors that belong to one part of the dissection. Unknowns are named by their positions in the
/// order of elimination.
struct Front {
    Id first = 0; ///< of the separator
    Id count = 0;
    std::vector<Id> border; ///< the later unknowns that the part is coupled to, in ascending order
    /// The separator's columns of L, and in LU those of U'. Each has the separator's rows and then the border's.
    Triangles factors;
    std::vector<Front> halves;
    std::vector<Id> rowsInParent; ///< the border's rows in the front of the enclosing part
    bool isLarge = false;         ///< whether the halves are worth a task each

    template <class Visit>
    void forHalves(const Visit& visit) const {
        if (isLarge)
            return forEach(countOf(halves), 1, {}, visit);
        for (Id k = 0; k < countOf(halves); ++k)
            visit(k);
    }

    /// Forward substitution, in place. Returns a vector on the front, whose border's rows update the enclosing part.
    Vector forwards(Vector& x) const {
        std::array<Vector, 2> passed;
        forHalves([&](Id k) { passed[k] = halves[k].forwards(x); });
        Vector local = Vector::Zero(factors[0].rows());
        local.head(count) = x.segment(first, count);
        for (std::size_t h = 0; h < halves.size(); ++h)
            for (Id k = 0; k < countOf(halves[h].rowsInParent); ++k)
                local[halves[h].rowsInParent[k]] += passed[h][halves[h].count + k];
        substituteForwards(factors[0], local.data(), x.data() + first);
        return local;
    }

    void backwards(Vector& x) const {
        Vector local = Vector::Zero(factors[0].rows());
        for (Id k = 0; k < countOf(border); ++k)
            local[count + k] = x[border[k]];
        substituteBackwards(factors[factors[1].size() > 0 ? 1 : 0], x.data() + first, local.data());
        x.segment(first, count) = local.head(count);
        forHalves([&](Id k) { halves[k].backwards(x); });
    }
};

class FrontEliminator {
public:
    /// Makes LU factors if it is given a transpose, which must have the same pattern, and otherwise a Cholesky factor.
    FrontEliminator(const SparseMatrix& matrix, const SparseMatrix* transpose, const std::vector<Id>& order,
                    const Control& control)
        : matrix_(matrix), transpose_(transpose), order_(order), control_(control), placeOf_(order.size()),
          borders_(countOf(order)) {
        for (Id k = 0; k < countOf(order); ++k)
            placeOf_[order[k]] = k;
    }

    bool hasFailed() const { return failed_; }

    /// Returns the Schur complement on the part's border.
    Triangles eliminate(const Dissection::Part& part, Front& front) {
        constexpr Id worthATask = 400;
        std::array<Triangles, 2> passed;
        front.halves.resize(part.halves.size());
        front.isLarge = part.last - part.first > worthATask;
        control_.check();
        front.forHalves([&](Id k) { passed[k] = eliminate(part.halves[k], front.halves[k]); });
        front.first = part.separator;
        front.count = part.last - part.separator;
        if (failed_)
            return {};
        Triangles complements = assembled(front, std::move(passed));
        if (!eliminateSeparator(std::span(front.factors).first(triangles()), complements, control_))
            failed_ = true;
        return complements;
    }

private:
    int triangles() const { return transpose_ != nullptr ? 2 : 1; }

    /// Assembles a frontal matrix. The separator's columns go to `front`, and the remaining square is returned.
    Triangles assembled(Front& front, std::array<Triangles, 2> passed) {
        const auto lent = borders_.borrow();
        IndexSet& rows = *lent;
        findBorder(front, rows);
        const Id size = countOf(front.border);
        Triangles complements;
        for (int k = 0; k < triangles(); ++k) {
            requireMemory(8.0 * (front.count + size) * (front.count + size));
            front.factors[k] = zeroTriangle(front.count + size, front.count);
            complements[k] = zeroTriangle(size, size);
            addOwnEntries(k == 0 && transpose_ != nullptr ? *transpose_ : matrix_, front, rows, front.factors[k]);
            for (std::size_t h = 0; h < front.halves.size(); ++h)
                extendAdd(std::exchange(passed[h][k], {}), front.halves[h].rowsInParent, front.factors[k],
                          complements[k]);
        }
        return complements;
    }

    /// Clears only the lower triangle, and the few entries above it that share a vector register with the diagonal.
    Matrix zeroTriangle(Id rows, Id columns) const {
        if (rows < 64) // where one call costs less than one for each column
            return Matrix::Zero(paddedRows(rows), columns);
        Matrix triangle(paddedRows(rows), columns);
        for (Id column = 0; column < columns; ++column) {
            checkAt(column);
            triangle.col(column).tail(triangle.rows() - column / rowsPerVector * rowsPerVector).setZero();
        }
        return triangle;
    }

    void checkAt(Id column) const {
        if (column % 256 == 255)
            control_.check();
    }

    /// Sets `rows` to all the unknowns of the front: the separator's, and then the border's.
    void findBorder(Front& front, IndexSet& rows) const {
        const Id last = front.first + front.count;
        rows.truncate(0);
        for (Id place = front.first; place < last; ++place)
            rows.insert(place);
        for (const Front& half : front.halves)
            for (const Id place : half.border)
                rows.insert(place);
        for (Id place = front.first; place < last; ++place)
            for (const Id other : matrix_.pattern[order_[place]])
                if (placeOf_[other] >= last)
                    rows.insert(placeOf_[other]);
        rows.sortFrom(front.count);
        front.border.assign(rows.members().begin() + front.count, rows.members().end());
        for (Front& half : front.halves) {
            half.rowsInParent = half.border;
            for (Id& row : half.rowsInParent)
                row = rows.find(row);
        }
    }

    /// Copies the entries of the matrix itself. `columns` is its transpose, so that a row holds a column.
    void addOwnEntries(const SparseMatrix& columns, const Front& front, const IndexSet& rows, Matrix& factor) const {
        for (Id column = 0; column < front.count; ++column) {
            const Id row = order_[front.first + column];
            for (Id k = columns.pattern.starts[row]; k < columns.pattern.starts[row + 1]; ++k)
                if (const Id place = placeOf_[columns.pattern.items[k]]; place >= front.first + column)
                    factor(rows.find(place), column) = columns.values[k];
        }
    }

    /// Adds a half's Schur complement to the given rows and columns of the front.
    void extendAdd(const Matrix& passed, const std::vector<Id>& rows, Matrix& factor, Matrix& complement) const {
        const auto count = static_cast<Id>(factor.cols());
        for (Id j = 0; j < countOf(rows); ++j) {
            checkAt(j);
            const Id shift = rows[j] < count ? 0 : count;
            double* into = rows[j] < count ? &factor(0, rows[j]) : &complement(0, rows[j] - shift);
            const double* from = passed.col(j).data();
            const std::ptrdiff_t size = countOf(rows);
#pragma GCC unroll 4
            for (std::ptrdiff_t i = j; i < size; ++i)
                into[std::ptrdiff_t{rows[i]} - shift] += from[i];
        }
    }

    const SparseMatrix& matrix_;
    const SparseMatrix* transpose_;
    const std::vector<Id>& order_;
    const Control& control_;
    std::vector<Id> placeOf_;
    Pool<IndexSet> borders_; ///< scratch memory
    std::atomic<bool> failed_ = false;
};

struct MultifrontalFactors : Factorisation {
    std::vector<Id> order;
    Front root;

    Vector solve(const Vector& b) const override {
        Vector x = b(order);
        root.forwards(x);
        root.backwards(x);
        Vector unordered(x.size());
        unordered(order) = x;
        return unordered;
    }
};

std::unique_ptr<Factorisation> multifrontal(const SparseMatrix& matrix, const SparseMatrix* transpose,
                                            const Dissection& dissection, const Control& control) {
    auto result = std::make_unique<MultifrontalFactors>();
    result->order = dissection.order;
    FrontEliminator eliminator(matrix, transpose, dissection.order, control);
    eliminator.eliminate(dissection.whole, result->root);
    return eliminator.hasFailed() ? nullptr : std::move(result);
}

/// Whether the factors solve a test system with a residual near the rounding of each row.
bool isStable(const Factorisation& factors, const SparseMatrix& matrix) {
    const Vector b = matrix * Vector::LinSpaced(matrix.rows(), 1, matrix.rows()).array().square().sin();
    const Vector residual = b - matrix * factors.solve(b);
    for (Id row = 0; row < matrix.rows(); ++row) {
        const auto entries = asVector(matrix.values).segment(matrix.pattern.starts[row], countOf(matrix.pattern[row]));
        if (!(std::abs(residual[row]) <= 1e-8 * entries.lpNorm<1>()))
            return false;
    }
    return true;
}

} // namespace

std::unique_ptr<Factorisation> choleskyOf(const SparseMatrix& matrix, const Dissection& dissection,
                                          const Control& control) {
    return multifrontal(matrix, nullptr, dissection, control);
}

std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix, const SparseMatrix& transpose,
                                    const Dissection& dissection, const Control& control) {
    if (auto factors = multifrontal(matrix, &transpose, dissection, control); factors && isStable(*factors, matrix))
        return factors;
    return pivotedLuOf(matrix);
}

} // namespace ifelab
