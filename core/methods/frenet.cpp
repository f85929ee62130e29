// Geometry-conforming immersed elements (Adjerid, Lin and Meghaichi, arXiv:2312.15342; on triangles, arXiv:2512.23238).
//
// In the coordinates of a FrenetChart the interface is the line eta = 0. On each side a shape function is the sum of
// eta^i p_i(xi), with p_i of degree m - i. It is free on the soft side o, where beta is smaller. On the stiff side s,
//
//     p_0 meets the value jump, p_1 the flux jump, and p_(j+2) the eta^j term of M_s v_s + J f_s = M_o v_o + J f_o,
//
// where M v = (beta J v_eta)_eta + (beta v_xi / J)_xi. Each is solved pointwise and projected onto its degree. With
// constant betas the functions meet both jump conditions exactly. The orders are m + 1 in L2 and m in H1.
//
// We depart from the papers in keeping continuous Lagrange elements on the uncut cells, joined to the cut ones by
// cauchy's form. A cell that has no chart falls back to cauchy's element, and is marked.

#include "core/algebra/dense.h"
#include "core/base/text.h"
#include "core/methods/added_functions.h"
#include "core/methods/cauchy.h"
#include "core/methods/nitsche.h"
#include "core/methods/requirements.h"
#include "core/methods/rows.h"
#include "core/space/frenet_chart.h"

namespace ifelab {
namespace {

/// Polynomials on (-1, 1), by their values at m + 4 Gauss points.
struct GaussLine {
    Vector points;
    std::array<Matrix, 3> powers;    ///< up to the degree m, and their first and second derivatives
    std::vector<Matrix> projections; ///< onto each degree: from the values to the coefficients
    Matrix differentiation;          ///< of the polynomial through the values
    /// For m + 1 samples at these depths in (0, 1): from the values to the Taylor coefficients at 0.
    Vector depths;
    Matrix taylor;

    explicit GaussLine(int degree) {
        const int count = degree + 4;
        const Rule& gauss = referenceRule(1, count);
        points = Vector::NullaryExpr(count, [&](Eigen::Index i) { return 2 * gauss.points[i].x() - 1; });
        for (int order = 0; order < 3; ++order)
            powers[order] = powersAt(points, degree, order);
        const Matrix roots = asVector(gauss.weights).cwiseSqrt().asDiagonal();
        for (int d = 0; d <= degree; ++d)
            projections.push_back(leastSquares(roots * Matrix(powers[0].leftCols(d + 1)), roots));
        differentiation = powersAt(points, count - 1, 1) *
                          solveSquare(powersAt(points, count - 1, 0), Matrix::Identity(count, count));
        depths =
            Vector::NullaryExpr(degree + 1, [&](Eigen::Index i) { return referenceRule(1, degree + 1).points[i].x(); });
        taylor = solveSquare(powersAt(depths, degree, 0), Matrix::Identity(degree + 1, degree + 1));
    }

    static Matrix powersAt(const Vector& at, int degree, int order) {
        Matrix table = Matrix::Zero(at.size(), degree + 1);
        for (int k = order; k <= degree; ++k)
            table.col(k) = (order > 0 ? k : 1) * (order > 1 ? k - 1 : 1) * at.array().pow(k - order);
        return table;
    }
};

/// The local problem of a cut cell that has a chart. Lengths are in units of the cell's diameter.
class FrenetProblem {
public:
    FrenetProblem(const Setup& setup, const GaussLine& line, Id cell, std::shared_ptr<const FrenetChart> chart)
        : setup_(setup), problem_(*setup.problem), materials_(setup.materialsIn(cell)), contact_(setup.contactIn(cell)),
          line_(line), cell_(cell), chart_(std::move(chart)), degree_(setup.degree()),
          monomials_(Monomials::of(2, degree_)), h_(setup.mesh().diameter(cell)),
          betas_(interfaceBetas(problem_, *setup.geometry, cell)), stiff_(stifferOf(betas_)), soft_(opposite(stiff_)),
          curvatures_(line.points.size()) {
        for (const Point& corner : setup.mesh().corners(cell))
            range_.include(chart_->at(corner).at);
        frame_ = {{range_.centre().x(), 0, 0}, Point(2 / range_.extent().x(), 1 / h_, 1).asDiagonal()};
        for (Eigen::Index i = 0; i < line.points.size(); ++i) {
            const FrenetChart::Station station =
                chart_->station(range_.centre().x() + line.points[i] * range_.extent().x() / 2);
            feet_.add(station.at, 1, station.normal);
            curvatures_[i] = h_ * station.curvature;
        }
        extend();
    }

    /// The normals of a cell at a wall can start beyond the box, where the data need not be defined.
    bool hasData() const { return hasData_; }

