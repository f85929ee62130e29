#include "core/solvers/direct.h"

#include "core/base/host.h"

#include <umfpack.h>

#include <mutex>

namespace ifelab {
namespace {

/// We use the 64-bit interface, since a factor can pass two billion entries where its matrix does not.
using Long = SuiteSparse_long;

/// METIS, which UMFPACK may call, draws on the one random sequence of the process.
std::mutex metisMutex;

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

std::unique_ptr<Factorisation> pivotedLuOf(const SparseMatrix& matrix) {
    const SerialLibraries serial;
    auto factorisation = std::make_unique<Lu>(matrix);
    return factorisation->factorise() ? std::move(factorisation) : nullptr;
}

} // namespace ifelab
