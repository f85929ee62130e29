#include "core/methods/chords.h"

#include "core/algebra/dense.h"
#include "core/base/text.h"
#include "core/methods/requirements.h"
#include "core/space/numbering.h"
#include "core/space/readings.h"

namespace ifelab {
namespace {

/// Returns a jump at the point of the true interface that is nearest to a point of a chord, if that is in reach.
/// Jumps derived from an exact solution do not vanish off the interface, and at high contrast even that small amount
/// would lock the stiff side.
double jumpNear(const Problem& problem, const Field& jump, const Point& start, const Point& normal, double reach) {
    Point point = start;
    for (int step = 0; step < 8 && !jump.constant(); ++step) {
        const Sample sample = problem.levelSet->at(point);
        const Point own = sample.gradient.stableNormalized();
        if (sample.sign == 0 && own.dot(normal) > 0)
            return jump.at(point, own);
        point -= sample.value / sample.gradient.stableNorm() * own;
        if (!((point - start).norm() < reach))
            break;
        point = problem.box.nearestTo(point);
    }
    return jump.at(start, normal);
}

Fault undeterminedAt(const Place& place) {
    return unsolvable("method.name",
                      "the obtuse cell at " + place.text() +
                          " leaves the linear immersed shape functions undetermined. Choose another mesh, or cauchy.")
        .at(place)
        .offering({{Remedy::UseMethod, "cauchy"}});
}

/// The local problem on a cell that one chord, or in 3D one plane, cuts. Every function is a column of monomial
/// coefficients.
class ChordProblem {
public:
    ChordProblem(const Problem& problem, const Space& space, const CutMesh& flat, Id cell)
        : problem_(problem), space_(space), flat_(flat), cell_(cell), standard_(space.standardPiece(cell)),
          middle_(flat.cut(cell).interface().centroid()), normal_(flat.cut(cell).interface().normals.front()),
          betas_(interfaceBetas(problem, flat, cell)),
          slopes_(standard_.tabulate(Points(&middle_, 1), Points(&normal_, 1)).leftCols(size()).transpose()) {
        for (int k = 0; k < size(); ++k)
            unknowns_.push_back(readingsOf(space, flat, cell, k));
    }

    Element element(const Needs& needs) const {
        const Affine distance{0, normal_};
        const Affine step = needs.valueJump ? valueStep() : Affine{0, Point::Zero()};
        const Vector ofDistance = unknownsOn(Plus, distance);
        const double rho = betas_[Minus] / betas_[Plus] - 1;
        const double divisor = 1 + rho * slopes_.dot(ofDistance);
        if (std::abs(divisor) < 1e-3 * std::min(1.0, 1 + rho))
            throw undeterminedAt({middle_, problem_.dimension});

        Matrix unbent = Matrix::Identity(size(), size() + 1);
        unbent.col(size()) = -unknownsOn(Plus, step);
        Matrix bends = rho * slopes_.transpose() * unbent;
        if (needs.fluxJump)
            bends(0, size()) -= jumpAt(problem_.contact.fluxJump, middle_) / betas_[Plus];
        bends /= divisor;

        Element result{{standard_.frame, standard_.frame}};
        result.coefficients[Minus] = standard_.coefficients.leftCols(size()) * Matrix(unbent - ofDistance * bends);
        result.coefficients[Plus] = result.coefficients[Minus] + coefficientsOf(distance) * bends;
        result.coefficients[Plus].col(size()) += coefficientsOf(step);
        return result;
    }

