#include "core/assembly/coupling.h"

#include "core/algebra/dense.h"
#include "core/algebra/small_matrices.h"

namespace ifelab {
namespace {

/// Sums the facet terms of space/discretisation.h over the facets of one coupling.
class CouplingSum {
public:
    CouplingSum(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                std::span<const Id> dofs)
        : problem_(problem), contact_(problem.contact), space_(space), form_(form), coupling_(coupling), dofs_(dofs),
          n_(countOf(dofs)) {}

    void write(std::span<const Facet> facets, Eigen::Map<Matrix> sum) const {
        sum.setZero();
        // The lifting of the whole face's jump, in each cell's orthonormal gradients.
        std::array<Matrix, 2> liftings;
        const int lifted = form_.penalty == Form::Penalty::Lifting ? orthonormalCells() : 0;
        for (int k = 0; k < lifted; ++k)
            liftings[k].setZero(coupling_.orthonormal[k]->cols(), n_ + 1);
        for (const Facet& facet : facets) {
            if (facet.onInterface() && !contact_.fluxJump.isZero())
                sum.col(n_) -= fluxJumpLoad(facet);
            if (facet.onInterface() && !form_.interfaceTerms)
                continue;
            const Traces found = traces(facet);
            if (facet.onInterface() && contact_.hasResistance()) {
                sum += resistedTerm(facet, found);
                continue;
            }
            if (found.jump.isZero(0)) // both pieces have the same polynomial, and every term has a jump as a factor
                continue;
            const Matrix weightedJump = asVector(facet.rule.weights).asDiagonal() * found.jump;
            // The symmetric form is a product plus its transpose, which halves the work.
            const Matrix penalised = (form_.isSymmetric() ? 0.5 : 1) * penalty(facet, found) * found.jump - found.flux;
            const Matrix product = innerProducts(weightedJump, penalised);
            sum += product.topRows(n_);
            if (form_.isSymmetric())
                sum += product.leftCols(n_).transpose();
            else if (form_.symmetry != 0)
                sum += innerProducts(found.flux.leftCols(n_), weightedJump);
            for (int k = 0; k < lifted; ++k)
                liftings[k] += innerProducts(orthonormalFluxes(facet, found, k), weightedJump);
        }
        for (int k = 0; k < lifted; ++k)
            sum += form_.factor * innerProducts(liftings[k].leftCols(n_), liftings[k]);
    }

private:
    /// The shape functions on one facet, with a row for each point and a last column for the known function.
    struct Traces {
        Matrix jump; ///< with the data taken off its last column
        Matrix flux; ///< the average of beta dv/dn
        /// Each piece's part of that average, with the columns of the piece's own cell.
        std::array<Matrix, 2> fluxParts;
        std::array<double, 2> largestBetas{};
    };

    /// The beta of each piece, and that piece's weight in the average of the fluxes.
    struct Average {
        std::array<Matrix, 2> betas;
        std::array<Vector, 2> shares;
    };

    static int piecesOf(const Facet& facet) { return facet.onBoundary() ? 1 : 2; }

    /// How many different cells have orthonormal functions.
    int orthonormalCells() const {
        if (coupling_.orthonormal[0] == nullptr)
            return 0;
        return coupling_.cells[1] == none || coupling_.cells[1] == coupling_.cells[0] ? 1 : 2;
    }

    Eigen::Index columnOf(Id dof) const { return std::ranges::lower_bound(dofs_, dof) - dofs_.begin(); }

    Average averageOn(const Facet& facet) const {
        Average average;
        auto& [betas, shares] = average;
        for (int k = 0; k < piecesOf(facet); ++k)
            betas[k] = problem_.materials[facet.sides[k]].conductivity()(facet.rule.points);
        for (int k = 0; k < piecesOf(facet); ++k) {
            if (facet.onInterface() && form_.weightedAverages)
                shares[k] = betas[1 - k].cwiseQuotient(betas[0] + betas[1]);
            else
                shares[k].setConstant(facet.rule.size(), 1.0 / piecesOf(facet));
        }
        return average;
    }

    Vector fluxJumpLoad(const Facet& facet) const {
        const Rule& rule = facet.rule;
        const Average average = averageOn(facet);
        const Vector data = contact_.fluxJump(rule.points, rule.normals).cwiseProduct(asVector(rule.weights));
        Vector load = Vector::Zero(n_);
        for (int k = 0; k < 2; ++k) {
            const Vector moments = space_.piece(facet.cells[k], facet.sides[k])
                                       .moments(rule.points, data.cwiseProduct(average.shares[1 - k]));
            for (Id j = 0; const Id dof : space_.cellDofs[facet.cells[k]])
                load[columnOf(dof)] += moments[j++];
        }
        return load;
    }

