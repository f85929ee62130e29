#include "core/solvers/condensation.h"

#include "core/base/marks.h"
#include "core/solvers/front_algebra.h"

#include <atomic>

namespace ifelab {
namespace {

/// What one part leaves behind. Unknowns are named by their places in the order.
struct Front {
    Id first = 0; ///< of the separator
    Id count = 0;
    std::vector<Id> border; ///< the later unknowns that the part is coupled to, in ascending order
    Matrix factor;          ///< the separator's columns: its own rows, then the border's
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
        Vector local = Vector::Zero(factor.rows());
        local.head(count) = x.segment(first, count);
        for (std::size_t h = 0; h < halves.size(); ++h)
            for (Id k = 0; k < countOf(halves[h].rowsAbove); ++k)
                local[halves[h].rowsAbove[k]] += passed[h][halves[h].count + k];
        substituteForwards(factor, local, x.data() + first);
        return local;
    }

    void backwards(Vector& x) const {
        Vector local = Vector::Zero(factor.rows());
        for (Id k = 0; k < countOf(border); ++k)
            local[count + k] = x[border[k]];
        substituteBackwards(factor, x.data() + first, local);
        x.segment(first, count) = local.head(count);
        forHalves([&](Id k) { halves[k].backwards(x); });
    }
};

class Condenser {
public:
    Condenser(const SparseMatrix& matrix, const std::vector<Id>& order, const Control& control)
        : matrix_(matrix), order_(order), control_(control), placeOf_(order.size()) {
        for (Id k = 0; k < countOf(order); ++k)
            placeOf_[order[k]] = k;
    }

    bool isDefinite() const { return definite_; }

    /// Returns the Schur complement on the part's border, in the lower triangle.
    Matrix condense(const Dissection::Part& part, Front& front) {
        constexpr Id worthATask = 400;
        std::array<Matrix, 2> complements;
        front.halves.resize(part.halves.size());
        front.isLarge = part.last - part.first > worthATask;
        control_.check();
        front.forHalves([&](Id k) { complements[k] = condense(part.halves[k], front.halves[k]); });
        front.first = part.separator;
        front.count = part.last - part.separator;
        if (!definite_)
            return {};

        const Marks rows(countOf(order_));
        findBorder(front, rows);
        const Id size = countOf(front.border);
        front.factor = Matrix::Zero(paddedRows(front.count + size), front.count);
        Matrix complement(paddedRows(size), size);
        for (Id column = 0; column < size; ++column) // from the top of its vector register
            complement.col(column).tail(complement.rows() - column / rowsPerVector * rowsPerVector).setZero();
        gather(front, rows, complements, complement);
        for (const Id place : front.border)
            rows[place] = none;
        for (Id place = front.first; place < part.last; ++place)
            rows[place] = none;
        if (!eliminateSeparator(front.factor, complement))
            definite_ = false;
        return complement;
    }

private:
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
    }

    void gather(Front& front, const Marks& rowOf, const std::array<Matrix, 2>& complements, Matrix& complement) const {
        for (Id column = 0; column < front.count; ++column) {
            const Id dof = order_[front.first + column];
            for (Id k = matrix_.pattern.starts[dof]; k < matrix_.pattern.starts[dof + 1]; ++k)
                if (const Id place = placeOf_[matrix_.pattern.items[k]]; place >= front.first + column)
                    front.factor(rowOf[place], column) = matrix_.values[k];
        }
        for (std::size_t h = 0; h < front.halves.size(); ++h) {
            std::vector<Id>& rows = front.halves[h].rowsAbove = front.halves[h].border;
            for (Id& row : rows)
                row = rowOf[row];
            for (Id j = 0; j < countOf(rows); ++j) {
                const Id shift = rows[j] < front.count ? 0 : front.count;
                double* into = rows[j] < front.count ? &front.factor(0, rows[j]) : &complement(0, rows[j] - shift);
                const double* from = complements[h].col(j).data();
                const std::ptrdiff_t size = countOf(rows);
#pragma GCC unroll 4
                for (std::ptrdiff_t i = j; i < size; ++i)
                    into[std::ptrdiff_t{rows[i]} - shift] += from[i];
            }
        }
    }

    const SparseMatrix& matrix_;
    const std::vector<Id>& order_;
    const Control& control_;
    std::vector<Id> placeOf_;
    std::atomic<bool> definite_ = true;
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

} // namespace

std::unique_ptr<Factorisation> condensationOf(const SparseMatrix& matrix, const Dissection& dissection,
                                              const Control& control) {
    auto result = std::make_unique<Condensation>();
    result->order = dissection.order;
    Condenser condenser(matrix, dissection.order, control);
    condenser.condense(dissection.whole, result->root);
    return condenser.isDefinite() ? std::move(result) : nullptr;
}

} // namespace ifelab
