#include "core/solvers/direct.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <cholmod.h>
#include <dlfcn.h>
#include <umfpack.h>
#include <unistd.h>

#include <fstream>

namespace ifelab {
namespace {

using Long = SuiteSparse_long;

void callIfLinked(const char* name, int argument) {
    if (void* function = dlsym(RTLD_DEFAULT, name))
        reinterpret_cast<void (*)(int)>(function)(argument);
}

/// CHOLMOD's OpenMP threads and OpenBLAS's would fight oneTBB's for the cores, and make results depend on their number.
void keepLibrariesOnOneThread() {
    callIfLinked("omp_set_max_active_levels", 0);
    [[maybe_unused]] static const bool once = (callIfLinked("openblas_set_num_threads", 1), true);
}

/// The libraries' 64-bit interfaces, since a factor can pass two billion entries where its matrix does not.
struct WidePattern {
    explicit WidePattern(const Lists& pattern) : starts(pattern.starts.begin(), pattern.starts.end()), items(pattern.items.begin(), pattern.items.end()) {}
    std::vector<Long> starts;
    std::vector<Long> items;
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

    bool factorise(const SparseMatrix& matrix) {
        WidePattern pattern(matrix.pattern);
        cholmod_sparse view{};
        view.nrow = view.ncol = matrix.rows();
        view.nzmax = matrix.values.size();
        view.p = pattern.starts.data();
        view.i = pattern.items.data();
        view.x = const_cast<double*>(matrix.values.data());
        view.stype = 1;
        view.itype = CHOLMOD_LONG;
        view.xtype = CHOLMOD_REAL;
        view.sorted = view.packed = 1;
        factor_ = cholmod_l_analyze(&view, &common_);
        if (factor_ == nullptr)
            throw std::bad_alloc();
        requireMemory(10 * common_.lnz);
        cholmod_l_factorize(&view, factor_, &common_);
        if (common_.status < CHOLMOD_OK)
            throw std::bad_alloc();
        return common_.status != CHOLMOD_NOT_POSDEF;
    }

    Vector solve(const Vector& b) const override {
        cholmod_dense view{};
        view.nrow = view.nzmax = view.d = b.size();
        view.ncol = 1;
        view.x = const_cast<double*>(b.data());
        view.xtype = CHOLMOD_REAL;
        cholmod_dense* solution = cholmod_l_solve(CHOLMOD_A, factor_, &view, &common_);
        if (solution == nullptr)
            throw std::bad_alloc();
        Vector x = Eigen::Map<const Vector>(static_cast<const double*>(solution->x), b.size());
        cholmod_l_free_dense(&solution, &common_);
        return x;
    }

private:
    mutable cholmod_common common_{};
    cholmod_factor* factor_ = nullptr;
};

/// UMFPACK reads columns, so it sees the transpose of our rows.
class Lu : public Factorisation {
public:
    explicit Lu(const SparseMatrix& matrix) : pattern_(matrix.pattern), values_(matrix.values.data()) {}
    Lu(const Lu&) = delete;
    Lu& operator=(const Lu&) = delete;
    ~Lu() override {
        umfpack_dl_free_numeric(&numeric_);
        umfpack_dl_free_symbolic(&symbolic_);
    }

    bool factorise() {
        const Long n = countOf(pattern_.starts) - 1;
        std::array<double, UMFPACK_CONTROL> control{};
        std::array<double, UMFPACK_INFO> info{};
        umfpack_dl_defaults(control.data());
        control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
        control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
        if (umfpack_dl_symbolic(n, n, pattern_.starts.data(), pattern_.items.data(), values_, &symbolic_, control.data(), info.data()) < 0)
            throw std::bad_alloc();
        requireMemory(12 * info[UMFPACK_SYMMETRIC_LUNZ]);
        const Long status = umfpack_dl_numeric(pattern_.starts.data(), pattern_.items.data(), values_, symbolic_, &numeric_, control.data(), info.data());
        if (status < 0)
            throw std::bad_alloc();
        return status != UMFPACK_WARNING_singular_matrix;
    }

    Vector solve(const Vector& b) const override {
        Vector x(b.size());
        if (umfpack_dl_solve(UMFPACK_At, pattern_.starts.data(), pattern_.items.data(), values_, x.data(), b.data(), numeric_, nullptr, nullptr) < 0)
            throw std::bad_alloc();
        return x;
    }

private:
    WidePattern pattern_;
    const double* values_;
    void* symbolic_ = nullptr;
    void* numeric_ = nullptr;
};

} // namespace

std::unique_ptr<Factorisation> choleskyOf(const SparseMatrix& matrix) {
    keepLibrariesOnOneThread();
    auto factorisation = std::make_unique<Cholesky>();
    return factorisation->factorise(matrix) ? std::move(factorisation) : nullptr;
}

std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix) {
    keepLibrariesOnOneThread();
    auto factorisation = std::make_unique<Lu>(matrix);
    return factorisation->factorise() ? std::move(factorisation) : nullptr;
}

double availableMemory() {
    double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    std::ifstream report("/proc/meminfo");
    for (std::string word; report >> word;)
        if (word == "MemAvailable:" && report >> word)
            bytes = 1024 * parseNumber(word).value_or(bytes / 1024);
    std::string containerLimit;
    std::ifstream("/sys/fs/cgroup/memory.max") >> containerLimit;
    return std::min(bytes, parseNumber(containerLimit).value_or(bytes));
}

void requireMemory(double bytes) {
    constexpr double alwaysThere = 1e8;
    if (bytes > alwaysThere && bytes > availableMemory())
        throw unsolvable("mesh.n", "this needs about " + fixedText(bytes / 1e9, 1) + " GB of memory, and " +
                                       fixedText(availableMemory() / 1e9, 1) + " GB is free. Choose a coarser mesh or a lower degree.");
}

} // namespace ifelab
