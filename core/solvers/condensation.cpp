#include "core/solvers/condensation.h"

#include "core/base/process.h"

#include <atomic>

// BLAS's own declarations come with Eigen.
extern "C" int dpotrf_(const char* triangle, const int* n, double* a, const int* stride,
                       int* info); // NOLINT(*-identifier-naming)

namespace ifelab {
namespace {

/// What one part leaves behind. Unknowns are named by their places in the order.
struct Front {
    Id first = 0; ///< of the separator
    Id count = 0;
    std::vector<Id> border; ///< the later unknowns that the part is coupled to, in ascending order
    Matrix factor;          ///< the separator's columns: its own rows, then the border's
    std::vector<Front> halves;

    void forwards(Vector& x, Vector& work) const {
        for (const Front& half : halves)
            half.forwards(x, work);
        auto local = work.head(factor.rows());
        local.head(count) = x.segment(first, count);
        local.tail(countOf(border)).setZero();
        for (Id k = 0; k < count; ++k)
            local.tail(local.size() - k - 1) -= (local[k] /= factor(k, k)) * factor.col(k).tail(local.size() - k - 1);
        x.segment(first, count) = local.head(count);
        for (Id k = 0; k < countOf(border); ++k)
            x[border[k]] += local[count + k];
    }

    void backwards(Vector& x, Vector& work) const {
        auto local = work.head(factor.rows());
        for (Id k = 0; k < countOf(border); ++k)
            local[count + k] = x[border[k]];
        for (Id k = count - 1; k >= 0; --k)
            x[first + k] = local[k] =
                (x[first + k] - factor.col(k).tail(local.size() - k - 1).dot(local.tail(local.size() - k - 1))) /
                factor(k, k);
        for (const Front& half : halves)
            half.backwards(x, work);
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
        constexpr Id worthATask = 200;
        std::array<Matrix, 2> complements;
        front.halves.resize(part.halves.size());
        const auto half = [&](Id k) { complements[k] = condense(part.halves[k], front.halves[k]); };
        forEach(countOf(part.halves), part.last - part.first > worthATask ? 1 : 2, control_, half);
        front.first = part.separator;
        front.count = part.last - part.separator;
        if (!definite_)
            return {};

        thread_local std::vector<Id> rows; // `none` between fronts
        rows.resize(std::max(rows.size(), order_.size()), none);
        findBorder(front, rows.data());
        front.factor = Matrix::Zero(front.count + countOf(front.border), front.count);
        Matrix complement = Matrix::Zero(countOf(front.border), countOf(front.border));
        gather(front, rows.data(), complements, complement);
        for (const Id place : front.border)
            rows[place] = none;
        std::fill_n(rows.begin() + front.first, front.count, none);
        eliminate(front, complement);
        return complement;
    }

private:
    /// Also records in `rowOf` the row of the front that each of its unknowns has.
    void findBorder(Front& front, Id* rowOf) const {
        const Id last = front.first + front.count;
        const auto include = [&](Id place) {
            if (place >= last && std::exchange(rowOf[place], 0) == none)
                front.border.push_back(place);
        };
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

    void gather(Front& front, const Id* rowOf, const std::array<Matrix, 2>& complements, Matrix& complement) const {
        for (Id column = 0; column < front.count; ++column) {
            const Id dof = order_[front.first + column];
            for (Id k = matrix_.pattern.starts[dof]; k < matrix_.pattern.starts[dof + 1]; ++k)
                if (const Id place = placeOf_[matrix_.pattern.items[k]]; place >= front.first + column)
                    front.factor(rowOf[place], column) = matrix_.values[k];
        }
        for (std::size_t h = 0; h < front.halves.size(); ++h) {
            std::vector<Id> rows = front.halves[h].border;
            for (Id& row : rows)
                row = rowOf[row];
            for (Id j = 0; j < countOf(rows); ++j) {
                const Id shift = rows[j] < front.count ? 0 : front.count;
                double* into = rows[j] < front.count ? &front.factor(0, rows[j]) : &complement(0, rows[j] - shift);
                for (Id i = j; i < countOf(rows); ++i)
                    into[rows[i] - shift] += complements[h](i, j);
            }
        }
    }

    void eliminate(Front& front, Matrix& complement) {
        const int stride = static_cast<int>(front.factor.rows());
        int info = 0;
        if (front.count > 0)
            dpotrf_("L", &front.count, front.factor.data(), &stride, &info);
        if (info != 0)
            definite_ = false;
        if (info != 0 || front.count == 0 || front.border.empty())
            return;
        auto below = front.factor.bottomRows(countOf(front.border));
        front.factor.topRows(front.count)
            .triangularView<Eigen::Lower>()
            .transpose()
            .solveInPlace<Eigen::OnTheRight>(below);
        const int size = countOf(front.border);
        const double one = 1;
        const double minusOne = -1;
        dsyrk_("L", "N", &size, &front.count, &minusOne, below.data(), &stride, &one, complement.data(), &size);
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
        Vector work(x.size());
        root.forwards(x, work);
        root.backwards(x, work);
        work(order) = x;
        return work;
    }
};

} // namespace

std::unique_ptr<Factorisation> condensationOf(const SparseMatrix& matrix, const Dissection& dissection,
                                              const Control& control) {
    keepLibrariesOnOneThread();
    auto result = std::make_unique<Condensation>();
    result->order = dissection.order;
    Condenser condenser(matrix, dissection.order, control);
    condenser.condense(dissection.whole, result->root);
    return condenser.isDefinite() ? std::move(result) : nullptr;
}

} // namespace ifelab