    /// The basis is orthonormal in the beta-weighted H1 product, and has the constant first.
    Element orthonormal() const {
        if (needsBulges(setup_))
            return enrichment().orthonormal();
        return recombined(extendedMonomials(), orthonormaliser(weightedJets(extendedMonomials())));
    }

    Construction explain() const {
        const int n = monomials_.size();
        const std::vector<Point> nodes = setup_.lagrange().positions(setup_.mesh().corners(cell_));
        const Element extended = extendedMonomials();
        const Element nodal = recombined(
            extended, solveSquare(pieceOf(extended, soft_).tabulate(nodes).leftCols(n), Matrix::Identity(n, n)));
        std::vector<Requirement> requirements =
            noJumpsOnInterface(setup_, cell_, "projected, ", true, !problem_.hasVariableBeta());
        requirements.insert(requirements.begin(), unitValuesOn(soft_, nodes));
        for (int j = 0; j < countOf(misses_); ++j) {
            const std::string derivative = j == 0   ? ""
                                           : j == 1 ? R"(\partial_\eta )"
                                                    : R"(\partial_\eta^)" + std::to_string(j) + " ";
            requirements.push_back(
                {"[" + derivative + R"(J \nabla \cdot (\beta \nabla v)] = 0)", "projected, on the arc", false,
                 [soft = soft_, misses = Matrix(std::tgamma(j + 1) / std::pow(h_, j + 2) * misses_[j].leftCols(n))](
                     const PerSide<Piece>& pieces, const Rule&) -> Matrix {
                     return misses * pieces[soft].coefficients;
                 }});
        }
        Construction immersed{conditionNumber(weightedJets(nodal)),
                              "the nodal functions in the weighted H1 norm, which the solver's basis makes orthonormal",
                              nodal,
                              coordinateLines(),
                              requirements,
                              stiff_};
        return needsBulges(setup_) ? enrichment().explained(std::move(immersed)) : immersed;
    }

private:
    /// Entry i holds p_i: a row for each power of xi, and a column for each function.
    using Expansion = std::vector<Matrix>;
    /// Taylor coefficients in eta, a column for each power, and a row for each Gauss point.
    struct Operator {
        Matrix across; ///< beta J
        Matrix along;  ///< beta / J
        Matrix source; ///< f J
    };

    Piece pieceOf(const Element& element, Side side) const {
        return {monomials_, frame_, element.coefficients[side], chart_.get()};
    }

    /// The bulges are the monomials with the square of eta in them.
    Enrichment enrichment() const {
        const int n = monomials_.size();
        AddedFunctions added{
            .side = stiff_, .bulges = Matrix::Zero(n, monomials_.sizeUpTo(degree_ - 2)), .areExact = true};
        for (int m = 0, column = 0; m < n; ++m)
            if (monomials_.exponents(m)[1] >= 2)
                added.bulges(m, column++) = 1;
        return {setup_, cell_, extendedMonomials(), std::move(added)};
    }

    Vector sampled(const Field& field, Points points, Points normals = {}) {
        Vector values = field.unchecked(points, normals).col(0);
        hasData_ =
            hasData_ && std::all_of(values.begin(), values.end(), [&](double value) { return field.accepts(value); });
        return values;
    }

    /// Returns the Taylor coefficients of a datum in eta, from samples on its own side.
    Matrix taylorOf(const Field& field, Side side) {
        Matrix series = Matrix::Zero(feet_.size(), degree_ + 1);
        if (field.constant() || degree_ == 1) {
            series.col(0) = sampled(field, feet_.points);
            return series;
        }
        const double reach = side == Minus ? -0.1 : 0.1;
        std::vector<Point> points;
        for (const double depth : line_.depths)
            for (Id i = 0; i < feet_.size(); ++i)
                points.emplace_back(feet_.points[i] + reach * depth * h_ * feet_.normals[i]);
        series = sampled(field, points).reshaped(feet_.size(), degree_ + 1).lazyProduct(line_.taylor.transpose());
        for (int k = 1; k <= degree_; ++k)
            series.col(k) /= std::pow(reach, k);
        series.col(0) = sampled(field, feet_.points);
        return series;
    }

    Operator operatorOn(Side side) {
        const Matrix beta = taylorOf(materials_[side]->conductivity(), side);
        const Matrix source = degree_ > 1 && !needsBulges(setup_)
                                  ? Matrix(h_ * h_ * taylorOf(materials_[side]->source(), side))
                                  : Matrix(0 * beta);
        Operator result{beta, beta, source};
        for (int k = 1; k <= degree_; ++k) {
            result.across.col(k) += curvatures_.cwiseProduct(beta.col(k - 1));
            result.along.col(k) -= curvatures_.cwiseProduct(result.along.col(k - 1));
            result.source.col(k) += curvatures_.cwiseProduct(source.col(k - 1));
        }
        return result;
    }

