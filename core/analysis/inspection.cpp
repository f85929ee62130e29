#include "core/analysis/inspection.h"

#include "core/base/dense.h"
#include "core/base/text.h"
#include "core/geometry/arc.h"

namespace ifelab {
namespace {

Construction constructionOf(const Solution& solution, Id cell) {
    const Discretisation& discretisation = solution.discretisation;
    if (std::optional<Construction> special =
            discretisation.explain ? discretisation.explain(solution.space(), cell) : std::nullopt)
        return std::move(*special);
    // The method solves no local problem here. What remains is how well each piece alone tells the functions apart.
    Construction plain{1, "the mass matrix of the standard functions on a piece", {}, {}};
    const Space& space = solution.space();
    for (const Side side : bothSides) {
        if (!solution.model.geometry().has(cell, side))
            continue;
        const Rule rule = solution.model.geometry().piece(cell, side, space.degree + 1);
        const Matrix values = space.monomials().values(Frame::of(space.mesh->part(cell)), rule.points) *
                              space.lagrange().coefficients.leftCols(space.lagrange().size());
        plain.conditionNumber =
            std::max(plain.conditionNumber,
                     std::pow(conditionNumber(asVector(rule.weights).cwiseSqrt().asDiagonal() * values), 2));
    }
    return plain;
}

std::string numberText(double value, bool latex) {
    const std::string text = roundedText(value);
    const std::size_t mark = text.find('e');
    return !latex || mark == std::string::npos
               ? text
               : text.substr(0, mark) + " \\cdot 10^{" + std::to_string(std::stoi(text.substr(mark + 1))) + "}";
}

std::string powersText(const std::array<int, 3>& exponents, bool latex) {
    std::string text;
    for (int axis = 0; axis < 3; ++axis)
        if (exponents[axis] > 0)
            text += (latex ? " " : "*") + std::string(1, "XYZ"[axis]) +
                    (exponents[axis] > 1 ? "^" + std::to_string(exponents[axis]) : "");
    return text;
}

} // namespace

Inspection::Inspection(std::shared_ptr<const Solution> solution, Id cell)
    : solution_(std::move(solution)), cell_(cell), construction_(constructionOf(*solution_, cell)) {
    const Space& space = solution_->space();
    for (const Side side : bothSides) {
        const Piece piece = space.piece(cell, side);
        element_.frames[side] = piece.frame;
        element_.coefficients[side] = piece.coefficients;
    }
    element_ = construction_.readable.value_or(element_);
    for (const Id dof : space.cellDofs[cell])
        nodes_.push_back(space.dofs[dof].at);
}

bool Inspection::hasStandard() const {
    return solution_->model.setup.settings.method->layout != Method::Layout::OnePerCell;
}

double Inspection::measure(Side side) const {
    return rule(side).measure();
}

Rule Inspection::rule(Side side) const {
    return geometry().has(cell_, side) ? geometry().piece(cell_, side, solution_->space().degree + 2) : Rule{};
}

Matrix Inspection::values(Side side, Points points, Show show) const {
    const Space& space = solution_->space();
    Matrix own =
        space.monomials().values(element_.frames[side], points) * element_.coefficients[side].leftCols(functionCount());
    if (show == Show::Function || !hasStandard())
        return own;
    const int nodes = space.lagrange().size();
    const Matrix standard = (space.monomials().values(Frame::of(space.mesh->part(cell_)), points) *
                             space.lagrange().coefficients.leftCols(nodes))
                                .replicate(1, functionCount() / nodes);
    return show == Show::Standard ? standard : Matrix(own - standard);
}

double Inspection::partitionOfUnityResidual() const {
    double residual = 0;
    for (const Side side : bothSides)
        if (geometry().has(cell_, side))
            residual =
                std::max(residual, (values(side, rule(side).points).rowwise().sum().array() - 1).abs().maxCoeff());
    return residual;
}

Matrix Inspection::jumps(int function, const Rule& interface) const {
    const Monomials& monomials = solution_->space().monomials();
    Matrix result = Matrix::Zero(interface.size(), 4);
    for (const Side side : bothSides) {
        const Frame& frame = element_.frames[side];
        const Matrix polynomial = (side == Minus ? 1 : -1) * element_.coefficients[side].col(function);
        const Matrix betas = solution_->model.problem().beta[side].unchecked(interface.points);
        const auto along = [&](const Matrix& of, int order) {
            return monomials.along(frame, interface.points, interface.normals, of, order);
        };
        result.col(0) += along(polynomial, 0);
        result.col(1) += betas.cwiseProduct(along(polynomial, 1));
        result.col(2) += betas.cwiseProduct(along(monomials.laplacian(frame, polynomial), 0));
        result.col(3) += betas.cwiseProduct(along(polynomial, 2));
    }
    return result;
}

Rule Inspection::arc() const {
    constexpr int steps = 80;
    Rule line;
    if (!isCut() || geometry().mesh().dimension() != 2)
        return line;
    const LevelSet& levelSet = geometry().levelSet();
    const Rule& interface = geometry().cut(cell_).interface;
    std::vector<ArcEnd> starts = arcEnds(geometry(), cell_);
    std::erase_if(starts, [](const ArcEnd& end) { return end.sense > 0; });
    if (starts.empty()) // a bubble
        starts.push_back({interface.points.front()});
    const double step = interface.measure() / steps;
    std::vector<double> distances;
    for (int k = 0; k <= steps; ++k)
        distances.push_back(k * step);
    for (const ArcEnd& start : starts) {
        const std::vector<Point> points = followArc(levelSet, {start.at, 1}, distances);
        for (std::size_t k = 0; k < points.size() && line.size() <= steps; ++k) {
            if (k > 0 && starts.size() > 1 && geometry().mesh().locate(points[k]) != cell_)
                break;
            line.add(points[k], line.size() * step, levelSet.at(points[k]).gradient.stableNormalized());
        }
    }
    return line;
}

/// The origin is rounded as `variables` prints it, so that the text is right as it stands.
Frame Inspection::readingFrame() const {
    const auto printed = [](double value) { return *parseNumber(roundedText(value, 10)); };
    const Mesh& mesh = geometry().mesh();
    return {mesh.corners(cell_).front().unaryExpr(printed), Eigen::Matrix3d::Identity() / printed(mesh.grid().h())};
}

std::string Inspection::polynomial(int function, Side side, bool latex) const {
    const Monomials& monomials = solution_->space().monomials();
    const Vector coefficients =
        monomials.rewritten(element_.frames[side], readingFrame(), element_.coefficients[side].col(function));
    std::string text;
    for (int m = 0; m < monomials.size(); ++m) {
        if (std::abs(coefficients[m]) <= 1e-9 * coefficients.cwiseAbs().maxCoeff())
            continue;
        text += text.empty() ? (coefficients[m] < 0 ? "-" : "") : (coefficients[m] < 0 ? " - " : " + ");
        text.append(numberText(std::abs(coefficients[m]), latex)).append(powersText(monomials.exponents(m), latex));
    }
    return text.empty() ? "0" : text;
}

std::string Inspection::variables(bool latex) const {
    const Frame frame = readingFrame();
    std::vector<std::string> definitions;
    for (int axis = 0; axis < geometry().mesh().dimension(); ++axis) {
        const double origin = frame.origin[axis];
        definitions.push_back(std::string(1, "XYZ"[axis]) + " = (" + "xyz"[axis] + (origin < 0 ? " + " : " - ") +
                              roundedText(std::abs(origin), 10) + ") / " + roundedText(1 / frame.map(0, 0), 10));
    }
    return joined(definitions, latex ? ", \\quad " : ",  ");
}

Id showcaseCell(const CutMesh& geometry) {
    const Mesh& mesh = geometry.mesh();
    const Box& box = mesh.grid().box;
    std::pair best{-infinity, mesh.locate(box.centre())};
    for (const Id cell : geometry.cutCells()) {
        const double evenness =
            std::min(geometry.cut(cell).pieces[Minus].measure(), geometry.cut(cell).pieces[Plus].measure()) /
            mesh.measure(cell);
        const double forwardness = (mesh.centroid(cell) - box.centre())
                                       .normalized()
                                       .dot(mesh.dimension() == 2 ? Point(1, 0.6, 0) : Point(0.6, -0.8, 0.6));
        best = std::max(best, {evenness + 0.3 * forwardness, cell});
    }
    return best.second;
}

double largestLocalCondition(const Solution& solution, const Control& control) {
    const std::vector<Id>& cells = solution.model.geometry().cutCells();
    Vector numbers = Vector::Ones(countOf(cells) + 1);
    forEach(countOf(cells), 4, control, [&](Id k) {
        const Discretisation& discretisation = solution.discretisation;
        if (!discretisation.explain)
            numbers[k] = constructionOf(solution, cells[k]).conditionNumber;
        else if (const std::optional<Construction> construction = discretisation.explain(solution.space(), cells[k]))
            numbers[k] = construction->conditionNumber;
    });
    return numbers.maxCoeff();
}

} // namespace ifelab
