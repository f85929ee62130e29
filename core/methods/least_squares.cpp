#include "core/methods/least_squares.h"

#include "core/base/dense.h"
#include "core/geometry/arc.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

/// In the published recipe, a shorter arc is extended to this many h.
constexpr double shortestArc = 0.1;

class JumpFit {
public:
    JumpFit(const Setup& setup, const Space& space, Id cell)
        : setup_(setup), cell_(cell), frame_(Frame::of(setup.mesh().part(cell))),
          basis_(space.lagrange().coefficients.leftCols(space.lagrange().size())), onMinus_(basis_.cols()) {
        for (Id node = 0; node < onMinus_.size(); ++node)
            onMinus_[node] = space.dofs[space.cellDofs[cell][node]].side == Minus ? 1 : 0;
        const double h = setup.mesh().grid().h();
        Rule arc = setup.geometry->cut(cell).interface;
        const double length = arc.measure();
        extension_ = setup.settings.is("extension", "") ? std::max(0.0, shortestArc * h - length) / 2
                                                        : setup.settings.number("extension") * h;
        if (extension_ > 0)
            for (const ArcEnd& end : arcEnds(*setup.geometry, cell))
                arc.append(arcBeyond(setup.geometry->levelSet(), end, extension_, setup.degree() + 2));
        stackConditions(arc, setup.settings.is("recipe", "published") ? length : h);
    }

    /// The unknowns are corrections to the standard function, so that they vanish where a short arc leaves them free.
    Element solve() const {
        const Eigen::Index n = basis_.cols();
        const Matrix system = matrix();
        const Vector scales = system.colwise().norm().cwiseMax(1e-300).cwiseInverse();
        const Matrix corrections =
            scales.asDiagonal() * leastSquares(system * scales.asDiagonal(), rows_[Plus] - rows_[Minus]);
        Element element{{frame_, frame_}, {}};
        for (const Side side : bothSides) {
            const Vector foreign = side == Minus ? Vector(1 - onMinus_.array()) : onMinus_;
            element.coefficients[side] = Matrix::Zero(n, n + 1);
            element.coefficients[side].leftCols(n) = basis_ + basis_ * foreign.asDiagonal() * corrections;
        }
        return element;
    }

    Construction explain() const {
        Construction result{
            std::pow(conditionNumber(matrix()), 2), "the normal matrix A of the least-squares problem", {}, {}};
        std::vector<double> distances;
        for (int k = 1; k <= 12 && extension_ > 0; ++k)
            distances.push_back(extension_ * k / 12);
        for (const ArcEnd& end : arcEnds(*setup_.geometry, cell_)) {
            std::vector<Point> line = followArc(setup_.geometry->levelSet(), end, distances);
            line.insert(line.begin(), end.at);
            if (line.size() > 1)
                result.overlays.push_back({Overlay::Kind::ExtendedArc, Minus, line});
        }
        return result;
    }

private:
    /// Each condition's weighted values, for the Lagrange functions taken as one side's polynomial.
    void stackConditions(const Rule& arc, double length) {
        const int degree = setup_.degree();
        const Monomials& monomials = Monomials::of(2, degree);
        const PerSide<double> betas = interfaceBetas(*setup_.problem, *setup_.geometry, cell_);
        const bool byLaplacian = setup_.settings.is("conditions", "laplacian");
        const Matrix laplacians = monomials.laplacian(frame_, basis_);
        const Vector roots = asVector(arc.weights).cwiseSqrt();
        for (Matrix& rows : rows_)
            rows.resize(Eigen::Index{arc.size()} * (degree + 1), basis_.cols());
        for (int j = 0; j <= degree; ++j) {
            const bool extended = byLaplacian && j >= 2;
            const Matrix values =
                roots.asDiagonal() *
                monomials.along(frame_, arc.points, arc.normals, extended ? laplacians : basis_, extended ? j - 2 : j);
            for (const Side side : bothSides)
                rows_[side].middleRows(Eigen::Index{j} * arc.size(), arc.size()) =
                    (j == 0 ? std::max(betas[Minus], betas[Plus]) : betas[side] * std::pow(length, j)) * values;
        }
    }

    /// The jumps of the functions that are a Lagrange function on the side opposite its node, and zero on the other.
    Matrix matrix() const {
        return rows_[Minus] * Vector(1 - onMinus_.array()).asDiagonal() - rows_[Plus] * onMinus_.asDiagonal();
    }

    const Setup& setup_;
    Id cell_;
    Frame frame_;
    Matrix basis_;
    Vector onMinus_;
    double extension_ = 0;
    PerSide<Matrix> rows_;
};

Discretisation buildLeastSquares(const Setup& setup, const Control& control) {
    Discretisation result;
    Space& space = result.space =
        numberNodes(*setup.problem, *setup.geometry, setup.degree(), Sharing::Everywhere, control);
    const std::vector<Id>& cells = setup.geometry->cutCells();
    space.reserveElements(cells);
    forEach(countOf(cells), 4, control,
            [&](Id k) { space.element(cells[k]) = JumpFit(setup, space, cells[k]).solve(); });

    Form& form = result.form;
    form.geometry = form.loadGeometry = setup.geometry;
    form.faces = Form::Faces::Touched;
    form.symmetry = setup.settings.symmetry();
    form.factor = setup.settings.number("penalty");
    form.stabilisingKey = "method.penalty";
    if (setup.settings.is("recipe", "robust")) {
        form.penalty = Form::Penalty::Trace;
        form.interfaceTerms = true;
    }
    form.given = [setup, factor = form.factor](const Contact& contact, double length, const std::array<double, 2>&) {
        return factor * largerBeta(*setup.problem, *setup.geometry, contact) / length;
    };
    result.suitsMultigrid = true;
    result.explain = [setup](const Space& built, Id cell) {
        return setup.geometry->isCut(cell) ? std::optional(JumpFit(setup, built, cell).explain()) : std::nullopt;
    };
    return result;
}

} // namespace

Method leastSquaresMethod() {
    const auto byRecipe = [](double robust, double published) {
        return [=](const MethodSettings& settings) { return settings.is("recipe", "robust") ? robust : published; };
    };
    return {
        .name = "least-squares",
        .title = "Least-squares IFE",
        .idea = "Lagrange-type immersed functions of any degree, whose two polynomials meet the jump conditions and "
                "extended ones along the true arc in the sense of least squares.",
        .citation = "S. Adjerid, R. Guo and T. Lin, High degree immersed finite element spaces by a least squares "
                    "method (2017)",
        .highestDegree = 4,
        .takesVariableBeta = false,
        .takesValueJump = false,
        .takesFluxJump = false,
        .options = {Option::choice("conditions", {"laplacian", "normal"}, "The extended jump conditions"),
                    Option::choice("recipe", {"robust", "published"},
                                   "The weights and penalties: ours, or the paper's"),
                    Option::number("extension", 0, 2, "How far the arc is extended at each end, in h",
                                   byRecipe(0.3, std::nan("")))
                        .reachingOut(),
                    Option::scheme(),
                    Option::number(
                        "penalty", 0, 1e8,
                        "Robust: times the trace constant. Published: times the larger beta, over the edge's length",
                        byRecipe(6, 30))},
        .build = buildLeastSquares};
}

} // namespace ifelab
