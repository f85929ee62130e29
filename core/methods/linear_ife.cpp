#include "core/methods/linear_ife.h"

#include "core/base/dense.h"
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

    /// A jump at the point of the true interface nearest to one of the plane. Jumps derived from an exact solution do
    /// not vanish off the interface, and at high contrast even that small amount would lock the stiff side.
    double onInterface(const Field& jump, const Point& start) const {
        Point point = start;
        for (int step = 0; step < 8 && !jump.constant(); ++step) {
            const Sample sample = problem_.levelSet->at(point);
            const Point normal = sample.gradient.stableNormalized();
            if (sample.sign == 0 && normal.dot(normal_) > 0)
                return jump.at(point, normal);
            point -= sample.value / sample.gradient.stableNorm() * normal;
            if (!((point - start).norm() < simplex_.diameter()))
                break;
            point = point.cwiseMax(problem_.box.min).cwiseMin(problem_.box.max);
        }
        return jump.at(start, normal_);
    }

    /// A mean of the betas unless the cell has an obtuse angle, which lets it vanish.
    double stiffnessAcross() const {
        const double share = slopes_.dot(onMinus_.cwiseProduct(distance_));
        const double mean = betas_[Minus] * (1 - share) + betas_[Plus] * share;
        if (std::abs(mean) < 1e-3 * std::min(betas_[Minus], betas_[Plus]))
            throw unsolvable(
                "method.name",
                "the obtuse cell at " + placeText(centre_, problem_.dimension) +
                    " leaves the linear immersed shape functions undetermined. Choose another mesh, or cauchy.")
                .at({centre_, problem_.dimension})
                .offering({{Remedy::UseMethod, "cauchy"}});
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

/// A cell that no chord cuts has the standard shape functions, but may still need the value jump: at a vertex that
/// belongs to the other side, and on a piece of the other side that the chords miss.
PerSide<CornerValues> uncutVertexValues(const Setup& setup, const Space& space, Side side, Id cell) {
    const Problem& problem = *setup.problem;
    const int corners = problem.dimension + 1;
    const double towardsOwn = side == Minus ? 1 : -1;
    PerSide<CornerValues> values;
    values[side] = CornerValues::Identity(corners, corners + 1);
    for (int k = 0; k < corners; ++k)
        if (const Dof& dof = space.dofs[space.cellDofs[cell][k]]; dof.side != side)
            values[side](k, corners) =
                towardsOwn * problem.valueJump.at(dof.at, problem.levelSet->at(dof.at).gradient.stableNormalized());
    values[opposite(side)] = values[side];
    if (setup.geometry->isCut(cell)) {
        const Rule& arc = setup.geometry->cut(cell).interface;
        values[opposite(side)].col(corners).array() -= towardsOwn * problem.valueJump(arc.points, arc.normals).mean();
    }
    return values;
}

/// Chords end at the true crossings, as in the papers, up to a contrast of 1000. Beyond it a grazed edge makes the
/// error spike, so the slack falls, to 2 from a contrast of 3000 on.
double chordSlack(const Setup& setup) {
    if (setup.settings.is("chords", "published"))
        return infinity;
    double contrast = 1;
    for (const Id cell : setup.geometry->cutCells()) {
        const PerSide<double> betas = interfaceBetas(*setup.problem, *setup.geometry, cell);
        contrast = std::max({contrast, betas[Minus] / betas[Plus], betas[Plus] / betas[Minus]});
        if (!setup.needs.variableBeta)
            break;
    }
    return contrast <= 1000 ? infinity : 2 * std::max(1.0, std::log(3.0) / std::log(contrast / 1000));
}

Discretisation buildPlain(const Setup& setup, const Control& control) {
    const std::shared_ptr<const CutMesh> flat = setup.geometry->flattened(1, chordSlack(setup), control);
    Discretisation result;
    Space& space = result.space = numberNodes(*setup.problem, *flat, setup.lagrange(), Sharing::Everywhere, control);
    std::vector<Id> cells = flat->nearCells();
    std::erase_if(cells, [&](Id cell) {
        const auto isOwn = [&](Id dof) { return space.dofs[dof].side == flat->sideOf(cell); };
        return !flat->isCut(cell) && !setup.geometry->isCut(cell) &&
               std::all_of(space.cellDofs[cell].begin(), space.cellDofs[cell].end(), isOwn);
    });
    space.reserveElements(cells);
    const CornerValues hats = space.reference().coefficients.leftCols(space.reference().size());
    forEach(countOf(cells), 32, control, [&](Id k) {
        const Id cell = cells[k];
        const PerSide<CornerValues> values = flat->isCut(cell)
                                                 ? BentElement(*setup.problem, *flat, cell).vertexValues(setup.needs)
                                                 : uncutVertexValues(setup, space, flat->sideOf(cell), cell);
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
                     const Contact& contact, double length, const std::array<double, 2>& betas) {
        return factor * std::max(largerBeta(*problem, *flat, contact), betas[0]) / length;
    };
    form.stabilisingKey = "method.penalty";
    return result;
}

Discretisation buildParameterFree(const Setup& setup, const Control& control) {
    Discretisation result = buildPlain(setup, control);
    result.form.faces = Form::Faces::Touched;
    result.form.penalty = Form::Penalty::Lifting;
    result.form.factor = setup.settings.number("lifting_factor");
    result.form.stabilisingKey = "method.lifting_factor";
    return result;
}

constexpr const char* bentDefinition = "Linear on each side of the chord, 1 at its own vertex and 0 at the others. On "
                                       "the chord, $[v] = 0$ and $[\\beta \\partial_n v] = 0$.";

Option chordsOption() {
    return Option::choice(
               "chords", {"robust", "published"},
               "Above a contrast of 1000, whether to move a chord's end on a grazed edge, or keep the true crossing")
        .called("Ends of the chords");
}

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
            .options = {Option::number("lifting_factor", 0, 1e8, "The weight of the lifting's energy",
                                       [](const MethodSettings& settings) { return settings.dimension == 3 ? 8 : 4; })
                            .called("Weight of the lifting", R"(\eta)"),
                        chordsOption()},
            .build = buildParameterFree};
}

} // namespace ifelab
