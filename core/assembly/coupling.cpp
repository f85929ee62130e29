#include "core/assembly/coupling.h"

#include "core/algebra/dense.h"
#include "core/algebra/small_matrices.h"

namespace ifelab {
namespace {

/// A size that may vary up to a bound. It is negative, as Eigen::Dynamic is.
constexpr int atMost(int bound) {
    return -bound;
}

constexpr int resized(int size, int change) {
    return size == Eigen::Dynamic ? size : size < 0 ? size - change : size + change;
}

constexpr int exactly(int size) {
    return std::max(size, Eigen::Dynamic);
}

constexpr int boundOn(int size) {
    return size < Eigen::Dynamic ? -size : size;
}

template <int Rows, int Columns>
using Block = Eigen::Matrix<double, exactly(Rows), exactly(Columns), Eigen::ColMajor, boundOn(Rows), boundOn(Columns)>;

/// The sizes are the points of each facet, and the unknowns of each cell and of the coupling. With fixed or bounded
/// ones nothing is allocated, which makes the smallest terms several times as fast.
template <int Nodes, int Own, int All>
class CouplingSum {
public:
    CouplingSum(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                std::span<const Id> dofs)
        : problem_(problem), space_(space), form_(form), coupling_(coupling), dofs_(dofs), n_(countOf(dofs)) {}

    void write(std::span<const Facet> facets, double* out) const { // NOLINT(*-non-const-parameter): Map writes it
        Eigen::Map<Block<All, resized(All, 1)>> sum(out, n_, n_ + 1);
        sum.setZero();
        // Of the whole face's jump, in each cell's orthonormal gradients.
        std::array<Block<resized(Own, -1), resized(All, 1)>, 2> liftings;
        const int lifted = form_.penalty == Form::Penalty::Lifting ? whitenedCells() : 0;
        for (int k = 0; k < lifted; ++k)
            liftings[k].setZero(coupling_.whitening[k]->cols(), n_ + 1);
        for (const Facet& facet : facets) {
            if (facet.onInterface() && !problem_.fluxJump.isZero())
                sum.col(n_) -= fluxJumpLoad(facet);
            if (facet.onInterface() && !form_.interfaceTerms)
                continue;
            const Traces found = traces(facet);
            if (facet.onInterface() && !problem_.resistance.isZero()) {
                sum += resistedTerm(facet, found);
                continue;
            }
            const OnAll weightedJump = weightsOf(facet).asDiagonal() * found.jump;
            // The symmetric form is a product plus its transpose, which halves the work.
            const OnAll penalised = (form_.isSymmetric() ? 0.5 : 1) * penalty(facet, found) * found.jump - found.flux;
            const auto product = transposeTimes<resized(All, 1)>(weightedJump, penalised);
            sum += product.template topRows<exactly(All)>(n_);
            if (form_.isSymmetric())
                sum += unknownsOf(product).transpose();
            else if (form_.symmetry != 0)
                sum += transposeTimes<All>(unknownsOf(found.flux), weightedJump);
            for (int k = 0; k < lifted; ++k)
                liftings[k] += transposeTimes<resized(Own, -1)>(whitenedShare(facet, found, k), weightedJump);
        }
        for (int k = 0; k < lifted; ++k)
            sum += form_.factor * transposeTimes<All>(unknownsOf(liftings[k]), liftings[k]);
    }

private:
    using AtNodes = Block<Nodes, 1>;
    using OnOwn = Block<Nodes, resized(Own, 1)>;
    using OnAll = Block<Nodes, resized(All, 1)>;

    /// The shape functions at the points of one facet: a row for each point.
    struct Traces {
        OnAll jump; ///< with the data taken off its last column
        OnAll flux;
        std::array<OnOwn, 2> fluxShares; ///< each piece's share of the average, over its own cell's unknowns
        std::array<double, 2> largestBetas{};
    };

    template <int Rows>
    static Block<Rows, resized(All, 1)> transposeTimes(const auto& a, const auto& b) {
        Block<Rows, resized(All, 1)> product;
        product.resize(a.cols(), b.cols());
        if constexpr (All < 0)
            innerProductsInto(a, b, product);
        else
            product = a.transpose().lazyProduct(b);
        return product;
    }

