#include "core/methods/linear_ife.h"

#include "core/algebra/dense.h"
#include "core/methods/chords.h"
#include "core/methods/requirements.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

/// With a row for each corner of a cell. They are small enough for the stack.
using AtCorners = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::ColMajor, 4, 1>;
using CornerValues = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 4, 5>;

/// The local problem on a cell that the flat interface cuts. Linear functions are held by their values at the vertices.
class BentElement {
public:
    BentElement(const Problem& problem, const CutMesh& flat, Id cell)
        : problem_(problem), flat_(flat), cell_(cell), simplex_(flat.mesh().part(cell)),
          centre_(flat.cut(cell).interface.centroid()), normal_(flat.cut(cell).interface.normals.front()),
          betas_(interfaceBetas(problem, flat, cell)), distance_(corners()), onMinus_(corners()), slopes_(corners()) {
        const Point gradients = simplex_.barycentricGradients() * normal_;
        for (int k = 0; k < corners(); ++k) {
            distance_[k] = normal_.dot(simplex_.corners[k] - centre_);
            onMinus_[k] = flat.levelSet().sideAt(simplex_.corners[k]) == Minus ? 1 : 0;
            slopes_[k] = k == 0 ? -gradients.sum() : gradients[k - 1];
        }
    }

    /// The two sides differ by the value jump plus a multiple, the bend, of the distance from the plane. The flux
    /// condition gives the bend; this is (A.6) of Ji et al.
    PerSide<CornerValues> vertexValues(const Needs& needs) const {
        const AtCorners jump = needs.valueJump ? AtCorners(valueJump()) : AtCorners(AtCorners::Zero(corners()));
        CornerValues unbent = CornerValues::Identity(corners(), corners() + 1);
        unbent.col(corners()) = -onMinus_.cwiseProduct(jump);
        Eigen::Matrix<double, 1, Eigen::Dynamic, Eigen::RowMajor, 1, 5> bend =
            (betas_[Plus] - betas_[Minus]) * slopes_.transpose() * unbent;
        bend[corners()] += needs.fluxJump ? onInterface(problem_.fluxJump, centre_) : 0;
        bend /= stiffnessAcross();
        PerSide<CornerValues> values;
        values[Plus] = unbent - onMinus_.cwiseProduct(distance_) * bend;
        values[Minus] = unbent + (distance_ - onMinus_.cwiseProduct(distance_)) * bend;
        values[Minus].col(corners()) += jump;
        return values;
    }

    Construction explain(const Space& space) const {
        const Matrix system = Matrix::Identity(corners(), corners()) + (betas_[Plus] / betas_[Minus] - 1) *
                                                                           onMinus_.cwiseProduct(distance_) *
                                                                           slopes_.transpose();
        std::vector<Requirement> requirements = noJumpsOnFlat(flat_, cell_, betas_);
        requirements.insert(requirements.begin(), unitUnknowns(space, flat_, cell_));
        return {conditionNumber(system),
                "the map from the plus polynomial to the nodal values",
                {},
                {{Overlay::Kind::Chord, Minus, flat_.flatIn(cell_).crossings(), problem_.dimension == 3}},
                requirements};
    }

private:
    int corners() const { return simplex_.dimension + 1; }

    double onInterface(const Field& jump, const Point& start) const {
        return jumpNear(problem_, jump, start, normal_, simplex_.diameter());
    }

    /// A mean of the betas unless the cell has an obtuse angle, which lets it vanish.
    double stiffnessAcross() const {
        const double share = slopes_.dot(onMinus_.cwiseProduct(distance_));
        const double mean = betas_[Minus] * (1 - share) + betas_[Plus] * share;
        if (std::abs(mean) < 1e-3 * std::min(betas_[Minus], betas_[Plus]))
            throw undeterminedAt({centre_, problem_.dimension});
        return mean;
    }

    /// The linear function that fits the value jump where the plane meets the edges, and is level across the plane.
    Vector valueJump() const {
        if (problem_.valueJump.constant())
            return Vector::Constant(corners(), *problem_.valueJump.constant());
        const std::vector<Point> points = flat_.flatIn(cell_).crossings();
        const Monomials& linear = Monomials::of(problem_.dimension, 1);
        const Frame frame{centre_, Eigen::Matrix3d::Identity() / simplex_.diameter()};
        Matrix rows(points.size() + 1, corners());
        rows << linear.values(frame, points), 0, normal_.head(problem_.dimension).transpose();
        Vector data = Vector::Zero(rows.rows());
        std::transform(points.begin(), points.end(), data.begin(),
                       [&](const Point& point) { return onInterface(problem_.valueJump, point); });
        return linear.values(frame, simplex_.points()) * leastSquares(rows, data);
    }

