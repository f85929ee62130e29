#include "core/assembly/weak_form.h"

#include "core/assembly/jump_terms.h"
#include "core/assembly/wall_terms.h"

#include <bit>

namespace ifelab {
namespace {

/// Those that come ready made, such as ghost penalties.
class GivenTerms : public Terms {
public:
    GivenTerms(const std::vector<Form::Term>& terms, const Space& space, Reach reach, bool weighsConstants)
        : weighsConstants_(weighsConstants) {
        for (const Form::Term& term : terms)
            if (reach == Reach::Everywhere || std::ranges::max(term.dofs) >= space.freeCount)
                terms_.push_back(&term);
    }

    Id count() const override { return countOf(terms_); }
    std::span<const Id> dofs(Id block) const override { return terms_[block]->dofs; }
    void write(Id block, double* out) const override {
        const Id n = countOf(dofs(block));
        for (Id j = 0; j <= n; ++j)
            for (Id i = 0; i < n; ++i)
                *out++ = j < n ? terms_[block]->at(i, j) : 0;
    }
    bool weighsConstants() const override { return weighsConstants_; }

private:
    std::vector<const Form::Term*> terms_;
    bool weighsConstants_;
};

} // namespace

WeakForm::WeakForm(const Problem& problem, const Discretisation& discretisation, Reach reach, const Control& control)
    : space(discretisation.space), cells(problem, discretisation, control) {
    terms.push_back(std::make_unique<JumpTerms>(problem, discretisation, cells, reach, control));
    terms.push_back(std::make_unique<GivenTerms>(discretisation.form.terms, space, reach, false));
    terms.push_back(std::make_unique<WallTerms>(problem, discretisation));
    terms.push_back(std::make_unique<GivenTerms>(discretisation.equation.springs, space, Reach::Everywhere, true));
}

Blocks::Blocks(const WeakForm& form, const std::vector<Id>& cells)
    : form_(form), cells_(cells), firstOther_(countOf(cells)) {
    for (const std::unique_ptr<const Terms>& terms : form.terms)
        for (Id block = 0; block < terms->count(); ++block)
            others_.emplace_back(terms.get(), block);
}

int Blocks::wallOf(Id block) const {
    if (block < firstOther_)
        return none;
    const auto [terms, own] = others_[block - firstOther_];
    return terms->wallOf(own);
}

const Matrix* Blocks::kept(Id block) const {
    if (block < firstOther_)
        return nullptr;
    const auto [terms, own] = others_[block - firstOther_];
    return terms->kept(own);
}

std::vector<Blocks::Run> Blocks::runs() const {
    constexpr std::size_t entriesPerRun = 3072;
    constexpr std::size_t overheadOfACoupling = 300;
    std::vector<Run> all;
    for (Id first = 0; first < count(); first = all.back().last) {
        const bool isCell = first < firstOther_;
        const auto length = static_cast<Id>(1 + entriesPerRun / (size(first) + (isCell ? 0 : overheadOfACoupling)));
        all.push_back({first, std::min(first + grainFor(count() / 2, length), isCell ? firstOther_ : count())});
    }
    return all;
}

void Blocks::write(const Run& run, std::vector<double>& buffer) const {
    std::size_t entries = 0;
    for (Id block = run.first; block < run.last; ++block)
        entries += size(block);
    buffer.resize(entries);
    double* out = buffer.data();
    if (run.first < firstOther_)
        return form_.cells.write(std::span(cells_).subspan(run.first, run.last - run.first), out);
    for (Id block = run.first; block < run.last; out += size(block++)) {
        const auto [terms, own] = others_[block - firstOther_];
        if (terms->kept(own) == nullptr)
            terms->write(own, out);
    }
}

void Blocks::inWaves(const Control& control, const std::function<void(const Share&)>& add) const {
    constexpr std::size_t runsPerWave = 64;
    const std::vector<Run> all = runs();
    const auto shares = static_cast<Id>(std::bit_floor(static_cast<unsigned>(threadCount())));
    std::vector<std::vector<double>> buffers(runsPerWave);
    for (std::size_t first = 0; first < all.size(); first += runsPerWave) {
        const std::span wave = std::span(all).subspan(first, std::min(runsPerWave, all.size() - first));
        forEach(countOf(wave), 1, control, [&](Id run) { write(wave[run], buffers[run]); });
        forEach(shares, 1, control, [&](Id share) { add({*this, wave, buffers, share, shares}); });
        control.report("Assembling", 0.3 + 0.3 * wave.back().last / count());
    }
}

void Blocks::forResiduals(const Vector& values, const Control& control,
                          const std::function<void(Id, std::span<const double>)>& use) const {
    const std::vector<Run> all = runs();
    std::vector<std::vector<double>> residuals(all.size());
    forEach(countOf(all), 1, control, [&](Id run) {
        std::vector<double> buffer;
        write(all[run], buffer);
        const double* written = buffer.data();
        for (Id block = all[run].first; block < all[run].last; written += size(block++)) {
            const double* local = entriesOf(block, written);
            const std::span<const Id> own = dofs(block);
            const std::size_t n = own.size();
            residuals[run].insert(residuals[run].end(), local + n * n, local + n * (n + 1));
            double* sums = &residuals[run][residuals[run].size() - n];
            for (std::size_t j = 0; j < n; ++j)
                for (std::size_t i = 0; i < n && values[own[j]] != 0; ++i)
                    sums[i] += local[i + n * j] * values[own[j]];
        }
    });
    for (std::size_t run = 0; run < all.size(); ++run) {
        const double* next = residuals[run].data();
        for (Id block = all[run].first; block < all[run].last; next += dofs(block++).size())
            use(block, {next, dofs(block).size()});
    }
}

} // namespace ifelab
