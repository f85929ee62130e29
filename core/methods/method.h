#pragma once

#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

struct Method;

/// A method with its degree and every option settled.
struct MethodSettings {
    const Method* method = nullptr;
    int degree = 1;
    int dimension = 2;
    std::map<std::string, std::string> options;

    bool is(const std::string& option, const char* value) const { return options.at(option) == value; }
    double number(const std::string& option) const;
    /// Returns the option "scheme" as a value of Form::symmetry.
    int symmetry() const;
};

struct Option {
    std::string name;
    std::string label{};  ///< a few plain words
    std::string symbol{}; ///< in LaTeX, if it has one
    std::string help;
    /// Whether few users need the option, so that a window can fold it away.
    bool expert = true;
    /// The words to choose from. With none, the option is a number.
    std::vector<std::string> choices;
    double min = 0;
    double max = 0;
    bool whole = false;
    /// Whether values above `min` extend the local problem beyond its cell. The playground then also tries `min`.
    bool reachesOut = false;
    /// The default, which may depend on the degree and on earlier options. Empty text leaves it to the method.
    std::function<std::string(const MethodSettings&)> fallback;

    /// The first choice is the default.
    static Option choice(std::string name, std::vector<std::string> choices, std::string help);
    static Option number(std::string name, double min, double max, std::string help,
                         std::function<double(const MethodSettings&)> fallback);
    static Option number(std::string name, double min, double max, std::string help, double fallback);
    static Option scheme();
    Option called(std::string words, std::string latex = {}) && {
        label = std::move(words);
        symbol = std::move(latex);
        return std::move(*this);
    }
    Option forEveryone() && {
        expert = false;
        return std::move(*this);
    }
    Option reachingOut() && {
        reachesOut = true;
        return std::move(*this);
    }
};

/// What a problem and a mesh ask of a method.
struct Needs {
    int dimension = 2;
    bool polygons = false;
    bool variableBeta = false;
    bool valueJump = false;
    bool fluxJump = false;
    bool unstructured = false;
    bool bisection = false;
    bool resistance = false;
    bool reaction = false;
    bool time = false;
    bool regions = false;
    bool voids = false;
};

/// All that a method builds from.
struct Setup {
    std::shared_ptr<const Problem> problem;
    std::shared_ptr<const CutMesh> geometry;
    MethodSettings settings;
    Needs needs;

    int degree() const { return settings.degree; }
    const Mesh& mesh() const { return geometry->mesh(); }
    /// The materials of the two pieces of a cut cell.
    PerSide<const Material*> materialsIn(Id cell) const {
        return {&problem->materials[geometry->sideOf(cell, 0)], &problem->materials[geometry->sideOf(cell, 1)]};
    }
    /// The conditions between them.
    const Contact& contactIn(Id cell) const {
        return problem->contactOf({{cell, cell}, {geometry->sideOf(cell, 0), geometry->sideOf(cell, 1)}, {0, 1}, {}});
    }
    const ReferenceElement& lagrange() const { return ReferenceElement::onSimplex(settings.dimension, degree()); }
};

namespace families {
inline constexpr const char* standard = "Standard elements";
inline constexpr const char* linearImmersed = "Linear immersed";
inline constexpr const char* immersed = "Immersed, of any degree";
inline constexpr const char* unfitted = "Unfitted, with two fields or patches";
} // namespace families

/// A row of the method table. The command line, the window and the checks know a method by this alone.
struct Method {
    /// How the unknowns grow with the mesh, for estimates before it exists.
    enum class Layout {
        Nodal,         ///< one unknown at each Lagrange node, in cut cells too
        Continuous,    ///< like Nodal away from the interface, but cut cells have further unknowns
        Discontinuous, ///< a full polynomial on every cell
        OnePerCell,
        OnePerFace,
    };

    std::string name;
    std::string title;
    std::string family;
    // The text of the method's card in the window. Prose may hold mathematics between dollar signs.
    std::string idea;
    std::string definition; ///< of a cut cell's shape functions
    std::string form;       ///< the bilinear form in LaTeX, in short lines
    std::string orders;
    std::string citation;
    int highestDegree = 1;
    int highestDegree3d = 0; ///< 0 if it has no 3D form
    Layout layout = Layout::Nodal;
    bool takesPolygons = false;
    bool takesUnstructured = true;
    bool takesBisectedTetrahedra = false;
    bool takesResistance = false;
    bool takesVariableBeta = true;
    bool takesValueJump = true;
    bool takesFluxJump = true;
    bool takesRegions = false; ///< and voids
    /// Whether each connected piece of a cell can have functions of its own, so that thin layers are not bridged.
    bool (*separatesPieces)(const MethodSettings& settings) = nullptr;
    std::vector<Option> options;
    /// Set if the method works on other cells than the scene's. It makes its own mesh from the scene's.
    std::shared_ptr<const Mesh> (*remesh)(const Mesh& mesh, const LevelSet& levelSet, const Control& control) = nullptr;
    Discretisation (*build)(const Setup& setup, const Control& control) = nullptr;

    int highestDegreeIn(int dimension) const {
        return dimension == 3 && highestDegree3d > 0 ? highestDegree3d : highestDegree;
    }
    const Option* option(const std::string& name) const;
};

/// Returns the LaTeX for a card: the form with the flux terms, summed over the faces in `faces`, and then a last line.
std::string formWithFluxes(const std::string& faces, const std::string& last = R"(+ \sum_e \sigma_e \int_e [u][v])");
inline constexpr const char* plainForm = R"(a(u, v) = \sum_T \int_T \beta \nabla u \cdot \nabla v)";
inline constexpr const char* liftingTerm = R"(+ \eta \sum_e \int \beta \, r_e([u]) \cdot r_e([v]))";
inline constexpr const char* optimalOrders = "$p + 1$ in $L^2$ and $p$ in $H^1$";
inline constexpr const char* linearOrders = "2 in $L^2$ and 1 in $H^1$";

/// The mean beta of a piece of a cut cell, over a border of that piece.
double borderBeta(const Problem& problem, const CutMesh& geometry, Id cell, int piece);
/// Those of the two pieces of a cut cell.
PerSide<double> interfaceBetas(const Problem& problem, const CutMesh& geometry, Id cell);

/// The largest of those means in the cut cells of a facet.
double largerBeta(const Problem& problem, const CutMesh& geometry, const Facet& facet);

inline double harmonicMean(const std::array<double, 2>& betas) {
    return 2 / (1 / betas[0] + 1 / betas[1]);
}

inline Side stifferOf(const PerSide<double>& betas) {
    return betas[Minus] >= betas[Plus] ? Minus : Plus;
}

} // namespace ifelab
