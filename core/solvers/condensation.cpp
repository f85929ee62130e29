#include "core/solvers/condensation.h"

#include "core/algebra/marks.h"
#include "core/runtime/machine.h"
#include "core/solvers/front_algebra.h"

#include <atomic>

namespace ifelab {
namespace {

/// Lower triangles: of a matrix, and of its transpose unless that is the same.
using Triangles = std::array<Matrix, 2>;

/// What one part leaves behind. Unknowns are named by their places in the order.
struct Front {
    Id first = 0; ///< of the separator
    Id count = 0;
    std::vector<Id> border; ///< the later unknowns that the part is coupled to, in ascending order
    /// The separator's columns: its own rows, then the border's. In LU, the second are those of the transpose.
    Triangles factors;
    std::vector<Front> halves;
    std::vector<Id> rowsAbove; ///< the border's rows in the front of the enclosing part
    bool isLarge = false;      ///< whether the halves are worth a task each

    template <class Visit>
    void forHalves(const Visit& visit) const {
        if (isLarge)
            return forEach(countOf(halves), 1, {}, visit);
        for (Id k = 0; k < countOf(halves); ++k)
            visit(k);
    }

    /// Returns a vector on the front, whose border's rows are what the part passes on.
    Vector forwards(Vector& x) const {
        std::array<Vector, 2> passed;
        forHalves([&](Id k) { passed[k] = halves[k].forwards(x); });
        Vector local = Vector::Zero(factors[0].rows());
        local.head(count) = x.segment(first, count);
        for (std::size_t h = 0; h < halves.size(); ++h)
            for (Id k = 0; k < countOf(halves[h].rowsAbove); ++k)
                local[halves[h].rowsAbove[k]] += passed[h][halves[h].count + k];
        substituteForwards(factors[0], local, x.data() + first);
        return local;
    }

    void backwards(Vector& x) const {
        Vector local = Vector::Zero(factors[0].rows());
        for (Id k = 0; k < countOf(border); ++k)
            local[count + k] = x[border[k]];
        substituteBackwards(factors[factors[1].size() > 0 ? 1 : 0], x.data() + first, local);
        x.segment(first, count) = local.head(count);
        forHalves([&](Id k) { halves[k].backwards(x); });
    }
};

class Condenser {
public:
    /// With a transpose, which has the same pattern, it makes LU factors.
    Condenser(const SparseMatrix& matrix, const SparseMatrix* transpose, const std::vector<Id>& order,
              const Control& control)
        : matrix_(matrix), transpose_(transpose), order_(order), control_(control), placeOf_(order.size()) {
        for (Id k = 0; k < countOf(order); ++k)
            placeOf_[order[k]] = k;
    }

    bool hasFailed() const { return failed_; }

    /// Returns the Schur complement on the part's border.
    Triangles condense(const Dissection::Part& part, Front& front) {
        constexpr Id worthATask = 400;
        std::array<Triangles, 2> passed;
        front.halves.resize(part.halves.size());
        front.isLarge = part.last - part.first > worthATask;
        control_.check();
        front.forHalves([&](Id k) { passed[k] = condense(part.halves[k], front.halves[k]); });
        front.first = part.separator;
        front.count = part.last - part.separator;
        if (failed_)
            return {};
        Triangles complements = assembled(front, std::move(passed));
        if (!(transpose_ != nullptr ? eliminateSeparator(front.factors, complements, control_)
                                    : eliminateSeparator(front.factors[0], complements[0], control_)))
            failed_ = true;
        return complements;
    }

private:
    /// Fills the separator's columns, and returns the rest of the front.
    Triangles assembled(Front& front, std::array<Triangles, 2> passed) const {
        const Marks rows(countOf(order_));
        findBorder(front, rows);
        const Id size = countOf(front.border);
        Triangles complements;
        for (int k = 0; k < (transpose_ != nullptr ? 2 : 1); ++k) {
            requireMemory(8.0 * (front.count + size) * (front.count + size));
            front.factors[k] = zeroTriangle(front.count + size, front.count);
            complements[k] = zeroTriangle(size, size);
            addOwnEntries(k == 0 && transpose_ != nullptr ? *transpose_ : matrix_, front, rows, front.factors[k]);
            for (std::size_t h = 0; h < front.halves.size(); ++h)
                addComplement(std::exchange(passed[h][k], {}), front.halves[h].rowsAbove, front.factors[k],
                              complements[k]);
        }
        for (const Id place : front.border)
            rows[place] = none;
        for (Id place = front.first; place < front.first + front.count; ++place)
            rows[place] = none;
        return complements;
    }

    /// Each column is set from the top of its diagonal's vector register.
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

    /// Also records in `rowOf` the row of the front that each of its unknowns has.
    void findBorder(Front& front, const Marks& rowOf) const {
        const Id last = front.first + front.count;
        const auto include = [&](Id place) {
            if (place >= last && std::exchange(rowOf[place], 0) == none)
                front.border.push_back(place);
        };
        front.border.reserve(front.halves.empty() ? 32 : front.halves[0].border.size() + front.halves[1].border.size());
        for (const Front& half : front.halves)
            std::for_each(half.border.begin(), half.border.end(), include);
        for (Id place = front.first; place < last; ++place) {
            rowOf[place] = place - front.first;
            for (const Id other : matrix_.pattern[order_[place]])
                include(placeOf_[other]);
        }
        std::sort(front.border.begin(), front.border.end());
        for (Id k = 0; k < countOf(front.border); ++k)
            rowOf[front.border[k]] = front.count + k;
        for (Front& half : front.halves) {
            half.rowsAbove = half.border;
            for (Id& row : half.rowsAbove)
                row = rowOf[row];
        }
    }

    /// The rows of `columns` are the columns that are wanted.
    void addOwnEntries(const SparseMatrix& columns, const Front& front, const Marks& rowOf, Matrix& factor) const {
        for (Id column = 0; column < front.count; ++column) {
            const Id dof = order_[front.first + column];
            for (Id k = columns.pattern.starts[dof]; k < columns.pattern.starts[dof + 1]; ++k)
                if (const Id place = placeOf_[columns.pattern.items[k]]; place >= front.first + column)
                    factor(rowOf[place], column) = columns.values[k];
        }
    }

    void addComplement(const Matrix& passed, const std::vector<Id>& rows, Matrix& factor, Matrix& complement) const {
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
    std::atomic<bool> failed_ = false;
};

struct Condensation : Factorisation {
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

std::unique_ptr<Factorisation> condensed(const SparseMatrix& matrix, const SparseMatrix* transpose,
                                         const Dissection& dissection, const Control& control) {
    auto result = std::make_unique<Condensation>();
    result->order = dissection.order;
    Condenser condenser(matrix, transpose, dissection.order, control);
    condenser.condense(dissection.whole, result->root);
    return condenser.hasFailed() ? nullptr : std::move(result);
}

/// Whether it solves some system with a residual near the rounding of each row.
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

std::unique_ptr<Factorisation> condensationOf(const SparseMatrix& matrix, const Dissection& dissection,
                                              const Control& control) {
    return condensed(matrix, nullptr, dissection, control);
}

std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix, const SparseMatrix& transpose,
                                    const Dissection& dissection, const Control& control) {
    if (auto factors = condensed(matrix, &transpose, dissection, control); factors && isStable(*factors, matrix))
        return factors;
    return pivotedLuOf(matrix);
}

} // namespace ifelab