    Construction explain() const {
        const Matrix system = Matrix::Identity(size(), size()) + (betas_[Plus] / betas_[Minus] - 1) *
                                                                     unknownsOn(Minus, {0, normal_}) *
                                                                     slopes_.transpose();
        std::vector<Requirement> requirements = noJumpsOnFlat(flat_, cell_, betas_);
        requirements.insert(requirements.begin(), unitUnknowns(space_, flat_, cell_));
        if (!space_.reference().hasConstantGradients)
            requirements.push_back(
                {R"([\nabla^2 v] = 0)", "everywhere: the two pieces differ by a linear function", true,
                 [at = std::array{middle_}, diagonal = std::array{space_.mesh->part(cell_).edge(0, 2).normalized()}](
                     const PerSide<Piece>& pieces, const Rule&) -> Matrix {
                     return pieces[Minus].tabulate(at, diagonal, 2) - pieces[Plus].tabulate(at, diagonal, 2);
                 }});
        return {conditionNumber(system),
                space_.reference().hasOnlyVertices ? "the map from the plus polynomial to the nodal values"
                                                   : "the map from the plus polynomial to the unknowns",
                {},
                {{Overlay::Kind::Chord, Minus, ends(), problem_.dimension == 3}},
                requirements};
    }

private:
    struct Affine {
        double atMiddle;
        Point gradient;
    };

    int size() const { return space_.reference().size(); }
    /// The points at which the chord or the plane meets the cell's edges.
    std::vector<Point> ends() const {
        return problem_.dimension == 2 ? flat_.chordOf(cell_) : flat_.flatIn(cell_).crossings();
    }
    double valueOf(const Affine& function, const Point& point) const {
        return function.atMiddle + function.gradient.dot(point - middle_);
    }
    double jumpAt(const Field& jump, const Point& point) const {
        return jumpNear(problem_, jump, point, normal_, space_.mesh->diameter(cell_));
    }

    /// Fits u+ - u- at the ends by a linear function that is level across the chord. The small last rows keep rounding
    /// from deciding its slope along a tiny chord.
    Affine valueStep() const {
        if (const std::optional<double> jump = problem_.contact.valueJump.constant())
            return {-*jump, Point::Zero()};
        const std::vector<Point> points = ends();
        const double h = space_.mesh->size(cell_);
        Matrix rows = Matrix::Zero(countOf(points) + 4, 4);
        Vector data = Vector::Zero(rows.rows());
        for (Id k = 0; k < countOf(points); ++k) {
            rows.row(k) << 1, (points[k] - middle_).transpose() / h;
            data[k] = -jumpAt(problem_.contact.valueJump, points[k]);
        }
        rows.bottomRightCorner<4, 3>() << normal_.transpose(), 1e-10 * Eigen::Matrix3d::Identity();
        const Vector fit = leastSquares(rows, data);
        return {fit[0], fit.tail<3>() / h};
    }

    /// Returns the unknowns of the function that is this one on one side, and zero on the other.
    Vector unknownsOn(Side side, const Affine& function) const {
        Vector values(size());
        for (int k = 0; k < size(); ++k)
            values[k] = sumOver(
                unknowns_[k], [&](Side own, const Point& point) { return own == side ? valueOf(function, point) : 0; });
        return values;
    }

    Vector coefficientsOf(const Affine& function) const {
        const Simplex first = space_.mesh->part(cell_);
        Vector coefficients = Vector::Zero(space_.monomials().size());
        coefficients[0] = valueOf(function, standard_.frame.origin);
        for (int k = 1; k <= first.dimension; ++k)
            coefficients[k] = function.gradient.dot(first.edge(0, k));
        return coefficients;
    }

