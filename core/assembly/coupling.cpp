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
        : problem_(problem), space_(space), form_(form), coupling_(coupling), dofs_(dofs), n_(countOf(dofs)) {}

    void write(std::span<const Facet> facets, Eigen::Map<Matrix> sum) const {
        sum.setZero();
        // The lifting of the whole face's jump, in each cell's orthonormal gradients.
        std::array<Matrix, 2> liftings;
        const int lifted = form_.penalty == Form::Penalty::Lifting ? orthonormalCells() : 0;
        for (int k = 0; k < lifted; ++k)
            liftings[k].setZero(coupling_.orthonormal[k]->cols(), n_ + 1);
        for (const Facet& facet : facets) {
            const Contact& contact = problem_.contactOf(facet);
            const Average average = averageOn(facet);
            if (!contact.fluxJump.isZero())
                sum.col(n_) -= fluxJumpLoad(facet, contact, average);
            if (facet.onInterface() && !facet.onBoundary() && !form_.interfaceTerms)
                continue;
            Traces found = traces(facet, average);
            const Vector resistance = takeOffData(facet, contact, average, found);
            const bool isResisted = resistance.size() > 0;
            if (!isResisted && found.jump.isZero(0)) // both pieces have the same polynomial
                continue;
            const double sigma = penalty(facet, average, found);
            Vector weights = asVector(facet.rule.weights);

            if (isResisted)
                weights.array() /= 1 + sigma * resistance.array();
            const Matrix weightedJump = found.jump.transpose() * weights.asDiagonal();
            // The symmetric form is a product plus its transpose, which halves the work.
            const double mirrored = form_.isSymmetric() ? 1 : 0;
            Matrix product = productOf(weightedJump, sigma / (1 + mirrored) * found.jump - found.flux);
            if (form_.symmetry == 1)
                product += productOf(weightedJump, found.flux).transpose();
            if (isResisted)
                product += form_.symmetry / (1 + mirrored) * weightedGram(found.flux, weights.cwiseProduct(resistance));
            for (Id j = 0; j < product.cols(); ++j)
                for (Id i = 1; i < product.rows(); ++i)
                    sum(found.columns[i], found.columns[j]) += product(i, j) + mirrored * product(j, i);
            for (int k = 0; k < lifted; ++k) {
                const Matrix lifting = productOf(weightedJump, orthonormalFluxes(facet, found, k));
                for (Id i = 0; i < lifting.rows(); ++i)
                    liftings[k].col(found.columns[i]) += lifting.row(i);
            }
        }
        for (int k = 0; k < lifted; ++k)
            sum += form_.factor * innerProducts(liftings[k].leftCols(n_), liftings[k]);
    }

