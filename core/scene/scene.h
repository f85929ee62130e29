#pragma once

// The problem and its discretisation as plain values: what a scene file holds, and all that the window edits.
// Formulas are text, and an empty one is absent. docs/scenes.md describes each key.

#include "core/base/diagonal.h"
#include "core/base/side.h"

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ifelab {

inline constexpr int sceneFormat = 1;

struct Parameter {
    std::string name;
    std::string value;
    std::optional<double> min;
    std::optional<double> max;
    bool operator==(const Parameter&) const = default;
};

struct Domain {
    int dimension = 2;
    std::array<double, 3> min{-1, -1, 0};
    std::array<double, 3> max{1, 1, 0};
    bool operator==(const Domain&) const = default;
};

struct Curve {
    std::vector<std::array<double, 2>> points;
    bool closed = true;
    /// The indices of the points that are corners, in ascending order. A span between two corners is straight.
    std::vector<int> corners{};
    /// In time the curve moves with this velocity, and turns about the mean of its points by `spin` radians per unit of
    /// time.
    std::array<double, 2> velocity{};
    double spin = 0;
    bool operator==(const Curve&) const = default;
};

/// How drawn curves become a surface in 3D.
enum class Solid { Extruded, Revolved };

struct Interface {
    std::string levelSet; ///< ignored if there are curves
    std::vector<Curve> curves;
    Solid solid = Solid::Extruded;
    /// Whether the scene's file had no interface. It may then lack both a level set and curves, and the whole box is
    /// the plus side.
    bool mayBeAbsent = false;

    bool isAbsent() const { return mayBeAbsent && levelSet.empty() && curves.empty(); }
    bool operator==(const Interface& other) const {
        return levelSet == other.levelSet && curves == other.curves && solid == other.solid &&
               isAbsent() == other.isAbsent();
    }
};

enum class WallKind { Dirichlet, Neumann, Robin };

/// The condition on one wall of the box: u = value (Dirichlet), beta du/dn = flux (Neumann), or beta du/dn = flux +
/// transfer (value - u) (Robin).
struct Wall {
    std::optional<WallKind> kind;
    std::string value; ///< if absent, the scene's boundaryValue
    std::string flux;
    std::string transfer;

    /// The given kind, or else the one that the formulas imply.
    WallKind settledKind() const {
        return kind.value_or(!transfer.empty()                ? WallKind::Robin
                             : !flux.empty() && value.empty() ? WallKind::Neumann
                                                              : WallKind::Dirichlet);
    }
    bool operator==(const Wall&) const = default;
};

/// What a side or a region is made of.
struct SideData {
    std::string beta = "1";
    std::string exact;
    std::string source;
    std::string reaction{};
    std::string capacity{};
    std::string initial{};
    /// Nothing is solved in a void, and its other data are not used.
    bool isVoid = false;
    Wall surface{}; ///< the condition on the surface of a void

    /// A surface of which nothing is said is insulated.
    WallKind surfaceKind() const { return surface == Wall{} ? WallKind::Neumann : surface.settledKind(); }
    bool operator==(const SideData&) const = default;
};

/// A further material. It fills the minus side of its own shape, whatever lay there before.
struct Region {
    std::string name;
    Interface shape;
    SideData data{};
    std::string colour{}; ///< as #rrggbb; if it is empty, the window chooses one

    bool operator==(const Region&) const = default;
};

/// The walls of the box: the low and then the high one along each axis.
inline constexpr std::array<const char*, 6> wallNames{"left", "right", "bottom", "top", "back", "front"};

enum class TimeScheme { Bdf2, Euler };

/// A run from t = 0 to `end`. It is shown at equally spaced times, called moments. If `steps` is given, each step ends
/// at a moment.
struct TimeSpan {
    double end = 1;
    std::optional<int> steps{}; ///< if absent, the run chooses them
    TimeScheme scheme = TimeScheme::Bdf2;

    /// The number of moments after t = 0.
    int moments() const { return steps.value_or(50); }
    double interval() const { return end / moments(); }
    /// The time after this many moments. The end is met to the last bit.
    double after(double count) const { return count == moments() ? end : end * count / moments(); }
    bool operator==(const TimeSpan&) const = default;
};

enum class MeshKind { Triangles, Delaunay, Voronoi, Tetrahedra };

struct MeshChoice {
    MeshKind kind = MeshKind::Triangles;
    std::optional<int> n{};
    Diagonal diagonal = Diagonal::Rising;
    /// If there is one, the mesh is bisected until the relative estimate is below it.
    std::optional<double> tolerance{};
    std::optional<int> maxUnknowns{};

    /// Squares along the longest side of the first mesh.
    int squares() const { return n.value_or(16); }
    /// Whether the program is to choose the mesh. It then refines to a tolerance of its own, where it can.
    bool isOpen() const { return !n && !tolerance; }
    bool operator==(const MeshChoice&) const = default;
};

struct MethodChoice {
    std::string name = "cauchy";
    std::optional<int> degree; ///< by default 2, or the nearest that the method has
    std::map<std::string, std::string> options;
    bool operator==(const MethodChoice&) const = default;
};

struct Scene {
    std::string title;
    std::string description;
    std::vector<Parameter> parameters;
    Domain domain;
    Interface interface;
    PerSide<SideData> sides;
    std::vector<Region> regions; ///< in the order in which they are painted
    std::string boundaryValue;
    std::array<Wall, wallNames.size()> walls;
    std::string valueJump;
    std::string fluxJump;
    std::string resistance;
    std::optional<TimeSpan> time;
    MeshChoice mesh;
    MethodChoice method;

    /// Null if there is none of this name.
    const Parameter* parameter(const std::string& name) const;
    Parameter* parameter(const std::string& name) {
        return const_cast<Parameter*>(std::as_const(*this).parameter(name));
    }
    double endTime() const { return time ? time->end : 0; }
    int wallCount() const { return 2 * domain.dimension; }
    /// Whether any wall has a condition of its own.
    bool hasOwnWalls() const { return walls != decltype(walls){}; }
    std::vector<Side> allSides() const { return sidesUpTo(2 + regions.size()); }
    const SideData& dataOf(Side side) const { return isRegion(side) ? regions.at(side - 2).data : sides[side]; }
    SideData& dataOf(Side side) { return isRegion(side) ? regions.at(side - 2).data : sides[side]; }
    /// The interface for minus and plus, and a region's own shape.
    const Interface& shapeOf(Side side) const { return isRegion(side) ? regions.at(side - 2).shape : interface; }
    Interface& shapeOf(Side side) { return isRegion(side) ? regions.at(side - 2).shape : interface; }
    std::optional<Side> sideWithTable(const std::string& table) const;
    /// A side for each shape: plus for the interface, and then the regions.
    std::vector<Side> shapedSides() const;
    std::string nameOf(Side side) const { return isRegion(side) ? regions.at(side - 2).name : ifelab::nameOf(side); }
    /// The table that has a material's data, such as "minus" or "regions.core", and the one that has its shape.
    std::string tableOf(Side side) const { return (isRegion(side) ? "regions." : "") + nameOf(side); }
    std::string shapeTableOf(Side side) const { return isRegion(side) ? tableOf(side) : "interface"; }
    /// The key of the level set or of the curves, whichever that shape has.
    std::string shapeKeyOf(Side side) const {
        return shapeTableOf(side) + (shapeOf(side).curves.empty() ? ".level_set" : ".curves");
    }
    bool hasVoids() const;
    /// Whether a material is solved for: it is no void, nor the minus side of a scene without an interface.
    bool isSolved(Side side) const { return !dataOf(side).isVoid && !(side == Minus && interface.isAbsent()); }
    /// Whether each such material has an exact solution.
    bool hasExact() const;
    bool operator==(const Scene&) const = default;
};

/// The words of the file format, in the order of the enumerations.
inline const std::vector<std::string> meshKindNames{"triangles", "delaunay", "voronoi", "tetrahedra"};
inline const std::vector<std::string> diagonalNames{"rising", "falling"};
inline const std::vector<std::string> solidNames{"extruded", "revolved"};
inline const std::vector<std::string> wallKindNames{"dirichlet", "neumann", "robin"};
inline const std::vector<std::string> timeSchemeNames{"bdf2", "euler"};

/// Throws if a scene may not have this many regions.
void checkRegionCount(std::size_t count);
/// Says what is wrong with the name of a region, or returns empty text.
std::string faultInRegionName(const Scene& scene, std::size_t region);

/// Throws unless the box, the mesh, the time, the drawings, the regions and the parameters are within the limits.
/// Formulas are checked when they are compiled, and the method when it is looked up.
void checkLimits(const Scene& scene);

} // namespace ifelab
