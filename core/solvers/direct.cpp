#include "core/solvers/direct.h"

#include "core/base/host.h"
#include "core/base/parallel.h"

#include <cholmod.h>
#include <umfpack.h>

#include <mutex>

namespace ifelab {
namespace {

/// We use the libraries' 64-bit interfaces, since a factor can pass two billion entries where its matrix does not.
using Long = SuiteSparse_long;

/// METIS, which both libraries may call, draws on the one random sequence of the process.
std::mutex metisMutex;

/// The lower triangle by columns, in the order of elimination. That is the form which CHOLMOD factorises, and making it
/// here in parallel saves it three serial copies.
struct LowerTriangle {
    std::vector<Long> starts;
    Eigen::Matrix<Long, Eigen::Dynamic, 1> rows;
    Vector values;

    LowerTriangle(const SparseMatrix& matrix, const std::vector<Id>& order) : starts(order.size() + 1) {
        std::vector<Id> placeOf(order.size());
        for (Id k = 0; k < countOf(order); ++k)
            placeOf[order[k]] = k;
        forEach(matrix.rows(), rowsPerRun(matrix), {}, [&](Id row) {
            starts[placeOf[row] + 1] = std::count_if(matrix.pattern[row].begin(), matrix.pattern[row].end(),
                                                     [&](Id other) { return placeOf[other] >= placeOf[row]; });
        });
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        rows.resize(starts.back());
        values.resize(starts.back());
        forEach(matrix.rows(), rowsPerRun(matrix), {}, [&](Id column) {
            Long next = starts[column];
            for (Id k = matrix.pattern.starts[order[column]]; k < matrix.pattern.starts[order[column] + 1]; ++k) {
                if (const Id row = placeOf[matrix.pattern.items[k]]; row >= column) {
                    rows[next] = row;
                    values[next++] = matrix.values[k];
                }
            }
        });
    }
};

class Cholesky : public Factorisation {
public:
    Cholesky() {
        cholmod_l_start(&common_);
        common_.print = 0;
        common_.final_ll = 1; // LDL' would accept an indefinite matrix in silence
        common_.quick_return_if_not_posdef = 1;
    }
    Cholesky(const Cholesky&) = delete;
    Cholesky& operator=(const Cholesky&) = delete;
    ~Cholesky() override {
        cholmod_l_free_factor(&factor_, &common_);
        cholmod_l_finish(&common_);
    }

    bool factorise(const SparseMatrix& matrix, std::vector<Id> order) {
        const bool ordered = !order.empty();
        common_.nmethods = 1;
        common_.method[0].ordering = ordered ? CHOLMOD_NATURAL : CHOLMOD_AMD;
        common_.postorder = ordered ? 0 : 1;
        if (!ordered) {
            order.resize(matrix.rows());
            std::iota(order.begin(), order.end(), 0);
        }
        order_ = std::move(order);
        LowerTriangle lower(matrix, order_);
        cholmod_sparse view{};
        view.nrow = view.ncol = matrix.rows();
        view.nzmax = lower.values.size();
        view.p = lower.starts.data();
        view.i = lower.rows.data();
        view.x = lower.values.data();
        view.stype = -1;
        view.itype = CHOLMOD_LONG;
        view.xtype = CHOLMOD_REAL;
        view.packed = 1;
        factor_ = cholmod_l_analyze(&view, &common_);
        if (!ordered && factor_ != nullptr && common_.fl > 500 * common_.lnz) { // CHOLMOD's own sign of a poor order
            const std::scoped_lock lock(metisMutex);
            cholmod_l_free_factor(&factor_, &common_);
            common_.nmethods = 0;
            factor_ = cholmod_l_analyze(&view, &common_);
        }
        if (factor_ == nullptr)
            throw std::bad_alloc();
        requireMemory(10 * common_.lnz);
        cholmod_l_factorize(&view, factor_, &common_);
        if (common_.status < CHOLMOD_OK)
            throw std::bad_alloc();
        return common_.status != CHOLMOD_NOT_POSDEF;
    }

    Vector solve(const Vector& b) const override {
        const SerialLibraries serial;
        Vector x = b(order_);
        cholmod_dense view{};
        view.nrow = view.nzmax = view.d = b.size();
        view.ncol = 1;
        view.x = x.data();
        view.xtype = CHOLMOD_REAL;
        cholmod_dense* solution = cholmod_l_solve(CHOLMOD_A, factor_, &view, &common_);
        if (solution == nullptr)
            throw std::bad_alloc();
        x(order_) = Eigen::Map<const Vector>(static_cast<const double*>(solution->x), b.size());
        cholmod_l_free_dense(&solution, &common_);
        return x;
    }

private:
    std::vector<Id> order_;
    mutable cholmod_common common_{};
    cholmod_factor* factor_ = nullptr;
};

/// UMFPACK reads columns, so it sees the transpose of our rows.
class Lu : public Factorisation {
public:
    explicit Lu(const SparseMatrix& matrix)
        : starts_(matrix.pattern.starts.begin(), matrix.pattern.starts.end()),
          items_(matrix.pattern.items.begin(), matrix.pattern.items.end()), values_(matrix.values.data()) {}
    Lu(const Lu&) = delete;
    Lu& operator=(const Lu&) = delete;
    ~Lu() override {
        umfpack_dl_free_numeric(&numeric_);
        umfpack_dl_free_symbolic(&symbolic_);
    }

    bool factorise() {
        const Long n = countOf(starts_) - 1;
        std::array<double, UMFPACK_CONTROL> control{};
        std::array<double, UMFPACK_INFO> info{};
        umfpack_dl_defaults(control.data());
        control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
        control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
        if (const std::scoped_lock lock(metisMutex); umfpack_dl_symbolic(n, n, starts_.data(), items_.data(), values_,
                                                                         &symbolic_, control.data(), info.data()) < 0)
            throw std::bad_alloc();
        requireMemory(12 * info[UMFPACK_SYMMETRIC_LUNZ]);
        const Long status = umfpack_dl_numeric(starts_.data(), items_.data(), values_, symbolic_, &numeric_,
                                               control.data(), info.data());
        if (status < 0)
            throw std::bad_alloc();
        return status != UMFPACK_WARNING_singular_matrix;
    }

    Vector solve(const Vector& b) const override {
        Vector x(b.size());
        if (umfpack_dl_solve(UMFPACK_At, starts_.data(), items_.data(), values_, x.data(), b.data(), numeric_, nullptr,
                             nullptr) < 0)
            throw std::bad_alloc();
        return x;
    }

private:
    std::vector<Long> starts_;
    std::vector<Long> items_;
    const double* values_;
    void* symbolic_ = nullptr;
    void* numeric_ = nullptr;
};

} // namespace

std::unique_ptr<Factorisation> choleskyOf(const SparseMatrix& matrix, std::vector<Id> order) {
    const SerialLibraries serial;
    auto factorisation = std::make_unique<Cholesky>();
    return factorisation->factorise(matrix, std::move(order)) ? std::move(factorisation) : nullptr;
}

std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix) {
    const SerialLibraries serial;
    auto factorisation = std::make_unique<Lu>(matrix);
    return factorisation->factorise() ? std::move(factorisation) : nullptr;
}

} // namespace ifelab
