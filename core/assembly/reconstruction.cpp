#include "core/assembly/reconstruction.h"

#include "core/algebra/marks.h"
#include "core/algebra/quad.h"
#include "core/algebra/wide.h"
#include "core/assembly/pattern.h"

namespace ifelab {
namespace {

/// Neighbouring rows draw on nearly the same hosts, so this many are found at once.
constexpr Id bandHeight = 8;
/// Their entries in one column.
using BandColumn = std::array<double, bandHeight>;

/// Adds the product of `inner` columns of a band with a matrix: column j of it goes to sums[places[j]].
IFELAB_WIDE void addBandProduct(const BandColumn* band, Id inner, const double* matrix, Eigen::Index stride,
                                std::span<const Id> places, BandColumn* sums) {
    const Id columns = countOf(places);
    for (Id first = 0; first < columns; first += 4) {
        std::array<std::array<Quad, 2>, 4> tile{};
        std::array<const double*, 4> factors{};
        for (Id j = 0; j < 4; ++j)
            factors[j] = matrix + std::min(first + j, columns - 1) * stride;
        for (Id k = 0; k < inner; ++k)
            for (Id j = 0; j < 4; ++j)
                for (std::size_t half = 0; half < 2; ++half)
                    tile[j][half].lanes += factors[j][k] * Quad::at(&band[k][4 * half]).lanes;
#pragma GCC unroll 4
        for (Id j = 0; j < 4; ++j)
            for (std::size_t half = 0; half < 2 && first + j < columns; ++half)
                tile[j][half].subtractFrom(&sums[places[first + j]][4 * half], -1);
    }
}

/// The columns of a band that are not zero, in groups of one width, each under a number.
class RowBand {
public:
    /// It marks the numbers from `firstMark` on.
    RowBand(const Marks& marks, Id firstMark, Id width) : marks_(marks), firstMark_(firstMark), width_(width) {}

    /// Of the group's first column. A new group is zero.
    Id placeOf(Id number) {
        Id& place = marks_[firstMark_ + number];
        if (place == none) {
            place = countOf(numbers_) * width_;
            numbers_.push_back(number);
            if (countOf(columns_) < place + width_)
                columns_.resize(std::size_t{2} * (place + width_));
        }
        return place;
    }
    /// Valid until a group is added.
    BandColumn* columns() { return columns_.data(); }
    BandColumn* groupOf(Id number) {
        const Id place = placeOf(number);
        return &columns_[place];
    }
    const std::vector<Id>& numbers() const { return numbers_; }
    void clear() {
        std::fill_n(columns_.begin(), numbers_.size() * width_, BandColumn{});
        for (const Id number : numbers_)
            marks_[firstMark_ + number] = none;
        numbers_.clear();
    }

private:
    const Marks& marks_;
    Id firstMark_;
    Id width_;
    std::vector<Id> numbers_;
    std::vector<BandColumn> columns_;
};

/// What adds to the rows of some unknowns: the hosts, by their cells' numbers, and after those the ready-made terms.
class Contributors {
public:
    Contributors(const HostSystem& system, const Discretisation& discretisation)
        : system_(system), space_(discretisation.space), cells_(space_.mesh->cellCount()) {
        for (const std::vector<Form::Term>* terms : {&discretisation.form.terms, &discretisation.equation.springs})
            for (const Form::Term& term : *terms)
                terms_.push_back(&term);
    }

    Id count() const { return cells_ + countOf(terms_); }

    std::span<const Id> rowsOf(Id number) const {
        if (number >= cells_)
            return terms_[number - cells_]->dofs;
        return space_.hosts->isHost(number) ? space_.cellDofs[number] : std::span<const Id>();
    }

    std::span<const Id> columnsOf(Id number, std::vector<Id>& work) const {
        if (number >= cells_)
            return rowsOf(number);
        work.clear();
        for (const HostSystem::Link& link : system_.linksOf(number)) {
            const std::span<const Id> more = space_.cellDofs[link.host];
            const Id before = countOf(work);
            work.resize(2 * work.size() + more.size());
            const auto united = work.begin() + before;
            work.erase(std::set_union(work.begin(), united, more.begin(), more.end(), united), work.end());
            work.erase(work.begin(), work.begin() + before);
        }
        return work;
    }

    /// Writes the values of some rows from their diagonals on, given the contributors of each.
    void writeRows(Id first, Id last, const Lists& ofRows, SparseMatrix& matrix) const {
        const Id size = space_.monomials().size();
        const Marks marks(2 * cells_ + space_.freeCount);
        RowBand fits(marks, 0, size);       // of R'
        RowBand tests(marks, cells_, size); // of R' A
        RowBand sums(marks, 2 * cells_, 1);
        for (Id top = first; top < last; top += bandHeight) {
            const Id bottom = std::min(top + bandHeight, last);
            for (Id row = top; row < bottom; ++row)
                for (const Id number : ofRows[row])
                    gather(number, row, row - top, fits, sums);
            addTimesSystem(fits, top, tests);
            addTimesFits(tests, top, sums);
            for (Id row = top; row < bottom; ++row)
                for (Id k = matrix.pattern.starts[row + 1] - 1;
                     k >= matrix.pattern.starts[row] && matrix.pattern.items[k] >= row; --k)
                    matrix.values[k] = (*sums.groupOf(matrix.pattern.items[k]))[row - top];
            for (RowBand* band : {&fits, &tests, &sums})
                band->clear();
        }
    }

private:
    const Matrix& fitOf(Id host) const { return space_.element(host).coefficients[Minus]; }