    template <class WithKnown>
    auto unknownsOf(const WithKnown& matrix) const {
        return matrix.template leftCols<exactly(All)>(n_);
    }

    static Eigen::Map<const AtNodes> weightsOf(const Facet& facet) {
        return {facet.rule.weights.data(), facet.rule.size(), 1};
    }

    static int piecesOf(const Facet& facet) { return facet.onBoundary() ? 1 : 2; }

    int whitenedCells() const {
        return coupling_.whitening[0] == nullptr                                        ? 0
               : coupling_.cells[1] == none || coupling_.cells[1] == coupling_.cells[0] ? 1
                                                                                        : 2;
    }

    Eigen::Index columnOf(Id dof) const { return std::lower_bound(dofs_.begin(), dofs_.end(), dof) - dofs_.begin(); }

    /// Beta on each piece, and that piece's share in the averaged flux.
    struct Average {
        std::array<AtNodes, 2> betas;
        std::array<AtNodes, 2> shares;
    };

    Average averageOn(const Facet& facet) const {
        const Rule& rule = facet.rule;
        Average average;
        auto& [betas, shares] = average;
        for (int k = 0; k < piecesOf(facet); ++k) {
            if (const Field& beta = problem_.beta[facet.sides[k]]; beta.constant())
                betas[k].setConstant(rule.size(), *beta.constant());
            else
                betas[k] = beta(rule.points);
        }
        for (int k = 0; k < piecesOf(facet); ++k) {
            if (facet.onInterface() && form_.weightedAverages)
                shares[k] = betas[1 - k].cwiseQuotient(betas[0] + betas[1]);
            else
                shares[k].setConstant(rule.size(), 1.0 / piecesOf(facet));
        }
        return average;
    }

    Vector fluxJumpLoad(const Facet& facet) const {
        const Rule& rule = facet.rule;
        const Average average = averageOn(facet);
        const Matrix data = problem_.fluxJump(rule.points, rule.normals);
        Vector load = Vector::Zero(n_);
        for (int k = 0; k < 2; ++k) {
            const Vector weighted = data.col(0).cwiseProduct(weightsOf(facet)).cwiseProduct(average.shares[1 - k]);
            const Vector moments = space_.piece(facet.cells[k], facet.sides[k]).moments(rule.points, weighted);
            const std::span<const Id> own = space_.cellDofs[facet.cells[k]];
            for (Id j = 0; j < countOf(own); ++j)
                load[columnOf(own[j])] += moments[j];
        }
        return load;
    }

    Traces traces(const Facet& facet) const {
        const Rule& rule = facet.rule;
        const auto [betas, shares] = averageOn(facet);
        Traces result;
        result.jump.setZero(rule.size(), n_ + 1);
        result.flux.setZero(rule.size(), n_ + 1);
        for (int k = 0; k < piecesOf(facet); ++k) {
            addPiece(facet, k, shares[k].cwiseProduct(betas[k]), result);
            result.largestBetas[k] = result.largestBetas[1] = betas[k].maxCoeff();
        }
        if (facet.onBoundary())
            result.jump.col(n_) -= problem_.boundaryValues(facet.sides[0], rule.points);
        else if (facet.onInterface() && !(problem_.valueJump.isZero() && problem_.resistance.isZero()))
            result.jump.col(n_) -= valueJump(rule, shares[0]);
        return result;
    }

    /// The problem's resistance acts on the plain mean of the fluxes, and the form's on their weighted average.
    Vector valueJump(const Rule& rule, const Vector& shareOfMinus) const {
        Vector jump = problem_.valueJump(rule.points, rule.normals);
        if (!problem_.resistance.isZero())
            jump.array() -= problem_.resistance(rule.points, rule.normals).array() * (0.5 - shareOfMinus.array()) *
                            problem_.fluxJump(rule.points, rule.normals).array();
        return jump;
    }

