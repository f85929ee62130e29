#include "core/methods/cauchy.h"

#include "core/algebra/dense.h"
#include "core/algebra/small_matrices.h"
#include "core/methods/added_functions.h"
#include "core/methods/nitsche.h"
#include "core/methods/requirements.h"

namespace ifelab {
namespace {

/// The monomials in the coordinates along the mean tangents of a cell's interface, over h.
class TangentPowers {
public:
    TangentPowers(const Rule& interface, const Monomials& monomials, double h)
        : monomials_(monomials), frame_{interface.centroid(), Eigen::Matrix3d::Zero()} {
        Point normal = 1e-9 * interface.measure() * interface.normals.front(); // a bubble has no mean
        for (Id i = 0; i < interface.size(); ++i)
            normal += interface.weights[i] * interface.normals[i];
        int axis = 2;
        if (monomials.dimension() == 3)
            normal.cwiseAbs().minCoeff(&axis);
        const Point tangent = cross(Point::Unit(axis), normal).stableNormalized();
        frame_.map.row(0) = tangent / h;
        frame_.map.row(1) = cross(normal.stableNormalized(), tangent) / h;
        for (int m = 0; m < monomials.size(); ++m)
            if (monomials.exponents(m)[monomials.dimension() - 1] == 0)
                chosen_.push_back(m);
    }

    Matrix operator()(Points points) const { return monomials_.values(frame_, points)(Eigen::all, chosen_); }

    std::vector<std::string> names() const {
        std::vector<std::string> all;
        for (const int m : chosen_) {
            std::string& name = all.emplace_back(m == 0 ? "1" : "");
            for (int axis = 1; axis >= 0; --axis)
                if (const int power = monomials_.exponents(m)[axis]; power > 0)
                    name.append(1, "sr"[axis]).append(power > 1 ? "^" + std::to_string(power) : "");
        }
        return all;
    }

private:
    const Monomials& monomials_;
    Frame frame_;
    std::vector<int> chosen_;
};

Vector rootWeights(const Rule& rule) {
    return asVector(rule.weights).cwiseSqrt();
}

class CauchyProblem {
public:
    /// "Sides" here are the numbers of the cell's two pieces.
    CauchyProblem(const Setup& setup, Id cell, const LevelSet& sheet)
        : setup_(setup), cell_(cell), problem_(*setup.problem), materials_(setup.materialsIn(cell)),
          contact_(setup.contactIn(cell)), monomials_(Monomials::of(problem_.dimension, setup.degree())),
          own_(setup.geometry->cut(cell)), simplex_(setup.mesh().part(cell)), frame_(Frame::of(simplex_)),
          h_(simplex_.diameter()), betas_(interfaceBetas(problem_, *setup.geometry, cell)), stiff_(stifferOf(betas_)),
          soft_(opposite(stiff_)), enrich_(setup.settings.is("enrich", "true")),
          corners_(enlarged(simplex_, setup.settings.number("lambda"))),
          identity_(Matrix::Identity(monomials_.size(), monomials_.size())) {
        cutFictitiousElement(sheet);
        const Id arc = fictitious_.interface.size();
        const Id inside = monomials_.sizeUpTo(setup.degree() - 2);
        matrix_.resize(2 * arc + inside, monomials_.size());
        data_ = Matrix::Zero(matrix_.rows(), monomials_.size() + 1);
        addArcRows();
        if (inside > 0)
            addEquationRows();
    }

    /// The monomials on the soft side, with their extensions. We solve for z - v, which is exactly zero for a constant
    /// and for equal betas, and stays small in the directions that a tiny bubble leaves undetermined.
    ///
    /// The known function is a polynomial k on the stiff side alone. We take off it the shape function that extends k.
    /// That leaves the space as it is, and spares the unknowns from cancelling k where beta magnifies their rounding.
    Element extendedMonomials() const {
        Element element{{frame_, frame_}};
        element.coefficients[soft_] = Matrix::Identity(monomials_.size(), monomials_.size() + 1);
        const int n = monomials_.size();
        const Matrix excess = leastSquares(matrix_, data_);
        element.coefficients[stiff_] = element.coefficients[soft_] + excess;
        element.coefficients[soft_].col(n) = -excess.col(n);
        element.coefficients[stiff_].col(n) = -excess.leftCols(n) * excess.col(n);
        return element;
    }