    /// A derivative along xi, at the Gauss points.
    Matrix valuesOf(const Matrix& polynomial, int order = 0) const {
        return std::pow(h_ * frame_.map(0, 0), order) *
               line_.powers[order].leftCols(polynomial.rows()).lazyProduct(polynomial);
    }

    /// The coefficient of eta^j in M v + J f.
    Matrix equationTerm(const Operator& m, const Expansion& v, int j) const {
        Matrix sum = Matrix::Zero(feet_.size(), monomials_.size() + 1);
        sum.rightCols(1) = m.source.col(j);
        for (int k = 0; k <= j + 1; ++k)
            sum += Vector((j + 1) * (j + 2 - k) * m.across.col(k)).asDiagonal() * valuesOf(v[j + 2 - k]);
        for (int k = 0; k <= j; ++k) {
            const Vector slope = h_ * frame_.map(0, 0) * line_.differentiation.lazyProduct(m.along.col(k));
            sum += m.along.col(k).asDiagonal() * valuesOf(v[j - k], 2) + slope.asDiagonal() * valuesOf(v[j - k], 1);
        }
        return sum;
    }

    /// Each monomial of the soft side, and last the zero function with the data.
    void extend() {
        const int n = monomials_.size();
        Expansion soft;
        for (int i = 0; i <= degree_; ++i)
            soft.emplace_back(Matrix::Zero(degree_ - i + 1, n + 1));
        Expansion stiff = soft;
        for (int m = 0; m < n; ++m)
            soft[monomials_.exponents(m)[1]](monomials_.exponents(m)[0], m) = 1;
        const Operator ofSoft = operatorOn(soft_);
        const Operator ofStiff = operatorOn(stiff_);
        const Vector overBeta = ofStiff.across.col(0).cwiseInverse();
        const double sign = stiff_ == Minus ? 1 : -1;

        stiff[0] = soft[0];
        stiff[0].col(n) =
            sign * line_.projections[degree_].lazyProduct(sampled(contact_.valueJump, feet_.points, feet_.normals));
        Matrix flux = ofSoft.across.col(0).asDiagonal() * valuesOf(soft[1]);
        flux.col(n) = sign * h_ * sampled(contact_.fluxJump, feet_.points, feet_.normals);
        stiff[1] = line_.projections[degree_ - 1] * Matrix(overBeta.asDiagonal() * flux);
        for (int j = 0; j + 2 <= degree_; ++j) {
            const Matrix lacking = equationTerm(ofSoft, soft, j) - equationTerm(ofStiff, stiff, j);
            stiff[j + 2] =
                line_.projections[degree_ - j - 2] * Matrix(overBeta.asDiagonal() * lacking / ((j + 1) * (j + 2)));
            misses_.emplace_back(lacking -
                                 (j + 1) * (j + 2) * (ofStiff.across.col(0).asDiagonal() * valuesOf(stiff[j + 2])));
        }
        extension_.resize(n, n + 1);
        for (int m = 0; m < n; ++m)
            extension_.row(m) = stiff[monomials_.exponents(m)[1]].row(monomials_.exponents(m)[0]);
    }

    /// As in cauchy, we take off the known function the shape function that extends it, which leaves the space as it
    /// is.
    Element extendedMonomials() const {
        const int n = monomials_.size();
        Element element{{frame_, frame_}, {Matrix(), Matrix()}, {chart_, chart_}};
        element.coefficients[soft_] = Matrix::Identity(n, n + 1);
        element.coefficients[stiff_] = extension_;
        for (Matrix& coefficients : element.coefficients)
            coefficients.col(n) -= Vector(coefficients.leftCols(n).lazyProduct(extension_.col(n)));
        return element;
    }

    /// The matrix A for which |A c| is the beta-weighted H1 norm of a combination.
    Matrix weightedJets(const Element& element) const {
        const CellPieces& cut = setup_.geometry->cut(cell_);
        Matrix rows(3 * (cut.pieces[Minus].size() + cut.pieces[Plus].size()), monomials_.size() + 1);
        Eigen::Index first = 0;
        for (const Side side : bothSides) {
            const Rule& rule = cut.pieces[side];
            auto own = rows.middleRows(first, 3 * rule.size());
            for (int axis = 0; axis < 2; ++axis)
                pieceOf(element, side)
                    .tabulate(rule.points, std::vector<Point>(rule.size(), h_ * Point::Unit(axis)),
                              own.topRows(rule.size()), own.middleRows((1 + axis) * rule.size(), rule.size()));
            own.array().colwise() *=
                Vector((betas_[side] * asVector(rule.weights)).cwiseSqrt().replicate(3, 1) / h_).array();
            first += own.rows();
        }
        return rows.leftCols(monomials_.size());
    }