    const Problem& problem_;
    const CutMesh& flat_;
    Id cell_;
    Simplex simplex_;
    Point centre_;
    Point normal_;
    PerSide<double> betas_;
    AtCorners distance_;
    AtCorners onMinus_;
    AtCorners slopes_; ///< of each hat function along the normal
};

Discretisation buildPlain(const Setup& setup, const Control& control) {
    const std::shared_ptr<const CutMesh> flat = setup.geometry->flattened(1, chordSlack(setup), control);
    Discretisation result;
    Space& space = result.space = numberNodes(*setup.problem, *flat, setup.lagrange(), Sharing::Everywhere, control);
    const std::vector<Id> cells = cellsBesideChords(setup, space, *flat);
    space.reserveElements(cells);
    const CornerValues hats = space.reference().coefficients.leftCols(space.reference().size());
    forEach(countOf(cells), 32, control, [&](Id k) {
        const Id cell = cells[k];
        if (!flat->isCut(cell)) {
            space.element(cell) = unbentElement(setup, space, *flat, cell);
            return;
        }
        const PerSide<CornerValues> values = BentElement(*setup.problem, *flat, cell).vertexValues(setup.needs);
        const Frame frame = Frame::of(setup.mesh().part(cell));
        space.element(cell) = {{frame, frame}, {hats * values[Minus], hats * values[Plus]}};
    });
    result.form.geometry = flat;
    result.form.loadGeometry = setup.geometry;
    result.suitsMultigrid = true;
    result.explain = [problem = setup.problem, flat](const Space& built, Id cell) {
        return flat->isCut(cell) ? std::optional(BentElement(*problem, *flat, cell).explain(built)) : std::nullopt;
    };
    return result;
}

Discretisation buildPenalised(const Setup& setup, const Control& control) {
    Discretisation result = buildPlain(setup, control);
    Form& form = result.form;
    form.faces = Form::Faces::Touched;
    form.symmetry = setup.settings.symmetry();
    form.given = [problem = setup.problem, flat = form.geometry, factor = setup.settings.number("penalty")](
                     const Facet& facet, double length, const std::array<double, 2>& betas) {
        return factor * std::max(largerBeta(*problem, *flat, facet), betas[0]) / length;
    };
    form.stabilisingKey = "method.penalty";
    return result;
}

Discretisation buildParameterFree(const Setup& setup, const Control& control) {
    Discretisation result = buildPlain(setup, control);
    addLiftings(result.form, setup.settings);
    return result;
}

constexpr const char* bentDefinition = "Linear on each side of the chord, 1 at its own vertex and 0 at the others. On "
                                       "the chord, $[v] = 0$ and $[\\beta \\partial_n v] = 0$.";

} // namespace

Method ifeMethod() {
    return {.name = "ife",
            .title = "Linear IFE",
            .family = families::linearImmersed,
            .idea = "In each cut cell the linear shape functions bend along a chord, so that value and flux are "
                    "continuous. Plain Galerkin then ignores their jumps across cut edges.",
            .definition = bentDefinition,
            .form = plainForm,
            .orders = "At best 2 in $L^2$ and 1 in $H^1$; less on fine meshes",
            .citation =
                "Z. Li, T. Lin, Y. Lin and R. C. Rogers, An immersed finite element space and its approximation "
                "capability (2004)",
            .highestDegree3d = 1,
            .options = {chordsOption()},
            .build = buildPlain};
}

Method ppifeMethod() {
    return {.name = "ppife",
            .title = "Partially penalised IFE",
            .family = families::linearImmersed,
            .idea = "The linear immersed functions jump across the edges that the interface cuts. Flux and penalty "
                    "terms on those edges alone make the method consistent.",
            .definition = bentDefinition,
            .form = formWithFluxes("the cut edges"),
            .orders = linearOrders,
            .citation = "S. Adjerid, R. Guo and T. Lin, High degree immersed finite element spaces by a least squares "
                        "method (2017), equation (34)",
            .highestDegree3d = 1,
            .options = {Option::scheme(),
                        Option::number("penalty", 0, 1e8, "Times the larger beta, over the edge's length", 10)
                            .called("Penalty", R"(\sigma)")
                            .forEveryone(),
                        chordsOption()},
            .build = buildPenalised};
}

Method parameterFreeMethod() {
    return {.name = "ppife-free",
            .title = "Parameter-free IFE",
            .family = families::linearImmersed,
            .idea = "The linear immersed space, stabilised by the energy of each jump's lifting. That is coercive for "
                    "any cut and any contrast, with no penalty to tune.",
            .definition = bentDefinition,
            .form = formWithFluxes("the cut edges", liftingTerm),
            .orders = linearOrders,
            .citation = "H. Ji, F. Wang, J. Chen and Z. Li, A new parameter free partially penalized immersed finite "
                        "element and the optimal convergence analysis",
            .highestDegree3d = 1,
            .options = {liftingOption(), chordsOption()},
            .build = buildParameterFree};
}

} // namespace ifelab