    /// A Lagrange basis loses definiteness to rounding at high contrast, so the solver gets one that is orthonormal in
    /// the beta-weighted H1 product. The constant stays first.
    Element orthonormal() const {
        Element element = extendedMonomials();
        if (hasAddedFunctions())
            return Enrichment(setup_, cell_, element, addedFunctions()).orthonormal();
        const int n = monomials_.size();
        Matrix rows(2 * n, n);
        for (const Side side : bothSides) {
            const Matrix masses = massesOn(monomials_, own_.pieces[side]);
            multiplyInto(rootOf(betas_[side] * (masses / (h_ * h_) + monomials_.energies(frame_, masses))),
                         element.coefficients[side].leftCols(n), rows.middleRows(Eigen::Index{side} * n, n));
        }
        return recombined(std::move(element), orthonormaliser(std::move(rows)));
    }

    Construction explain() const {
        const Matrix lagrange = setup_.lagrange().coefficients.leftCols(monomials_.size());
        std::vector<Requirement> requirements = noJumpsOnInterface(setup_, cell_, "in least squares, ", false, false);
        requirements.insert(requirements.begin(), unitValuesOn(soft_, setup_.lagrange().positions(simplex_.points())));
        if (monomials_.degree() >= 2)
            requirements.push_back(equationRequirement());
        Construction immersed{conditionNumber(matrix_ * lagrange),
                              "the local Cauchy problem, in the Lagrange basis",
                              recombined(extendedMonomials(), lagrange),
                              {{Overlay::Kind::FictitiousElement, stiff_, corners_, true}},
                              requirements,
                              stiff_};
        if (!hasAddedFunctions())
            return immersed;
        return Enrichment(setup_, cell_, extendedMonomials(), addedFunctions()).explained(std::move(immersed));
    }

private:
    bool hasAddedFunctions() const { return contact_.hasResistance() || needsBulges(setup_); }

    /// They solve the same problem, with a datum of their own in the rows of the value, or in those of the equation.
    AddedFunctions addedFunctions() const {
        AddedFunctions added{stiff_, {}, {}};
        const Rule& arc = fictitious_.interface;
        if (contact_.hasResistance()) {
            const TangentPowers powers(own_.interface(), monomials_, h_);
            const Matrix values = Vector(rootWeights(arc) / std::pow(h_, 1.5)).asDiagonal() * powers(arc.points);
            Matrix data = Matrix::Zero(matrix_.rows(), values.cols());
            data.topRows(arc.size()) = values;
            added = {stiff_, leastSquares(matrix_, data), {}, powers.names(), powers};
            added.steps.col(0) = identity_.col(0);
        }
        if (needsBulges(setup_)) {
            Matrix data = Matrix::Zero(matrix_.rows(), equationWeights_.cols());
            data.bottomRows(equationWeights_.rows()) = betas_[stiff_] / (h_ * h_) * equationWeights_;
            added.bulges = leastSquares(matrix_, data);
        }
        return added;
    }
    Matrix massesOn(const Monomials& monomials, const Rule& piece) const {
        return monomials.masses(frame_, piece.points, asVector(piece.weights));
    }

    /// From the products of the monomials, the R for which |R c| is the norm of the polynomial with coefficients c.
    static Matrix rootOf(Matrix products) {
        products.diagonal() *= 1 + 1e-11; // a sliver's are singular to rounding
        return choleskyFactor(products);
    }

    /// Beyond the box the data need not be defined. Points where they are not are left out.
    void keepUsable(Rule& rule, std::initializer_list<const Field*> fields) const {
        if (std::ranges::all_of(corners_, [&](const Point& corner) { return problem_.box.contains(corner); }))
            return;
        std::vector<bool> good(rule.points.size(), true);
        for (const Field* field : fields) {
            const Matrix values = field->unchecked(rule.points, rule.normals);
            for (Id i = 0; i < values.rows(); ++i)
                good[i] = good[i] && field->accepts(values(i, 0));
        }
        rule = rule.filtered([&](Id i) { return good[i]; });
    }