    Matrix resistedTerm(const Facet& facet, const Traces& traces) const {
        const Matrix jump = traces.jump;
        const Matrix flux = traces.flux;
        const Vector resistance = problem_.resistance(facet.rule.points, facet.rule.normals);
        const double sigma = penalty(facet, traces);
        const Vector weights = asVector(facet.rule.weights).array() / (1 + sigma * resistance.array());
        return jump.leftCols(n_).transpose() * Matrix(weights.asDiagonal() * (sigma * jump - flux)) +
               flux.leftCols(n_).transpose() *
                   Matrix(form_.symmetry * weights.asDiagonal() * (jump + resistance.asDiagonal() * flux));
    }

    void addPiece(const Facet& facet, int k, const AtNodes& fluxWeights, Traces& traces) const {
        const Rule& rule = facet.rule;
        const std::span<const Id> own = space_.cellDofs[facet.cells[k]];
        OnOwn values(rule.size(), countOf(own) + 1);
        traces.fluxShares[k].resize(values.rows(), values.cols());
        space_.piece(facet.cells[k], facet.sides[k]).tabulate(rule.points, rule.normals, values, traces.fluxShares[k]);
        traces.fluxShares[k].array().colwise() *= fluxWeights.array();
        for (Id j = 0; j <= countOf(own); ++j) {
            const Eigen::Index column = j == countOf(own) ? n_ : columnOf(own[j]);
            traces.jump.col(column) += (k == 0 ? 1.0 : -1.0) * values.col(j);
            traces.flux.col(column) += traces.fluxShares[k].col(j);
        }
    }

    /// The share in the averaged flux of an orthonormal basis of the gradients in one of the coupling's cells.
    Block<Nodes, resized(Own, -1)> whitenedShare(const Facet& facet, const Traces& traces, int cell) const {
        using Share = Block<Nodes, resized(Own, -1)>;
        constexpr int fixedRank = Share::ColsAtCompileTime;
        const Matrix& whitening = *coupling_.whitening[cell];
        const Eigen::Index rank = whitening.rows();
        Share share = Share::Zero(facet.rule.size(), rank);
        for (int k = 0; k < piecesOf(facet); ++k)
            if (facet.cells[k] == coupling_.cells[cell])
                share +=
                    traces.fluxShares[k].template middleCols<fixedRank>(traces.fluxShares[k].cols() - 1 - rank, rank);
        Share whitened(share.rows(), rank);
        if constexpr (All < 0)
            multiplyInto(share, whitening, whitened);
        else
            whitened = share.lazyProduct(Block<fixedRank, fixedRank>::Map(whitening.data()));
        return whitened;
    }

