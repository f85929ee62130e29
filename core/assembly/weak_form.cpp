#include "core/assembly/weak_form.h"

#include "core/assembly/jump_terms.h"
#include "core/assembly/wall_terms.h"

#include <bit>

namespace ifelab {
namespace {

/// Terms whose matrices come ready made, such as ghost penalties.
class GivenTerms : public Terms {
public:
    GivenTerms(const std::vector<Form::Term>& terms, const Space& space, Reach reach, bool weighsConstants)
        : weighsConstants_(weighsConstants) {
        for (const Form::Term& term : terms)
            if (reach == Reach::Everywhere || space.constraints.isAnyFixed(term.dofs))
                terms_.push_back(&term);
    }

    Id count() const override { return countOf(terms_); }
    std::span<const Id> dofs(Id block) const override { return terms_[block]->dofs; }
    void write(Id block, double* out) const override {
        const Matrix& matrix = terms_[block]->matrix;
        std::fill_n(std::copy_n(matrix.data(), matrix.size(), out), matrix.rows(), 0.0);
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

std::vector<Blocks::Share> Blocks::shares() {
    const auto count = static_cast<Id>(std::bit_floor(static_cast<unsigned>(threadCount())));
    std::vector<Share> all(count);
    for (Id number = 0; number < count; ++number)
        all[number] = {number, count};
    return all;
}

Blocks::Blocks(const WeakForm& form) : Blocks(form, std::vector<Id>(form.space.mesh->cellCount())) {
    std::iota(cells_.begin(), cells_.end(), 0);
}

Blocks::Blocks(const WeakForm& form, std::vector<Id> cells) : form_(form), cells_(std::move(cells)) {
    for (const std::unique_ptr<const Terms>& terms : form.terms)
        for (Id block = 0; block < terms->count(); ++block)
            others_.emplace_back(terms.get(), block);
}

int Blocks::wallOf(Id block) const {
    if (block < countOf(cells_))
        return none;
    const auto [terms, own] = others_[block - countOf(cells_)];
    return terms->wallOf(own);
}

const Matrix* Blocks::shared(Id block) const {
    if (block < countOf(cells_))
        return nullptr;
    const auto [terms, own] = others_[block - countOf(cells_)];
    return terms->shared(own);
}

std::vector<Blocks::Batch> Blocks::batches() const {
    constexpr std::size_t entriesPerBatch = 3072;
    constexpr std::size_t overheadOfACoupling = 300;
    std::vector<Batch> all;
    for (Id first = 0; first < count(); first = all.back().last) {
        const bool isCell = first < countOf(cells_);
        const auto length = static_cast<Id>(1 + entriesPerBatch / (size(first) + (isCell ? 0 : overheadOfACoupling)));
        all.push_back({first, std::min(first + grainFor(count() / 2, length), isCell ? countOf(cells_) : count())});
    }
    return all;
}

void Blocks::write(const Batch& batch, std::vector<double>& buffer) const {
    std::size_t entries = 0;
    for (Id block = batch.first; block < batch.last; ++block)
        entries += size(block);
    buffer.resize(entries);
    double* out = buffer.data();
    if (batch.first < countOf(cells_))
        return form_.cells.write(std::span(cells_).subspan(batch.first, batch.last - batch.first), out);
    for (Id block = batch.first; block < batch.last; out += size(block++)) {
        const auto [terms, own] = others_[block - countOf(cells_)];
        if (terms->shared(own) == nullptr)
            terms->write(own, out);
    }
}

/// The blocks are written in waves that fit the cache, and each wave is then handed to all the shares.
void Blocks::sum(std::span<const Share> shares, const Control& control,
                 const std::function<void(const Share&, Id, const double*)>& add) const {
    constexpr std::size_t batchesPerWave = 64;
    const std::vector<Batch> all = batches();
    std::vector<std::vector<double>> buffers(batchesPerWave);
    for (std::size_t first = 0; first < all.size(); first += batchesPerWave) {
        const std::span wave = std::span(all).subspan(first, std::min(batchesPerWave, all.size() - first));
        forEach(countOf(wave), 1, control, [&](Id k) { write(wave[k], buffers[k]); });
        forEach(countOf(shares), 1, control, [&](Id share) {
            for (std::size_t k = 0; k < wave.size(); ++k) {
                const double* written = buffers[k].data();
                for (Id block = wave[k].first; block < wave[k].last; written += size(block++))
                    add(shares[share], block, shared(block) != nullptr ? shared(block)->data() : written);
            }
        });
        control.report("Assembling", 0.3 + 0.3 * wave.back().last / count());
    }
}

void Blocks::forResiduals(const Vector& values, const Control& control,
                          const std::function<void(Id, const Vector&)>& use) const {
    Vector residual;
    sum(std::array{Share{0, 1}}, control.silent(), [&](const Share&, Id block, const double* entries) {
        const Id n = countOf(dofs(block));
        const Eigen::Map<const Matrix> local(entries, n, n + 1);
        residual = local.col(n);
        for (Id j = 0; j < n; ++j)
            if (const double value = values[dofs(block)[j]]; value != 0)
                residual += value * local.col(j);
        use(block, residual);
    });
}

} // namespace ifelab