    void cutFictitiousElement(const LevelSet& sheet) {
        try {
            cutConvex(sheet, corners_, problem_.dimension, Accuracy::forFitting(monomials_.degree()), fictitious_);
        } catch (const Error&) { // nor need the level set be
            fictitious_ = {};
        }
        if (const Id i = own_.interface().heaviest();
            !problem_.partition->isSingle() &&
            sheet.at(own_.interface().points[i]).gradient.dot(own_.interface().normals[i]) < 0) {
            std::swap(fictitious_.pieces[0], fictitious_.pieces[1]);
            for (Point& normal : fictitious_.interface.normals)
                normal = -normal;
        }
        // Another branch of the interface, facing the other way, has nothing to say about this cell's.
        Point facing = Point::Zero();
        for (Id i = 0; i < own_.interface().size(); ++i)
            facing += own_.interface().weights[i] / own_.interface().measure() * own_.interface().normals[i];
        Rule& arc = fictitious_.interface;
        if (facing.norm() > 0.8)
            arc = arc.filtered([&](Id i) { return arc.normals[i].dot(facing) > 0; });
        keepUsable(arc, {&materials_[Minus]->conductivity(), &materials_[Plus]->conductivity(), &contact_.valueJump,
                         &contact_.fluxJump});
        for (const Side side : bothSides)
            keepUsable(fictitious_.pieces[side],
                       {&materials_[side]->conductivity(),
                        needsBulges(setup_) ? &materials_[side]->conductivity() : &materials_[side]->source()});
        if (!fictitious_.isCut() || fictitious_.singular || arc.measure() < 0.5 * own_.interface().measure())
            fictitious_ = {{own_.pieces[0], own_.pieces[1]}, own_.interface()};
    }

    void addArcRows() {
        const Rule& arc = fictitious_.interface;
        const int n = monomials_.size();
        const Vector valueWeights = rootWeights(arc) / std::pow(h_, 1.5);
        const Vector fluxWeights = rootWeights(arc) / std::sqrt(h_);
        const Vector stiffBeta = materials_[stiff_]->conductivity()(arc.points);
        const Vector excess = materials_[soft_]->conductivity()(arc.points).cwiseQuotient(stiffBeta).array() - 1;
        matrix_.topRows(arc.size()) = valueWeights.asDiagonal() * monomials_.values(frame_, arc.points);
        auto fluxRows = matrix_.middleRows(arc.size(), arc.size());
        fluxRows = fluxWeights.asDiagonal() * monomials_.along(frame_, arc.points, arc.normals, identity_);
        data_.block(arc.size(), 0, arc.size(), n) = excess.asDiagonal() * fluxRows;
        if (!enrich_)
            return;
        const double sign = stiff_ == Minus ? 1 : -1;
        if (!contact_.hasResistance()) // else the steps make the whole jump
            data_.col(n).head(arc.size()) =
                sign * contact_.valueJump(arc.points, arc.normals).cwiseProduct(valueWeights);
        data_.col(n).segment(arc.size(), arc.size()) =
            sign * contact_.fluxJump(arc.points, arc.normals).cwiseProduct(fluxWeights).cwiseQuotient(stiffBeta);
    }

    /// A datum is known on its own side only. Its projection there, onto this degree, continues it to the other.
    Matrix projected(const Matrix& values, Side side, int degree) const {
        const Rule& rule = fictitious_.pieces[side];
        const Vector roots = rootWeights(rule);
        return leastSquares(roots.asDiagonal() * Monomials::of(problem_.dimension, degree).values(frame_, rule.points),
                            roots.asDiagonal() * values);
    }

    /// div(beta grad) of each monomial and, last, f, as polynomials of degree p - 2. Higher terms of a variable beta
    /// would let the harmonic polynomials, which only the arc holds in place, chase the equation's residual.
    Matrix equation(Side side) const {
        const int n = monomials_.size();
        const int degree = monomials_.degree();
        const int lower = monomials_.sizeUpTo(degree - 2);
        const std::vector<Point>& points = fictitious_.pieces[side].points;
        const Matrix laplacians = monomials_.laplacian(frame_, identity_);
        Matrix result = Matrix::Zero(lower, n + 1);
        if (materials_[side]->conductivity().constant()) {
            result.leftCols(n) = betas_[side] * laplacians.topRows(lower);
        } else {
            const Matrix values = monomials_.values(frame_, points);
            const Matrix beta = projected(materials_[side]->conductivity()(points), side, degree);
            Matrix divergences = Vector(values * beta).asDiagonal() * values * laplacians;
            for (int axis = 0; axis < problem_.dimension; ++axis)
                divergences += Vector(values * monomials_.derivative(frame_, axis, beta)).asDiagonal() * values *
                               monomials_.derivative(frame_, axis, identity_);
            result.leftCols(n) = projected(divergences, side, degree - 2);
        }
        if (!enrich_ || needsBulges(setup_))
            return result;
        if (materials_[side]->source().constant())
            result(0, n) = *materials_[side]->source().constant();
        else
            result.col(n) = projected(materials_[side]->source()(points), side, degree - 2);
        return result;
    }

