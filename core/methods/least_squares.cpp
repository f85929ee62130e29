// Immersed elements of any degree by least squares (Adjerid, Guo and Lin, 2017).
//
// A shape function takes its nodal values from the polynomial of each node's own side. The values of the other side's
// polynomial there minimise the weighted squares, along the arc, of [v], [beta dv/dn], and the extended conditions
// [beta d^j Lap v / dn^j] for j <= p - 2, or [beta d^j v / dn^j] for j <= p. The orders are p + 1 and p if the solution
// meets the extended conditions.
//
// The published recipe weights by the length of the cell's arc and penalises only the cut edges. The robust one weights
// by h, extends the arc, and has trace penalties and Nitsche terms on the interface too. Both solve by QR.

#include "core/algebra/dense.h"
#include "core/geometry/arc.h"
#include "core/methods/requirements.h"
#include "core/methods/rows.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

/// In the published recipe, a shorter arc is extended to this many h.
constexpr double shortestArc = 0.1;

class JumpFit {
public:
    JumpFit(const Setup& setup, const Space& space, Id cell)
        : setup_(setup), cell_(cell), frame_(Frame::of(setup.mesh().part(cell))),
          basis_(space.reference().coefficients.leftCols(space.reference().size())), onMinus_(basis_.cols()) {
        for (Id node = 0; node < onMinus_.size(); ++node)
            onMinus_[node] = space.dofs[space.cellDofs[cell][node]].side == Minus ? 1 : 0;
        const double h = setup.mesh().size(cell);
        Rule arc = setup.geometry->cut(cell).interface();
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
        Element element{{frame_, frame_}};
        for (const Side side : bothSides) {
            const Vector foreign = side == Minus ? Vector(1 - onMinus_.array()) : onMinus_;
            element.coefficients[side] = Matrix::Zero(n, n + 1);
            element.coefficients[side].leftCols(n) = basis_ + basis_ * foreign.asDiagonal() * corrections;
        }
        return element;
    }

    Construction explain(const Space& space) const {
        Construction result{
            std::pow(conditionNumber(matrix()), 2), "the normal matrix A of the least-squares problem", {}, {}};
        result.requirements = noJumpsOnInterface(setup_, cell_, "in least squares, ", false, false);
        result.requirements.insert(result.requirements.begin(), unitUnknowns(space, *setup_.geometry, cell_));
        for (int order = 2; order <= setup_.degree(); ++order)
            result.requirements.push_back(extendedCondition(order));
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
    Requirement extendedCondition(int order) const {
        const bool byLaplacian = setup_.settings.is("conditions", "laplacian");
        const int across = byLaplacian ? order - 2 : order;
        const std::string derivative = across == 0   ? ""
                                       : across == 1 ? R"(\partial_n )"
                                                     : R"(\partial_n^)" + std::to_string(across) + " ";
        return {R"([\beta )" + derivative + (byLaplacian ? R"(\Delta )" : "") + "v] = 0",
                "in least squares, on the arc", false,
                [byLaplacian, across, betas = interfaceBetas(*setup_.problem, *setup_.geometry, cell_)](
                    const PerSide<Piece>& pieces, const Rule& arc) {
                    const Piece& minus = pieces[Minus]; // both have one frame
                    const Matrix jump = betas[Minus] * minus.coefficients - betas[Plus] * pieces[Plus].coefficients;
                    return minus.monomials.along(minus.frame, arc.points, arc.normals,
                                                 byLaplacian ? minus.monomials.laplacian(minus.frame, jump) : jump,
                                                 across);
                }};
    }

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
        numberNodes(*setup.problem, *setup.geometry, setup.lagrange(), Sharing::Everywhere, control);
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
        form.traceFactor = form.factor;
        form.interfaceTerms = true;
    }
    form.given = [setup, factor = form.factor](const Facet& facet, double length, const std::array<double, 2>&) {
        return factor * largerBeta(*setup.problem, *setup.geometry, facet) / length;
    };
    result.suitsMultigrid = true;
    result.explain = [setup](const Space& built, Id cell) {
        return setup.geometry->isCut(cell) ? std::optional(JumpFit(setup, built, cell).explain(built)) : std::nullopt;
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
        .family = families::immersed,
        .idea = "Each shape function of a cut cell is two polynomials, and is 1 at one node. They meet the jump "
                "conditions, and extended ones, along the true arc in the sense of least squares.",
        .definition =
            "A polynomial of degree $p$ on each side, with Lagrange values at the nodes of that side. The rest "
            "minimises the squares of $[v]$, $[\\beta \\partial_n v]$ and the extended jumps along the arc.",
        .form = formWithFluxes("the cut edges and the arcs"),
        .orders = optimalOrders + std::string(", if $f$ is smooth across the interface"),
        .citation = "S. Adjerid, R. Guo and T. Lin, High degree immersed finite element spaces by a least squares "
                    "method (2017)",
        .highestDegree = 4,
        .takesVariableBeta = false,
        .takesValueJump = false,
        .takesFluxJump = false,
        .options = {Option::choice("conditions", {"laplacian", "normal"}, "The extended jump conditions")
                        .called("Extended conditions")
                        .forEveryone(),
                    Option::choice("recipe", {"robust", "published"}, "The weights and penalties: ours, or the paper's")
                        .called("Weights and penalties"),
                    Option::number("extension", 0, 2, "How far the arc is extended at each end, in h",
                                   byRecipe(0.3, std::nan("")))
                        .called("Extension of the arc")
                        .reachingOut(),
                    Option::scheme(),
                    Option::number(
                        "penalty", 0, 1e8,
                        "Robust: times the trace constant. Published: times the larger beta, over the edge's length",
                        byRecipe(6, 30))
                        .called("Penalty", R"(\sigma)")},
        .build = buildLeastSquares};
}

} // namespace ifelab