private:
    /// The functions on one facet, with a row for each point. The known function comes first. Shape functions that are
    /// zero on both pieces are left out, as half of them are in a cell with a set for each side.
    struct Traces {
        std::vector<Id> columns; ///< of the block, for each column here
        Matrix jump;             ///< with the data taken off the known function's
        Matrix flux;             ///< the average of beta dv/dn
        /// Each piece's part of that average, with the columns of the piece's own cell.
        std::array<Matrix, 2> fluxParts;
        std::array<double, 2> largestBetas{};
    };

    /// The beta of each piece, and that piece's weight in the average of the fluxes.
    struct Average {
        std::array<Matrix, 2> betas;
        std::array<Vector, 2> shares;
        /// Only beside a free piece: the trace constant of the average.
        std::optional<double> traceConstant;
    };

    static int piecesOf(const Facet& facet) { return facet.onBoundary() ? 1 : 2; }

    /// How many different cells have orthonormal functions.
    int orthonormalCells() const {
        if (coupling_.orthonormal[0] == nullptr)
            return 0;
        return coupling_.cells[1] == none || coupling_.cells[1] == coupling_.cells[0] ? 1 : 2;
    }

    Id columnOf(Id dof) const { return static_cast<Id>(std::ranges::lower_bound(dofs_, dof) - dofs_.begin()); }

    /// Returns the largest ratio of the squared flux of a piece's functions on a facet to their energy.
    double traceConstantOf(const Facet& facet, int k) const {
        std::vector<Point> moved;
        const std::vector<Point> conormals =
            problem_.materials[facet.sides[k]].conormals(problem_.pointsInside(facet, k, moved), facet.rule.normals);
        const Id cell = facet.cells[k];
        const Piece piece = space_.piece(cell, facet.pieces[k]);
        Matrix polynomials;
        if (const Matrix* combinations = coupling_.orthonormal[cell == coupling_.cells[0] ? 0 : 1];
            combinations != nullptr)
            polynomials = productOf(piece.coefficients.middleCols(piece.coefficients.cols() - 1 - combinations->rows(),
                                                                  combinations->rows()),
                                    *combinations);
        const Piece orthonormal{piece.monomials, piece.frame,
                                space_.isFree(cell) ? space_.element(cell).orthonormal[facet.pieces[k]] : polynomials,
                                piece.chart};
        return largestSingularValueSquared(Matrix(asVector(facet.rule.weights).cwiseSqrt().asDiagonal() *
                                                  orthonormal.tabulate(facet.rule.points, conormals)));
    }

    /// Beside a free piece the shares go as one over the pieces' trace constants, which makes that of the average
    /// least.
    Average averageOn(const Facet& facet) const {
        Average average;
        auto& [betas, shares, traceConstant] = average;
        std::vector<Point> moved;
        for (int k = 0; k < piecesOf(facet); ++k)
            betas[k] = problem_.materials[facet.sides[k]].conductivity()(problem_.pointsInside(facet, k, moved));
        std::array<double, 2> inverses{};
        if (space_.isFree(facet.cells[0]) || space_.isFree(facet.cells[1])) {
            for (int k = 0; k < piecesOf(facet); ++k)
                inverses[k] = 1 / traceConstantOf(facet, k);
            traceConstant = 1 / (inverses[0] + inverses[1]);
        }
        for (int k = 0; k < piecesOf(facet); ++k) {
            if (!traceConstant && facet.onInterface() && !facet.onBoundary() && form_.weightedAverages)
                shares[k] = betas[1 - k].cwiseQuotient(betas[0] + betas[1]);
            else
                shares[k].setConstant(facet.rule.size(),
                                      traceConstant ? inverses[k] * *traceConstant : 1.0 / piecesOf(facet));
        }
        return average;
    }

    Vector fluxJumpLoad(const Facet& facet, const Contact& contact, const Average& average) const {
        const Rule& rule = facet.rule;
        const Vector data = contact.fluxJump(rule.points, rule.normals).cwiseProduct(asVector(rule.weights));
        Vector load = Vector::Zero(n_);
        for (int k = 0; k < 2; ++k) {
            const Vector moments = space_.piece(facet.cells[k], facet.pieces[k])
                                       .moments(rule.points, data.cwiseProduct(average.shares[1 - k]));
            for (Id j = 0; const Id dof : space_.cellDofs[facet.cells[k]])
                load[columnOf(dof)] += moments[j++];
        }
        return load;
    }

    Traces traces(const Facet& facet, const Average& average) const {
        Traces result{{}, Matrix(facet.rule.size(), n_ + 1), Matrix(facet.rule.size(), n_ + 1), {}};
        result.columns.reserve(n_ + 1);
        for (int k = 0; k < piecesOf(facet); ++k) {
            addPiece(facet, k, average.shares[k], result);
            result.largestBetas[k] = result.largestBetas[1] = average.betas[k].maxCoeff();
        }
        for (Matrix* table : {&result.jump, &result.flux})
            table->conservativeResize(Eigen::NoChange, countOf(result.columns));
        return result;
    }

    /// Takes the given jump or value off that of the known function. Returns the resistance at each point, or nothing
    /// if there is none. A Robin surface has the resistance 1 / transfer, which is kept finite.
    Vector takeOffData(const Facet& facet, const Contact& contact, const Average& average, Traces& traces) const {
        const Rule& rule = facet.rule;
        if (const int surface = surfaceNumberOf(facet.sides[1]);
            facet.onBoundary() && facet.onInterface() && !problem_.isDirichlet(surface)) {
            const auto [transfer, inflow] = problem_.naturalCondition(surface, facet.sides[0], rule);
            Vector resistance = transfer.cwiseMax(1e-30 / problem_.box.longestSide() * average.betas[0]).cwiseInverse();
            traces.jump.col(0) -= resistance.cwiseProduct(inflow);
            return resistance;
        }
        if (facet.onBoundary())
            traces.jump.col(0) -= problem_.givenValuesOn(facet);
        else if (!contact.isPerfect())
            traces.jump.col(0) -= contact.valueJumpUnder(
                average.shares[0], [&](const Field& datum) { return datum(rule.points, rule.normals); });
        return contact.hasResistance() ? Vector(contact.resistance(rule.points, rule.normals)) : Vector();
    }

    void addPiece(const Facet& facet, int k, const Vector& share, Traces& traces) const {
        const Rule& rule = facet.rule;
        const std::span<const Id> own = space_.cellDofs[facet.cells[k]];
        std::vector<Point> moved;
        std::vector<Point> conormals =
            problem_.materials[facet.sides[k]].conormals(problem_.pointsInside(facet, k, moved), rule.normals);
        for (Id i = 0; i < rule.size(); ++i)
            conormals[i] *= share[i];
        Matrix values(rule.size(), countOf(own) + 1);
        Matrix& fluxes = traces.fluxParts[k];
        fluxes.resizeLike(values);
        const Piece piece = space_.piece(facet.cells[k], facet.pieces[k]);
        piece.tabulate(rule.points, conormals, values, fluxes);
        for (Id j = countOf(own); j >= 0; --j) {
            if (j < countOf(own) && piece.coefficients.col(j).isZero(0))
                continue;
            const Id column = j == countOf(own) ? n_ : columnOf(own[j]);
            const auto place = std::ranges::find(traces.columns, column) - traces.columns.begin();
            const bool isNew = place == countOf(traces.columns);
            if (isNew)
                traces.columns.push_back(column);
            double* __restrict jump = &traces.jump(0, place);
            double* __restrict flux = &traces.flux(0, place);
            for (Id i = 0, count = rule.size(); i < count; ++i) {
                jump[i] = (isNew ? 0 : jump[i]) + (k == 0 ? values(i, j) : -values(i, j));
                flux[i] = (isNew ? 0 : flux[i]) + fluxes(i, j);
            }
        }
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

    double penalty(const Facet& facet, const Average& average, const Traces& traces) const {
        const Mesh& mesh = *space_.mesh;
        if (form_.penalty == Form::Penalty::Given && !average.traceConstant) {
            const double length = coupling_.interface != nullptr
                                      ? std::min(mesh.penaltyLength(coupling_.cells[0]),
                                                 mesh.penaltyLength(coupling_.cells[piecesOf(facet) - 1]))
                                      : mesh.penaltyLength(coupling_.cells[0], coupling_.face);
            return form_.given(facet, length, traces.largestBetas);
        }
        if (form_.penalty == Form::Penalty::Lifting)
            return 0;
        const double leastBeta = std::ranges::min(traces.largestBetas);
        double traceConstant =
            average.traceConstant ? std::max(*average.traceConstant, leastBeta / mesh.diameter(facet.cells[0])) : 0;
        const Vector roots = asVector(facet.rule.weights).cwiseSqrt();
        for (int k = 0; k < orthonormalCells() && !average.traceConstant; ++k)
            traceConstant +=
                largestSingularValueSquared(Matrix(roots.asDiagonal() * orthonormalFluxes(facet, traces, k)));
        const auto hasAddedFunctions = [&](Id cell) {
            return cell != none && !space_.isFree(cell) && countOf(space_.cellDofs[cell]) > space_.reference().size();
        };
        if (std::ranges::none_of(facet.cells, hasAddedFunctions))
            return form_.traceFactor * traceConstant;
        // On a tiny piece an added function is nearly constant, and only the penalties hold it. The trace constant
        // shrinks with the facet, and would leave it no more energy than rounding has. This floor gives it that of a
        // cell.
        const double energyOfCell = leastBeta * std::pow(mesh.size(facet.cells[0]), problem_.dimension - 2);
        return std::max(form_.traceFactor * traceConstant, energyOfCell / facet.rule.measure());
    }

    const Problem& problem_;

    const Space& space_;
    const Form& form_;
    const Coupling& coupling_;
    std::span<const Id> dofs_;
    Id n_;
};

} // namespace

void writeCouplingTerm(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                       const Block& block) {
    const CouplingSum sum(problem, space, form, coupling, block.dofs);
    if (coupling.interface != nullptr)
        return sum.write({coupling.interface, 1}, block.matrix());
    std::vector<Facet> facets = form.geometry->facets(coupling.cells[0], coupling.face, space.degree + 1);
    std::erase_if(facets, std::mem_fn(&Facet::onInterface)); // those are couplings of their own
    sum.write(facets, block.matrix());
}

} // namespace ifelab