    Requirement equationRequirement() const {
        const Matrix values =
            Monomials::of(problem_.dimension, monomials_.degree() - 2).values(frame_, own_.pieces[stiff_].points);
        PerSide<Matrix> operators;
        for (const Side side : bothSides)
            operators[side] = values * equation(side).leftCols(monomials_.size());
        return {R"([\nabla \cdot (\beta \nabla v)] = 0)",
                std::string("in least squares, on the ") + pieceName(setup_, cell_, stiff_) + " piece", false,
                [operators](const PerSide<Piece>& pieces, const Rule&) -> Matrix {
                    return operators[Minus] * pieces[Minus].coefficients - operators[Plus] * pieces[Plus].coefficients;
                }};
    }

    void addEquationRows() {
        equationWeights_ =
            rootOf(massesOn(Monomials::of(problem_.dimension, monomials_.degree() - 2), fictitious_.pieces[stiff_])) /
            betas_[stiff_];
        const Matrix stiff = equation(stiff_);
        matrix_.bottomRows(stiff.rows()) = equationWeights_ * stiff.leftCols(monomials_.size());
        data_.bottomRows(stiff.rows()) = equationWeights_ * (equation(soft_) - stiff);
    }

    const Setup& setup_;
    Id cell_;
    const Problem& problem_;
    PerSide<const Material*> materials_;
    const Contact& contact_;
    const Monomials& monomials_;
    const CellPieces& own_;
    Simplex simplex_;
    Frame frame_;
    double h_;
    PerSide<double> betas_;
    Side stiff_;
    Side soft_;
    bool enrich_;
    std::vector<Point> corners_;
    Matrix identity_;
    Cut fictitious_;
    Matrix equationWeights_;
    Matrix matrix_;
    Matrix data_; ///< a column for each monomial of the soft side, and one for the jump data
};

Discretisation buildCauchy(const Setup& setup, const Control& control) {
    return joinedByNitsche(
        setup,
        {[&](Id cell, const LevelSet& sheet) { return cauchyElement(setup, cell, sheet); },
         [setup](Id cell, const LevelSet& sheet) { return explainCauchyElement(setup, cell, sheet); }},
        control);
}

} // namespace

Element cauchyElement(const Setup& setup, Id cell, const LevelSet& sheet) {
    return CauchyProblem(setup, cell, sheet).orthonormal();
}

Construction explainCauchyElement(const Setup& setup, Id cell, const LevelSet& sheet) {
    return CauchyProblem(setup, cell, sheet).explain();
}

Method cauchyMethod() {
    return {
        .name = "cauchy",
        .title = "Cauchy-extension IFE",
        .family = families::immersed,
        .idea = "Any polynomial on the softer side of a cut cell is extended to the stiffer side by a small Cauchy "
                "problem. The same problem builds the jump data into the solution.",
        .definition = "A Lagrange polynomial on the side with the smaller $\\beta$. On the other side, the polynomial "
                      "that best meets $[v] = 0$, $[\\beta \\partial_n v] = 0$ and $[\\nabla \\cdot (\\beta \\nabla "
                      "v)] = 0$ on the fictitious element.",
        .form = formWithFluxes("the edges of cut cells, and the arcs"),
        .orders = optimalOrders,
        .citation = "R. Guo and T. Lin, A higher degree immersed finite element method based on a Cauchy extension "
                    "for elliptic interface problems (2019)",
        .highestDegree = 6,
        .highestDegree3d = 3,
        .layout = Method::Layout::Continuous,
        .takesBisectedTetrahedra = true,
        .takesResistance = true,
        .takesRegions = true,
        .separatesPieces = [](const MethodSettings& settings) { return settings.is("recipe", "robust"); },
        .options = {Option::number("lambda", 1, 4, "How much larger the fictitious element is than the cell", 1.5)
                        .called("Fictitious element's size", R"(\lambda)")
                        .reachingOut()
                        .forEveryone(),
                    Option::choice("enrich", {"true", "false"},
                                   "Whether to build the jumps of u, of the flux and of f into the solution")
                        .called("Build in the jump data"),
                    Option::choice("recipe", {"robust", "published"}, "The penalties: ours, or the paper's")
                        .called("Choice of penalties"),
                    Option::scheme(),
                    Option::number("penalty", 0, 1e8,
                                   "Robust: times the trace constant. Published: times max(beta)^2 / min(beta), over h",
                                   [](const MethodSettings& settings) {
                                       return settings.is("recipe", "robust") ? usualTraceFactor
                                                                              : 10 * settings.degree * settings.degree;
                                   })
                        .called("Penalty", R"(\sigma)")},
        .build = buildCauchy};
}

} // namespace ifelab