    double penalty(const Facet& facet, const Traces& traces) const {
        if (form_.penalty == Form::Penalty::Given) {
            const Mesh& mesh = *space_.mesh;
            const double length =
                coupling_.interface != nullptr
                    ? std::min(mesh.penaltyLength(coupling_.cells[0]), mesh.penaltyLength(coupling_.cells[1]))
                    : mesh.penaltyLength(coupling_.cells[0], coupling_.face);
            return form_.given(facet, length, traces.largestBetas);
        }
        double traceConstant = 0;
        for (int k = 0; form_.penalty == Form::Penalty::Trace && k < whitenedCells(); ++k) {
            auto share = whitenedShare(facet, traces, k);
            share.array().colwise() *= AtNodes(weightsOf(facet).cwiseSqrt()).array();
            traceConstant += largestSingularValueSquared(share);
        }
        const auto hasAddedFunctions = [&](Id cell) {
            return cell != none && countOf(space_.cellDofs[cell]) > space_.reference().size();
        };
        if (form_.penalty != Form::Penalty::Trace || std::ranges::none_of(facet.cells, hasAddedFunctions))
            return form_.factor * traceConstant;
        // On a tiny piece an added function is nearly constant, and only the penalties hold it. The trace constant
        // shrinks with the facet, and would leave it no more energy than rounding has. This floor gives it that of a
        // cell.
        const double energyOfCell = std::min(traces.largestBetas[0], traces.largestBetas[1]) *
                                    std::pow(space_.mesh->size(facet.cells[0]), problem_.dimension - 2);
        return std::max(form_.factor * traceConstant, energyOfCell / facet.rule.measure());
    }

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    const Coupling& coupling_;
    std::span<const Id> dofs_;
    Id n_;
};

void writeOfAnySize(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                    std::span<const Id> dofs, std::span<const Facet> facets, double* out) {
    constexpr int nodes = 48;
    constexpr int unknowns = 23;
    if (countOf(dofs) <= unknowns &&
        std::ranges::all_of(facets, [](const Facet& facet) { return facet.rule.size() <= nodes; }))
        CouplingSum<atMost(nodes), atMost(unknowns), atMost(unknowns)>(problem, space, form, coupling, dofs)
            .write(facets, out);
    else
        CouplingSum<Eigen::Dynamic, Eigen::Dynamic, Eigen::Dynamic>(problem, space, form, coupling, dofs)
            .write(facets, out);
}

/// Gives each facet this many points, by repeating one without a weight. Returns false if some facet has more.
bool padTo(Id count, std::span<Facet> facets) {
    if (std::ranges::any_of(facets, [&](const Facet& facet) { return facet.rule.size() > count; }))
        return false;
    for (Facet& facet : facets)
        while (facet.rule.size() < count)
            facet.rule.add(Point(facet.rule.points[0]), 0, Point(facet.rule.normals[0]));
    return true;
}

/// Each facet joins just two of up to four hosts, and has no term if they are one and the same.
void writeBetweenHosts(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                       std::span<Facet> facets, std::span<const Id> dofs, Eigen::Map<Matrix> sum) {
    const Id size = space.monomials().size();
    sum.setZero();
    for (Facet& facet : facets) {
        std::vector<Id> own;
        for (int k = 0; k < 2 && facet.cells[k] != none; ++k) {
            facet.cells[k] = space.hosts->ofCell[facet.cells[k]][facet.sides[k]];
            const std::span<const Id> more = space.cellDofs[facet.cells[k]];
            own.insert(own.end(), more.begin(), more.end());
        }
        if (facet.cells[0] == facet.cells[1] && !facet.onInterface())
            continue;
        sortUnique(own);
        Matrix term(own.size(), own.size() + 1);
        writeOfAnySize(problem, space, form, coupling, own, {&facet, 1}, term.data());
        const auto placeOf = [&](Id k) { return std::ranges::lower_bound(dofs, own[k]) - dofs.begin(); };
        for (Id i = 0; i < countOf(own); i += size) {
            sum.rightCols(1).middleRows(placeOf(i), size) += term.rightCols(1).middleRows(i, size);
            for (Id j = 0; j < countOf(own); j += size)
                sum.block(placeOf(i), placeOf(j), size, size) += term.block(i, j, size, size);
        }
    }
}

} // namespace

void writeCouplingTerm(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                       std::span<const Id> dofs, double* out) {
    const auto writeByHosts = [&](std::vector<Facet> facets) {
        writeBetweenHosts(problem, space, form, coupling, facets, dofs, {out, countOf(dofs), countOf(dofs) + 1});
    };
    const bool isByHosts = space.isOnHosts && form.penalty == Form::Penalty::Given;
    if (coupling.interface != nullptr)
        return isByHosts ? writeByHosts({*coupling.interface})
                         : writeOfAnySize(problem, space, form, coupling, dofs, {coupling.interface, 1}, out);
    std::vector<Facet> facets = form.geometry->facets(coupling.cells[0], coupling.face, space.degree + 1);
    std::erase_if(facets, std::mem_fn(&Facet::onInterface)); // those are couplings of their own
    if (isByHosts)
        return writeByHosts(std::move(facets));
    const auto isBetweenLinear = [&](std::size_t corners) {
        return dofs.size() == corners + 1 && coupling.cells[1] != none &&
               std::ranges::all_of(coupling.cells, [&](Id cell) { return space.cellDofs[cell].size() == corners; });
    };
    const auto pointsOf = [](const Facet& facet) { return facet.rule.size(); };
    if (isBetweenLinear(3) && std::ranges::count(facets, 3, pointsOf) == countOf(facets))
        CouplingSum<3, 3, 4>(problem, space, form, coupling, dofs).write(facets, out);
    else if (isBetweenLinear(4) && padTo(8, facets))
        CouplingSum<8, 4, 5>(problem, space, form, coupling, dofs).write(facets, out);
    else
        writeOfAnySize(problem, space, form, coupling, dofs, facets, out);
}

} // namespace ifelab