    Traces traces(const Facet& facet) const {
        const Rule& rule = facet.rule;
        const auto [betas, shares] = averageOn(facet);
        Traces result{Matrix::Zero(rule.size(), n_ + 1), Matrix::Zero(rule.size(), n_ + 1), {}};
        for (int k = 0; k < piecesOf(facet); ++k) {
            addPiece(facet, k, shares[k], result);
            result.largestBetas[k] = result.largestBetas[1] = betas[k].maxCoeff();
        }
        const auto datum = [&](const Field& field) -> Eigen::ArrayXd { return field(rule.points, rule.normals); };
        if (facet.onBoundary())
            result.jump.col(n_) -= problem_.boundaryValues(facet.sides[0], rule.points);
        else if (facet.onInterface() && !contact_.isPerfect())
            result.jump.col(n_).array() -= Contact::valueJumpUnder(
                shares[0], datum(contact_.valueJump), datum(contact_.fluxJump), datum(contact_.resistance));
        return result;
    }

    void addPiece(const Facet& facet, int k, const Vector& share, Traces& traces) const {
        const Rule& rule = facet.rule;
        const std::span<const Id> own = space_.cellDofs[facet.cells[k]];
        std::vector<Point> conormals = problem_.materials[facet.sides[k]].conormals(rule.points, rule.normals);
        for (Id i = 0; i < rule.size(); ++i)
            conormals[i] *= share[i];
        Matrix values(rule.size(), countOf(own) + 1);
        Matrix& fluxes = traces.fluxParts[k];
        fluxes.resizeLike(values);
        space_.piece(facet.cells[k], facet.sides[k]).tabulate(rule.points, conormals, values, fluxes);
        for (Id j = 0; j <= countOf(own); ++j) {
            const Eigen::Index column = j == countOf(own) ? n_ : columnOf(own[j]);
            traces.jump.col(column) += (k == 0 ? 1.0 : -1.0) * values.col(j);
            traces.flux.col(column) += fluxes.col(j);
        }
    }

    Matrix resistedTerm(const Facet& facet, const Traces& traces) const {
        const Vector resistance = contact_.resistance(facet.rule.points, facet.rule.normals);
        const double sigma = penalty(facet, traces);
        const Vector weights = asVector(facet.rule.weights).array() / (1 + sigma * resistance.array());
        const Matrix penalised = weights.asDiagonal() * (sigma * traces.jump - traces.flux);
        const Matrix mirrored =
            form_.symmetry * weights.asDiagonal() * (traces.jump + resistance.asDiagonal() * traces.flux);
        return innerProducts(traces.jump.leftCols(n_), penalised) + innerProducts(traces.flux.leftCols(n_), mirrored);
    }

    /// Returns the averaged flux of the orthonormal functions of one of the coupling's cells.
    Matrix orthonormalFluxes(const Facet& facet, const Traces& traces, int cell) const {
        const Matrix& combinations = *coupling_.orthonormal[cell];
        const Eigen::Index rank = combinations.rows();
        Matrix fluxes = Matrix::Zero(facet.rule.size(), rank);
        for (int k = 0; k < piecesOf(facet); ++k)
            if (facet.cells[k] == coupling_.cells[cell])
                fluxes += traces.fluxParts[k].middleCols(traces.fluxParts[k].cols() - 1 - rank, rank);
        return productOf(fluxes, combinations);
    }

    double penalty(const Facet& facet, const Traces& traces) const {
        const Mesh& mesh = *space_.mesh;
        if (form_.penalty == Form::Penalty::Given) {
            const double length =
                coupling_.interface != nullptr
                    ? std::min(mesh.penaltyLength(coupling_.cells[0]), mesh.penaltyLength(coupling_.cells[1]))
                    : mesh.penaltyLength(coupling_.cells[0], coupling_.face);
            return form_.given(facet, length, traces.largestBetas);
        }
        if (form_.penalty == Form::Penalty::Lifting)
            return 0;
        double traceConstant = 0;
        const Vector roots = asVector(facet.rule.weights).cwiseSqrt();
        for (int k = 0; k < orthonormalCells(); ++k)
            traceConstant +=
                largestSingularValueSquared(Matrix(roots.asDiagonal() * orthonormalFluxes(facet, traces, k)));
        const auto hasAddedFunctions = [&](Id cell) {
            return cell != none && countOf(space_.cellDofs[cell]) > space_.reference().size();
        };
        if (std::ranges::none_of(facet.cells, hasAddedFunctions))
            return form_.factor * traceConstant;
        // On a tiny piece an added function is nearly constant, and only the penalties hold it. The trace constant
        // shrinks with the facet, and would leave it no more energy than rounding has. This floor gives it that of a
        // cell.
        const double energyOfCell =
            std::ranges::min(traces.largestBetas) * std::pow(mesh.size(facet.cells[0]), problem_.dimension - 2);
        return std::max(form_.factor * traceConstant, energyOfCell / facet.rule.measure());
    }

    const Problem& problem_;
    const Contact& contact_;
    const Space& space_;
    const Form& form_;
    const Coupling& coupling_;
    std::span<const Id> dofs_;
    Id n_;
};

} // namespace

void writeCouplingTerm(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                       std::span<const Id> dofs, const Eigen::Map<Matrix>& block) {
    const CouplingSum sum(problem, space, form, coupling, dofs);
    if (coupling.interface != nullptr)
        return sum.write({coupling.interface, 1}, block);
    std::vector<Facet> facets = form.geometry->facets(coupling.cells[0], coupling.face, space.degree + 1);
    std::erase_if(facets, std::mem_fn(&Facet::onInterface)); // those are couplings of their own
    sum.write(facets, block);
}

} // namespace ifelab
