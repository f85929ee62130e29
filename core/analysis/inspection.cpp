#include "core/analysis/inspection.h"

#include "core/algebra/dense.h"
#include "core/base/text.h"
#include "core/geometry/arc.h"
#include "core/geometry/clipper.h"
#include "core/methods/requirements.h"

namespace ifelab {
namespace {

Construction constructionOf(const Solution& solution, Id cell) {
    const Discretisation& discretisation = solution.discretisation;
    if (const Place place{solution.model.mesh().centroid(cell), solution.model.mesh().dimension()};
        solution.model.geometry().isVoid(cell))
        throw badInput("point", "the cell at " + place.text() +
                                    " lies in a void, and has no shape functions. Choose a point in the body.")
            .at(place);
    if (std::optional<Construction> special =
            discretisation.explain ? discretisation.explain(solution.space(), cell) : std::nullopt)
        return std::move(*special);
    // The method solves no local problem here. What remains is how well each piece alone tells the functions apart.
    Construction plain{1, "the mass matrix of the standard functions on a piece", {}, {}};
    const Space& space = solution.space();
    const CutMesh& geometry = solution.model.geometry();
    if (!geometry.isCut(cell) || (geometry.cut(cell).count() == 2 && geometry.partition().sideCount() == 2))
        plain.requirements.push_back(unitUnknowns(space, *discretisation.form.geometry, cell));
    geometry.forPieces(cell, [&](int piece, Side) {
        const Rule rule = geometry.piece(cell, piece, space.monomials().degree() + 1);
        const Matrix values = space.standardPiece(cell).tabulate(rule.points).leftCols(space.reference().size());
        plain.conditionNumber =
            std::max(plain.conditionNumber,
                     std::pow(conditionNumber(asVector(rule.weights).cwiseSqrt().asDiagonal() * values), 2));
    });
    return plain;
}

constexpr int pathSteps = 80;

Rule straightPath(const Point& from, const Point& to, const Point& normal) {
    Rule line;
    for (int k = 0; k <= pathSteps; ++k)
        line.add(from + (to - from) * k / pathSteps, (to - from).norm() * k / pathSteps, normal);
    return line;
}

/// Orders the points of a border in the plane, by going to the nearest one that is left, from the one furthest out.
Rule pathAlong(const Rule& border) {
    const Point middle = border.centroid();
    std::vector<Id> left = consecutive(0, border.size());
    Rule path;
    while (!left.empty()) {
        const auto next = std::ranges::min_element(left, {}, [&](Id i) {
            return path.empty() ? -(border.points[i] - middle).norm() : (border.points[i] - path.points.back()).norm();
        });
        path.add(border.points[*next],
                 path.empty() ? 0 : path.weights.back() + (border.points[*next] - path.points.back()).norm(),
                 border.normals[*next]);
        left.erase(next);
    }
    return path;
}

std::string numberText(double value, bool latex, int digits) {
    const std::string text = roundedText(value, digits);
    const std::size_t mark = text.find('e');
    return !latex || mark == std::string::npos ? text
                                               : (text.starts_with("1e") ? "" : text.substr(0, mark) + " \\cdot ") +
                                                     "10^{" + std::to_string(std::stoi(text.substr(mark + 1))) + "}";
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
    : solution_(std::move(solution)), cell_(cell), construction_(constructionOf(*solution_, cell)),
      basis_(solution_->space().basisOn(cell)) {
    if (construction_.readable)
        basis_.element = *construction_.readable;
    const Space& space = solution_->space();
    for (const Id dof : basis_.dofs)
        nodes_.push_back(space.dofs[dof].at);
    if (!construction_.nodes.empty())
        nodes_ = construction_.nodes;
    for (int k = 0; k < addedCount(); ++k) { // apart from each other, so that each can be pointed at
        const CellPieces& cut = geometry().cut(cell);
        const Point& onInterface = cut.interface().points[cut.interface().size() * (2 * k + 1) / (2 * addedCount())];
        nodes_[functionCount() - addedCount() + k] = (onInterface + cut.pieces[*extendedSide()].centroid()) / 2;
    }
}

std::vector<int> Inspection::pieces() const {
    std::vector<int> all;
    geometry().forPieces(cell_, [&](int piece, Side) { all.push_back(piece); });
    return all;
}

std::string Inspection::nameOf(int piece) const {
    const std::string name = solution_->model.scene.nameOf(sideOf(piece));
    const std::vector<Side> sides = isCut() ? geometry().cut(cell_).sides : std::vector<Side>();
    const std::span alike(std::ranges::lower_bound(sides, sideOf(piece)),
                          std::ranges::upper_bound(sides, sideOf(piece)));
    return alike.size() < 2 ? name : name + " " + std::to_string(piece + 1 - (alike.data() - sides.data()));
}

const CellPieces::Border* Inspection::firstBorder() const {
    for (const CellPieces::Border& border :
         isCut() ? geometry().cut(cell_).borders : std::span<const CellPieces::Border>())
        if (std::ranges::none_of(border.pieces,
                                 [&](int piece) { return geometry().partition().isVoid(sideOf(piece)); }))
            return &border;
    return nullptr;
}

bool Inspection::reaches(int function, Id cell) const {
    const Space& space = solution_->space();
    return std::ranges::count(space.constraints.resolved(space.cellDofs[cell]), basis_.dofs[function]) > 0;
}

Element Inspection::globalFunctionOn(Id cell, int function) const {
    if (geometry().isVoid(cell))
        return basis_.element;
    CellBasis basis = cell == cell_ ? basis_ : solution_->space().basisOn(cell);
    const auto column = std::ranges::find(basis.dofs, basis_.dofs[function]) - basis.dofs.begin();
    for (Matrix& coefficients : basis.element.coefficients)
        coefficients = column < countOf(basis.dofs) ? Matrix(coefficients.col(column))
                                                    : Matrix(Matrix::Zero(coefficients.rows(), 1));
    return basis.element;
}

std::vector<Condition> Inspection::conditions(int function) const {
    const PerSide<Piece> pieces{shapesOn(0), shapesOn(1)};
    const Rule interface = jumpSamples();
    std::vector<Condition> all;
    for (const Requirement& requirement : construction_.requirements)
        if (requirement.functions.empty() ? !isAdded(function)
                                          : std::ranges::count(requirement.functions, function) > 0)
            all.push_back({requirement.statement, requirement.where,
                           requirement.defects(pieces, interface).col(function).lpNorm<Eigen::Infinity>(),
                           requirement.exact});
    return all;
}

bool Inspection::hasStandard() const {
    return solution_->model.setup.settings.method->layout != Method::Layout::OnePerCell && !isFree();
}

double Inspection::measure(int piece) const {
    return rule(piece).measure();
}

Rule Inspection::borders() const {
    Rule all;
    if (isCut())
        for (const CellPieces::Border& border : geometry().cut(cell_).borders)
            all.append(border.rule);
    return all;
}

Rule Inspection::rule(int piece) const {
    return isCut() || piece == geometry().onlyPieceOf(cell_)
               ? geometry().piece(cell_, piece, solution_->space().degree + 2)
               : Rule{};
}

Matrix Inspection::values(int piece, Points points, Show show) const {
    const Space& space = solution_->space();
    Matrix own = shapesOn(piece).tabulate(points).leftCols(functionCount());
    if (show == Show::Function || !hasStandard())
        return own;
    const int nodes = space.reference().size();
    const int usual = functionCount() - addedCount();
    Matrix standard = Matrix::Zero(own.rows(), own.cols());
    standard.leftCols(usual) = space.standardPiece(cell_).tabulate(points).leftCols(nodes).replicate(1, usual / nodes);
    return show == Show::Standard ? standard : Matrix(own - standard);
}

Matrix Inspection::jets(int piece, const Point& point) const {
    const std::array<Point, 3> points{point, point, point};
    const std::array<Point, 3> axes{Point::UnitX(), Point::UnitY(), Point::UnitZ()};
    Matrix all(4, functionCount());
    all << values(piece, Points(&point, 1)), shapesOn(piece).tabulate(points, axes).leftCols(functionCount());
    return all;
}

Vector Inspection::globalValues(int function, Id cell, int piece, Points points) const {
    return solution_->space().piece(globalFunctionOn(cell, function), piece).tabulate(points);
}

double Inspection::partitionOfUnityResidual() const {
    double residual = 0;
    for (const int piece : pieces())
        residual = std::max(
            residual,
            (values(piece, rule(piece).points).leftCols(functionCount() - addedCount()).rowwise().sum().array() - 1)
                .abs()
                .maxCoeff());
    return residual;
}

Matrix Inspection::traces(int function, Id cell, int piece, Points points, Points normals) const {
    Matrix result = Matrix::Zero(countOf(points), 4);
    const Side side = geometry().partition().sideCount() == 2 && !solution_->space().isFree(cell)
                          ? static_cast<Side>(piece)
                          : geometry().sideOf(cell, piece);
    if (points.empty() || geometry().partition().isVoid(side))
        return result;
    const Material& material = solution_->model.problem().materials[side];
    const Element global = globalFunctionOn(cell, function);
    const Piece shape = solution_->space().piece(global, piece);
    result << shape.tabulate(points), shape.tabulate(points, material.conormals(points, normals)),
        shape.laplacians(points), shape.tabulate(points, normals, 2);
    result.rightCols(2).array().colwise() *= material.conductivity().unchecked(points).col(0).array();
    return result;
}

Matrix Inspection::jumps(int function, const Rule& interface) const {
    return jumpsBetween(function, interface, firstBorder() != nullptr ? firstBorder()->pieces : std::array{0, 1});
}

Matrix Inspection::jumpsBetween(int function, const Rule& interface, const std::array<int, 2>& pieces) const {
    return traces(function, cell_, pieces[0], interface.points, interface.normals) -
           traces(function, cell_, pieces[1], interface.points, interface.normals);
}

Matrix Inspection::jumpsAlong(int function, const JumpPath& path) const {
    if (path.face < 0)
        return jumpsBetween(function, path.points, path.pieces);
    const Mesh& mesh = geometry().mesh();
    const Id other = mesh.neighbour(cell_, path.face);
    int across = 0;
    while (mesh.neighbour(other, across) != cell_)
        ++across;
    const Simplex edge = mesh.face(cell_, path.face);
    Matrix result(path.points.size(), 4);
    for (Id i = 0; i < path.points.size(); ++i) {
        // A point at which the interface crosses the edge must have one side in both cells.
        const Point nudged = path.points.points[i] + 1e-7 * (edge.at(Point(0.4987, 0, 0)) - path.points.points[i]);
        const auto from = [&](Id cell, int face) {
            return traces(function, cell, elementGeometry().pieceBehindFace(cell, face, nudged),
                          Points(path.points.points).subspan(i, 1), Points(path.points.normals).subspan(i, 1));
        };
        result.row(i) = from(cell_, path.face) - from(other, across);
    }
    return result;
}

std::vector<JumpPath> Inspection::jumpPaths() const {
    const Mesh& mesh = geometry().mesh();
    std::vector<JumpPath> paths;
    if (mesh.dimension() != 2)
        return paths;
    if (const CutMesh& flat = elementGeometry();
        flat.shape() == CutMesh::Shape::Flat && flat.isCut(cell_) && mesh.shape() != CellShape::Polygon)
        if (const std::vector<Point> ends = flat.chordOf(cell_); !ends.empty())
            paths.push_back({"chord", straightPath(ends[0], ends[1], flat.cut(cell_).interface().normals.front())});
    for (const CellPieces::Border& border :
         isCut() ? geometry().cut(cell_).borders : std::span<const CellPieces::Border>()) {
        const auto isVoid = [&](int piece) { return geometry().partition().isVoid(sideOf(piece)); };
        const bool isOnly = geometry().cut(cell_).count() == 2 && !isFree();
        if (Rule line = isOnly ? arc() : pathAlong(border.rule);
            !line.empty() && std::ranges::none_of(border.pieces, isVoid))
            paths.push_back({isOnly ? "arc" : nameOf(border.pieces[0]) + "–" + nameOf(border.pieces[1]),
                             std::move(line), -1, border.pieces});
    }
    const std::vector<Point> corners = mesh.corners(cell_);
    const bool edgesAreNodes = solution_->space().reference().unknown == ReferenceElement::Unknown::FaceMean;
    for (int face = 0; face < countOf(corners); ++face) {
        const int next = (face + 1) % countOf(corners);
        if (mesh.neighbour(cell_, face) != none)
            paths.push_back({"edge " + std::to_string(face + 1) + (edgesAreNodes ? "" : "–" + std::to_string(next + 1)),
                             straightPath(corners[face], corners[next], mesh.outwardNormal(cell_, face)), face});
    }
    return paths;
}

Rule Inspection::interfacePoints() const {
    if (firstBorder() == nullptr || geometry().mesh().dimension() == 2)
        return arc();
    Clipper clipper(geometry().cut(cell_), 3);
    clipper.add(geometry().mesh().part(cell_), 8, 1);
    const auto found = clipper.borders().find(firstBorder()->pieces);
    Rule corners;
    for (std::size_t k = 0; found != clipper.borders().end() && k < found->second.corners.size(); ++k) {
        const Point& corner = found->second.corners[k];
        corners.add(corner, 1,
                    geometry()
                        .partition()
                        .levelSetOf(sideOf(firstBorder()->pieces[1]))
                        ->at(corner)
                        .gradient.stableNormalized());
    }
    return corners;
}

Rule Inspection::jumpSamples() const {
    const Rule plotted = interfacePoints();
    return plotted.empty() && firstBorder() != nullptr ? firstBorder()->rule : plotted;
}

std::array<double, 2> Inspection::largestJumps(int function) const {
    const Matrix all = jumps(function, jumpSamples());
    return {all.col(0).lpNorm<Eigen::Infinity>(), all.col(1).lpNorm<Eigen::Infinity>()};
}

std::array<double, 2> Inspection::largestScaledJumps() const {
    if (firstBorder() == nullptr)
        return {};
    const Rule samples = jumpSamples();
    Vector heights = Vector::Zero(functionCount());
    for (const int piece : firstBorder()->pieces) {
        std::vector<Point> points = rule(piece).points;
        points.insert(points.end(), samples.points.begin(), samples.points.end());
        for (const Point& corner : geometry().mesh().corners(cell_))
            if (geometry().pieceAt(cell_, corner) == piece)
                points.push_back(corner);
        heights = heights.cwiseMax(values(piece, points).cwiseAbs().colwise().maxCoeff().transpose());
    }
    const double fluxUnit =
        std::max(borderBeta(solution_->model.problem(), geometry(), cell_, firstBorder()->pieces[0]),
                 borderBeta(solution_->model.problem(), geometry(), cell_, firstBorder()->pieces[1])) /
        geometry().mesh().diameter(cell_);
    std::array<double, 2> largest{};
    for (int function = 0; function < functionCount(); ++function) {
        const Matrix all = jumps(function, samples);
        for (int k = 0; k < 2 && heights[function] > 0; ++k)
            largest[k] = std::max(largest[k],
                                  all.col(k).lpNorm<Eigen::Infinity>() / heights[function] / (k == 0 ? 1 : fluxUnit));
    }
    return largest;
}

Rule Inspection::arc() const {
    Rule line;
    if (firstBorder() == nullptr || geometry().mesh().dimension() != 2)
        return line;
    if (isFree() || geometry().cut(cell_).count() > 2)
        return pathAlong(firstBorder()->rule);
    const LevelSet& levelSet = geometry().levelSetIn(cell_);
    const Rule& interface = geometry().cut(cell_).interface();
    std::vector<ArcEnd> starts = arcEnds(geometry(), cell_);
    std::erase_if(starts, [](const ArcEnd& end) { return end.sense > 0; });
    if (starts.empty()) // a bubble
        starts.push_back({interface.points.front()});
    const double step = interface.measure() / pathSteps;
    std::vector<double> distances;
    for (int k = 0; k <= pathSteps; ++k)
        distances.push_back(k * step);
    for (const ArcEnd& start : starts) {
        const std::vector<Point> points = followArc(levelSet, {start.at, 1}, distances);
        for (std::size_t k = 0; k < points.size() && line.size() <= pathSteps; ++k) {
            if (k > 0 && starts.size() > 1 && geometry().mesh().locate(points[k]) != cell_)
                break;
            line.add(points[k], line.size() * step, levelSet.at(points[k]).gradient.stableNormalized());
        }
    }
    return line;
}

/// The origin is rounded as `variables` prints it, so that the text is right as it stands.
Frame Inspection::readingFrame(int piece) const {
    const auto printed = [](double value) { return *parseNumber(roundedText(value, 10)); };
    const Mesh& mesh = geometry().mesh();
    const Point origin = shapesOn(piece).chart != nullptr ? Point(Point::Zero()) : mesh.corners(cell_).front();
    return {origin.unaryExpr(printed), Eigen::Matrix3d::Identity() / printed(mesh.size(cell_))};
}

std::string Inspection::polynomial(int function, int piece, bool latex, int digits) const {
    const Monomials& monomials = solution_->space().monomials();
    const auto rewritten = [&](int which) -> Vector {
        const Piece shapes = shapesOn(which);
        return monomials.rewritten(shapes.frame, readingFrame(which), shapes.coefficients.col(function));
    };
    const Vector coefficients = rewritten(piece);
    const double rounding = isFree() ? 0
                                     : std::max(1e-9 * coefficients.cwiseAbs().maxCoeff(),
                                                1e-14 * rewritten(piece == 0 ? 1 : 0).cwiseAbs().maxCoeff());
    std::string text;
    for (int m = 0; m < monomials.size(); ++m) {
        if (std::abs(coefficients[m]) <= rounding)
            continue;
        text += text.empty() ? (coefficients[m] < 0 ? "-" : "") : (coefficients[m] < 0 ? " - " : " + ");
        const std::string factor = numberText(std::abs(coefficients[m]), latex, digits);
        const std::string powers = powersText(monomials.exponents(m), latex);
        text += latex && m > 0 && factor == "1" ? powers.substr(1) : factor + powers;
    }
    return text.empty() ? "0" : text;
}

std::string Inspection::variables(bool latex, int digits, std::optional<int> piece) const {
    piece = piece.value_or(pieces().front());
    const Frame frame = readingFrame(*piece);
    if (const Chart* chart = shapesOn(*piece).chart; chart != nullptr) {
        const std::string overH = " / " + roundedText(1 / frame.map(0, 0), digits);
        return (latex ? R"(X = \xi)" + overH + R"(, \quad Y = \eta)" + overH + R"( \\ )"
                      : "X = xi" + overH + ",  Y = eta" + overH + ",  ") +
               chart->legend(latex);
    }
    std::vector<std::string> definitions;
    for (int axis = 0; axis < geometry().mesh().dimension(); ++axis) {
        const double origin = frame.origin[axis];
        const std::string offset = (origin < 0 ? " + " : " - ") + roundedText(std::abs(origin), digits);
        const std::string h = roundedText(1 / frame.map(0, 0), digits);
        const std::string name(1, "xyz"[axis]);
        definitions.push_back("XYZ"[axis] +
                              (latex ? joined({" = \\frac{", name, origin == 0 ? "" : offset, "}{", h, "}"}, "")
                                     : joined({" = (", name, offset, ") / ", h}, "")));
    }
    return joined(definitions, latex ? ", \\quad " : ",  ");
}

Id showcaseCell(const CutMesh& geometry) {
    const Mesh& mesh = geometry.mesh();
    const Box& box = mesh.grid().box;
    std::pair best{-infinity, mesh.locate(box.centre())};
    for (Id cell = 0; geometry.isVoid(best.second); ++cell)
        best.second = cell;
    for (const Id cell : geometry.cutCells()) {
        const double evenness =
            std::ranges::min_element(geometry.cut(cell).pieces, {}, &Rule::measure)->measure() / mesh.measure(cell);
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
