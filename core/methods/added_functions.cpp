#include "core/methods/added_functions.h"

#include "core/algebra/dense.h"
#include "core/algebra/small_matrices.h"
#include "core/methods/requirements.h"

namespace ifelab {
namespace {

/// A function whose norm is below this part of its coefficients adds nothing but rounding.
constexpr double faintestFunction = 1e-6;

} // namespace

/// The constants come first, where they stay exact. Each further candidate is taken off those before it, by Gram and
/// Schmidt's process, twice.
Enrichment::Enrichment(const Setup& setup, Id cell, const Element& immersed, AddedFunctions added)
    : setup_(setup), cell_(cell), added_(std::move(added)),
      betas_(interfaceBetas(*setup.problem, *setup.geometry, cell)) {
    for (double& beta : betas_)
        beta *= std::pow(setup.mesh().diameter(cell), setup.settings.dimension - 2);
    Element raw = withCandidates(immersed, consecutive(0, candidateCount()));
    const Id n = static_cast<Id>(immersed.coefficients[Minus].cols() - 1);
    const Id total = n + candidateCount();
    Id count = n;
    if (added_.steps.cols() > 0) {
        for (Matrix& coefficients : raw.coefficients)
            coefficients.col(1).swap(coefficients.col(n));
        raw.constants = 2;
        kept_.push_back(0);
        ++count;
    }
    const PerSide<Matrix> norms{weightedJets(raw, Minus), weightedJets(raw, Plus)};
    const auto jetsOf = [&](Id columns) {
        Matrix jets(norms[Minus].rows() + norms[Plus].rows(), columns);
        jets << productOf(norms[Minus], raw.coefficients[Minus].leftCols(columns)),
            productOf(norms[Plus], raw.coefficients[Plus].leftCols(columns));
        return jets;
    };
    for (int pass = 0; pass < 2; ++pass) { // the rounding of large combinations would swamp a faint function
        const Matrix combinations = orthonormaliser(jetsOf(count));
        raw = recombined(std::move(raw), combinations);
        if (combinations.norm() * std::sqrt(std::ranges::max(betas_)) < 1e4)
            break;
    }
    Matrix jets = jetsOf(total);
    for (Id candidate = count; candidate < total; ++candidate) {
        for (int pass = 0; pass < 2; ++pass) {
            const Vector shares = jets.leftCols(count).transpose().lazyProduct(jets.col(candidate));
            for (Matrix* columns : {&jets, &raw.coefficients[Minus], &raw.coefficients[Plus]})
                columns->col(candidate) -= columns->leftCols(count).lazyProduct(shares);
        }
        const double norm = jets.col(candidate).norm();
        const double size = betas_[Minus] * raw.coefficients[Minus].col(candidate).squaredNorm() +
                            betas_[Plus] * raw.coefficients[Plus].col(candidate).squaredNorm();
        if (!(norm > faintestFunction * std::sqrt(size)))
            continue;
        for (Matrix* columns : {&jets, &raw.coefficients[Minus], &raw.coefficients[Plus]})
            columns->col(count) = columns->col(candidate) / norm;
        kept_.push_back(candidate - n);
        ++count;
    }
    for (Matrix& coefficients : raw.coefficients) {
        coefficients.col(count) = coefficients.col(total);
        coefficients.conservativeResize(Eigen::NoChange, count + 1);
    }
    orthonormal_ = std::move(raw);
}

Element Enrichment::withCandidates(const Element& immersed, const std::vector<Id>& candidates) const {
    Element element = immersed;
    const Eigen::Index n = immersed.coefficients[Minus].cols() - 1;
    for (const Side side : bothSides) {
        const Matrix& own = immersed.coefficients[side];
        element.coefficients[side] = Matrix::Zero(own.rows(), n + countOf(candidates) + 1);
        element.coefficients[side].leftCols(n) = own.leftCols(n);
        element.coefficients[side].rightCols(1) = own.rightCols(1);
    }
    for (Id k = 0; k < countOf(candidates); ++k) {
        const Eigen::Index bulge = candidates[k] - added_.steps.cols();
        element.coefficients[added_.side].col(n + k) =
            bulge < 0 ? added_.steps.col(candidates[k]) : added_.bulges.col(bulge);
    }
    return element;
}

/// The matrix A for which |A c| is the norm on one piece of the polynomial with the coefficients c.
Matrix Enrichment::weightedJets(const Element& element, Side side) const {
    const Rule& rule = setup_.geometry->cut(cell_).pieces[side];
    const Monomials& monomials = setup_.lagrange().monomials;
    const int dimension = monomials.dimension();
    const double lengths = std::pow(setup_.mesh().diameter(cell_), dimension - 2);
    if (element.charts.empty()) { // derivatives are polynomials too, so the norm of the values serves for them
        Matrix values = monomials.values(element.frames[side], rule.points);
        values.array().colwise() *= Vector((betas_[side] / lengths * asVector(rule.weights)).cwiseSqrt()).array();
        const Matrix root = triangularFactor(std::move(values));
        Matrix rows((dimension + 1) * root.rows(), root.cols());
        for (int axis = 0; axis <= dimension; ++axis)
            rows.middleRows(axis * root.rows(), root.rows()) = root;
        for (int axis = 0; axis < dimension; ++axis)
            monomials.differentiateRows(element.frames[side], std::vector<Point>(root.rows(), Point::Unit(axis)),
                                        rows.middleRows((1 + axis) * root.rows(), root.rows()));
        rows.topRows(root.rows()) *= std::sqrt(lengths / rule.measure());
        return triangularFactor(std::move(rows));
    }
    const Matrix identity = Matrix::Identity(monomials.size(), monomials.size());
    const Piece piece{monomials, element.frames[side], identity, element.chartOf(side)};
    Matrix rows((dimension + 1) * rule.size(), monomials.size());
    for (int axis = 0; axis < dimension; ++axis)
        piece.tabulate(rule.points, std::vector<Point>(rule.size(), Point::Unit(axis)), rows.topRows(rule.size()),
                       rows.middleRows((1 + axis) * rule.size(), rule.size()));
    rows.topRows(rule.size()) *= std::sqrt(lengths / rule.measure());
    rows.array().colwise() *=
        Vector((betas_[side] / lengths * asVector(rule.weights)).cwiseSqrt().replicate(dimension + 1, 1)).array();
    return triangularFactor(std::move(rows));
}

Construction Enrichment::explained(Construction immersed) const {
    const int n = static_cast<int>(immersed.readable->coefficients[Minus].cols() - 1);
    immersed.readable = withCandidates(*immersed.readable, kept_);
    const Side side = added_.side;
    const auto on = [](Side which) { return std::string(which == Minus ? "v^-" : "v^+"); };
    Requirement absent{
        on(opposite(side)) + " = 0", std::string("on the ") + pieceName(setup_, cell_, opposite(side)) + " piece", true,
        [side](const PerSide<Piece>& pieces, const Rule&) -> Matrix { return pieces[opposite(side)].coefficients; }};
    std::vector<Requirement> noJumps =
        noJumpsOnInterface(setup_, cell_, "in least squares, ", added_.areExact, added_.areExact);
    std::vector<Requirement> values;
    for (int k = 0; k < countOf(kept_); ++k) {
        const bool isStep = kept_[k] < added_.steps.cols();
        immersed.added.emplace_back(isStep              ? "lets the value jump, for the contact resistance"
                                    : setup_.needs.time ? "lets the Laplacian jump, as du/dt does"
                                                        : "lets the Laplacian jump, as the reaction does");
        absent.functions.push_back(n + k);
        noJumps[1].functions.push_back(n + k);
        if (!isStep) {
            noJumps[0].functions.push_back(n + k);
            continue;
        }
        values.push_back({on(side) + " = " + added_.stepNames[kept_[k]],
                          noJumps[0].where + (setup_.settings.dimension == 2 ? ", with s along it, over h"
                                                                             : ", with r and s along it, over h"),
                          kept_[k] == 0,
                          [side, step = kept_[k], target = added_.stepValues](const PerSide<Piece>& pieces,
                                                                              const Rule& arc) -> Matrix {
                              return pieces[side].tabulate(arc.points).colwise() - target(arc.points).col(step);
                          },
                          {n + k}});
    }
    values.insert(values.begin(), absent);
    values.insert(values.end(), noJumps.begin(), noJumps.end());
    std::ranges::copy_if(values, std::back_inserter(immersed.requirements),
                         [](const Requirement& each) { return !each.functions.empty(); });
    return immersed;
}

} // namespace ifelab