    /// Lines of constant xi and of constant eta, over the cell's range of each.
    std::vector<Overlay> coordinateLines() const {
        constexpr int lines = 6;
        constexpr int steps = 24;
        const auto place = [&](double share, double eta) -> Point {
            const FrenetChart::Station station = chart_->station(std::lerp(range_.min.x(), range_.max.x(), share));
            return station.at + eta * station.normal;
        };
        std::vector<Overlay> overlays;
        for (int k = 0; k <= lines; ++k)
            overlays.push_back({Overlay::Kind::Coordinates,
                                Minus,
                                {place(1.0 * k / lines, std::min(range_.min.y(), 0.0)),
                                 place(1.0 * k / lines, std::max(range_.max.y(), 0.0))}});
        const double spacing = range_.extent().x() / lines;
        for (auto k = static_cast<int>(range_.min.y() / spacing); k * spacing <= std::max(range_.max.y(), 0.0); ++k) {
            Overlay& level = overlays.emplace_back(Overlay{Overlay::Kind::Coordinates, sideOfSign(k), {}});
            for (int step = 0; step <= steps; ++step)
                level.points.push_back(place(1.0 * step / steps, k * spacing));
        }
        return overlays;
    }

    const Setup& setup_;
    const Problem& problem_;
    PerSide<const Material*> materials_;
    const Contact& contact_;
    const GaussLine& line_;
    Id cell_;
    std::shared_ptr<const FrenetChart> chart_;
    int degree_;
    const Monomials& monomials_;
    double h_;
    PerSide<double> betas_;
    Side stiff_;
    Side soft_;
    Box range_; ///< of the corners' coordinates
    Frame frame_;
    Rule feet_; ///< the interface at the Gauss points of that range
    Vector curvatures_;
    bool hasData_ = true;
    Matrix extension_;           ///< the stiff side's polynomials
    std::vector<Matrix> misses_; ///< what the projection leaves of each term of the equation
};

std::optional<FrenetProblem> frenetProblemOn(const Setup& setup, const GaussLine& line, Id cell) {
    if (const std::shared_ptr<const FrenetChart> chart = FrenetChart::over(*setup.geometry, cell))
        if (FrenetProblem local(setup, line, cell, chart); local.hasData())
            return local;
    return std::nullopt;
}

Discretisation buildFrenet(const Setup& given, const Control& control) {
    Setup setup = given;
    for (const Option& option : cauchyMethod().options) // the form and the fallback element read these
        setup.settings.options.try_emplace(option.name, option.fallback(setup.settings));
    const GaussLine line(setup.degree());
    const auto elementOn = [&](Id cell, const LevelSet& sheet) {
        const std::optional<FrenetProblem> local = frenetProblemOn(setup, line, cell);
        return local ? local->orthonormal() : cauchyElement(setup, cell, sheet);
    };
    const auto explanation = [setup, line](Id cell, const LevelSet& sheet) {
        const std::optional<FrenetProblem> local = frenetProblemOn(setup, line, cell);
        return local ? local->explain() : explainCauchyElement(setup, cell, sheet);
    };
    Discretisation result = joinedByNitsche(setup, {elementOn, explanation}, control);
    std::ranges::copy_if(setup.geometry->cutCells(), std::back_inserter(result.markedCells),
                         [&](Id cell) { return result.space.element(cell).charts.empty(); });
    if (const Id count = countOf(result.markedCells); count > 0)
        result.remark = groupedText(count) + (count == 1 ? " cell" : " cells") + " fell back to the Cauchy element";
    return result;
}

} // namespace

Method frenetMethod() {
    return {
        .name = "frenet",
        .title = "Frenet IFE",
        .family = families::immersed,
        .idea = "In coordinates along and across the interface, the interface is straight. Polynomials in those "
                "coordinates meet the jump conditions exactly.",
        .definition = "A polynomial of degree $p$ in the arc length $\\xi$ and the distance $\\eta$, with Lagrange "
                      "values on the side with the smaller $\\beta$. On the other side, $[v] = 0$, $[\\beta "
                      "\\partial_n v] = 0$ and the equation give each power of $\\eta$ in turn.",
        .form = formWithFluxes("the edges of cut cells"),
        .orders = optimalOrders,
        .citation = "S. Adjerid, T. Lin and H. Meghaichi, arXiv:2312.15342",
        .highestDegree = 4,
        .layout = Method::Layout::Continuous,
        .takesRegions = true,
        .separatesPieces = [](const MethodSettings&) { return true; },
        .options = {Option::scheme(), Option::number("penalty", 0, 1e8, "Times the trace constant", usualTraceFactor)
                                          .called("Penalty", R"(\sigma)")},
        .build = buildFrenet};
}

} // namespace ifelab