    void gather(Id number, Id row, Id lane, RowBand& fits, RowBand& sums) const {
        const std::span<const Id> dofs = rowsOf(number);
        const auto place = static_cast<Id>(std::ranges::find(dofs, row) - dofs.begin());
        if (number >= cells_) {
            for (Id j = 0; j < countOf(dofs); ++j)
                if (dofs[j] >= row)
                    (*sums.groupOf(dofs[j]))[lane] += terms_[number - cells_]->at(place, j);
            return;
        }
        const Matrix& fit = fitOf(number);
        BandColumn* group = fits.groupOf(number);
        for (Eigen::Index k = 0; k < fit.rows(); ++k)
            group[k][lane] = fit(k, place);
    }

    /// Hosts whose unknowns all come before `top` are left out.
    void addTimesSystem(RowBand& fits, Id top, RowBand& tests) const {
        const Id size = space_.monomials().size();
        std::vector<Id> places(size);
        std::iota(places.begin(), places.end(), 0);
        for (const Id host : fits.numbers())
            for (const HostSystem::Link& link : system_.linksOf(host))
                if (space_.cellDofs[link.host].back() >= top)
                    addBandProduct(fits.groupOf(host), size, link.entries(), link.stride(size), places,
                                   tests.groupOf(link.host));
    }

    void addTimesFits(RowBand& tests, Id top, RowBand& sums) const {
        const Id size = space_.monomials().size();
        std::vector<Id> places;
        for (const Id host : tests.numbers()) {
            const std::span<const Id> all = space_.cellDofs[host];
            const auto skipped = std::ranges::count_if(all, [&](Id dof) { return dof < top; });
            const std::span<const Id> dofs = all.subspan(skipped);
            places.resize(dofs.size());
            std::ranges::transform(dofs, places.begin(), [&](Id dof) { return sums.placeOf(dof); });
            addBandProduct(tests.groupOf(host), size, &fitOf(host)(0, skipped), size, places, sums.columns());
        }
    }

    const HostSystem& system_;
    const Space& space_;
    Id cells_;
    std::vector<const Form::Term*> terms_;
};

/// Copies into some rows the entries before their diagonals from those after the diagonals of earlier rows.
void mirrorInto(Id first, Id last, SparseMatrix& matrix) {
    const Lists& pattern = matrix.pattern;
    const Marks nextIn(matrix.rows()); // each earlier row is read in its order
    std::vector<Id> begun;
    for (Id row = first; row < last; ++row) {
        for (Id k = pattern.starts[row]; pattern.items[k] < row; ++k) {
            const Id other = pattern.items[k];
            if (nextIn[other] == none)
                nextIn[begun.emplace_back(other)] =
                    static_cast<Id>(&*std::ranges::lower_bound(pattern[other], row) - pattern.items.data());
            matrix.values[k] = matrix.values[nextIn[other]++];
        }
    }
    for (const Id other : begun)
        nextIn[other] = none;
}

} // namespace

SparseMatrix reconstructedMatrix(const HostSystem& system, const Discretisation& reconstructed,
                                 const Control& control) {
    const Id rows = reconstructed.space.freeCount;
    const Contributors contributors(system, reconstructed);
    Lists ofRows;
    std::optional<PackedLists> columns;
    together(
        [&] {
            ofRows = transposed(contributors.count(), rows,
                                checked([&](Id number) { return contributors.rowsOf(number); }, control));
        },
        [&] {
            columns.emplace(contributors.count(), rows, std::bind_front(&Contributors::columnsOf, &contributors),
                            control);
        });
    SparseMatrix matrix = zerosInUnions(std::move(*columns), ofRows, control);
    forRuns(rows, 32 * bandHeight, control,
            [&](Id first, Id last) { contributors.writeRows(first, last, ofRows, matrix); });
    forRuns(rows, 1024, control, [&](Id first, Id last) { mirrorInto(first, last, matrix); });
    return matrix;
}

Vector reconstructedLoad(const Vector& load, const Space& reconstructed, const Control& control) {
    const Eigen::Index size = reconstructed.monomials().size();
    Vector sums = Vector::Zero(reconstructed.freeCount);
    for (Id cell = 0; cell < reconstructed.mesh->cellCount(); ++cell) {
        control.checkAt(cell);
        if (!reconstructed.hosts->isHost(cell))
            continue;
        const Matrix& fit = reconstructed.element(cell).coefficients[Minus];
        for (Id k = 0; const Id dof : reconstructed.cellDofs[cell])
            sums[dof] += fit.col(k++).dot(load.segment(cell * size, size));
    }
    return sums;
}

} // namespace ifelab