    const Problem& problem_;
    const Space& space_;
    const CutMesh& flat_;
    Id cell_;
    Piece standard_;
    Point middle_;
    Point normal_;
    PerSide<double> betas_;
    Vector slopes_; ///< of the standard functions along the normal, at the middle
    std::vector<std::vector<Reading>> unknowns_;
};

bool hasOneChord(const CutMesh& flat, Id cell) {
    return flat.isCut(cell) && (flat.mesh().shape() == CellShape::Simplex || !flat.chordOf(cell).empty());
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

} // namespace

Option chordsOption() {
    return Option::choice(
               "chords", {"robust", "published"},
               "Above a contrast of 1000, whether to move a chord's end on a grazed edge, or keep the true crossing")
        .called("Ends of the chords");
}

Option liftingOption() {
    return Option::number("lifting_factor", 0, 1e8, "The weight of the lifting's energy",
                          [](const MethodSettings& settings) { return settings.dimension == 3 ? 8 : 4; })
        .called("Weight of the lifting", R"(\eta)");
}

std::vector<Id> cellsBesideChords(const Setup& setup, const Space& space, const CutMesh& flat) {
    std::vector<Id> cells = flat.nearCells();
    std::erase_if(cells, [&](Id cell) {
        const auto isOwn = [&](Id dof) { return space.dofs[dof].side == flat.sideOf(cell); };
        return !flat.isCut(cell) && !setup.geometry->isCut(cell) && std::ranges::all_of(space.cellDofs[cell], isOwn);
    });
    return cells;
}

Element unbentElement(const Setup& setup, const Space& space, const CutMesh& flat, Id cell) {
    const Problem& problem = *setup.problem;
    const CutMesh& curved = *setup.geometry;
    const Side side = flat.isCut(cell) ? Plus : flat.sideOf(cell);
    const double towardsOwn = side == Minus ? 1 : -1;
    double meanJump = 0;
    if (curved.isCut(cell)) {
        const Rule& arc = curved.cut(cell).interface();
        meanJump = problem.contact.valueJump(arc.points, arc.normals).col(0).dot(asVector(arc.weights)) / arc.measure();
    }
    const auto shift = [&](Side readOn, const Point& point) {
        if (readOn == side)
            return 0.0;
        return towardsOwn *
               (flat.isCut(cell)
                    ? meanJump
                    : problem.contact.valueJump.at(point, problem.levelSet->at(point).gradient.stableNormalized()));
    };
    const Piece standard = space.standardPiece(cell);
    const int known = space.reference().size();
    Matrix coefficients = standard.coefficients;
    for (int k = 0; k < known; ++k)
        coefficients.col(known) += sumOver(readingsOf(space, flat, cell, k), shift) * standard.coefficients.col(k);
    Element element{{standard.frame, standard.frame}, {coefficients, coefficients}};
    element.coefficients[opposite(side)](0, known) -= towardsOwn * meanJump;
    return element;
}

Discretisation bentAlongChords(const Setup& setup, const ReferenceElement& reference, const Control& control) {
    const std::shared_ptr<const CutMesh> flat = setup.geometry->flattened(1, chordSlack(setup), control);
    Discretisation result;
    Space& space = result.space = numberNodes(*setup.problem, *flat, reference, Sharing::Everywhere, control);
    const std::vector<Id> cells = cellsBesideChords(setup, space, *flat);
    space.reserveElements(cells);
    forEach(countOf(cells), 32, control, [&](Id k) {
        space.element(cells[k]) = hasOneChord(*flat, cells[k])
                                      ? ChordProblem(*setup.problem, space, *flat, cells[k]).element(setup.needs)
                                      : unbentElement(setup, space, *flat, cells[k]);
    });
    std::ranges::copy_if(flat->cutCells(), std::back_inserter(result.markedCells),
                         [&](Id cell) { return !hasOneChord(*flat, cell); });
    if (const Id count = countOf(result.markedCells); count > 0)
        result.remark = (count == 1 ? "1 cell has" : groupedText(count) + " cells have") +
                        " more than one chord, and the standard functions";
    result.form.geometry = flat;
    result.form.loadGeometry = setup.geometry;
    result.suitsMultigrid = true;
    result.explain = [problem = setup.problem, flat](const Space& built, Id cell) {
        return hasOneChord(*flat, cell) ? std::optional(ChordProblem(*problem, built, *flat, cell).explain())
                                        : std::nullopt;
    };
    return result;
}

Discretisation bentWithLiftings(const Setup& setup, const ReferenceElement& reference, const Control& control) {
    Discretisation result = bentAlongChords(setup, reference, control);
    result.form.faces = Form::Faces::Touched;
    result.form.penalty = Form::Penalty::Lifting;
    result.form.factor = setup.settings.number("lifting_factor");
    result.form.stabilisingKey = "method.lifting_factor";
    return result;
}

} // namespace ifelab
