#pragma once

// The problem and its discretisation as plain values: what a scene file holds, and all that the window edits.
// Formulas are text, and an empty one is absent. docs/scenes.md describes each key.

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
    bool operator==(const Curve&) const = default;
};

/// How drawn curves become a surface in 3D.
enum class Solid { Extruded, Revolved };

struct Interface {
    std::string levelSet; ///< ignored if there are curves
    std::vector<Curve> curves;
    Solid solid = Solid::Extruded;
    bool operator==(const Interface&) const = default;
};

struct SideData {
    std::string beta = "1";
    std::string exact;
    std::string source;
    bool operator==(const SideData&) const = default;
};

enum class MeshKind { Triangles, Delaunay, Voronoi, Tetrahedra };
enum class Diagonal { Rising, Falling };

struct MeshChoice {
    MeshKind kind = MeshKind::Triangles;
    int n = 16;
    Diagonal diagonal = Diagonal::Rising;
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
    std::string boundaryValue;
    std::string valueJump;
    std::string fluxJump;
    MeshChoice mesh;
    MethodChoice method;

    /// Null if there is none of this name.
    const Parameter* parameter(const std::string& name) const;
    Parameter* parameter(const std::string& name) {
        return const_cast<Parameter*>(std::as_const(*this).parameter(name));
    }
    bool hasExact() const { return !sides[Minus].exact.empty() && !sides[Plus].exact.empty(); }
    bool operator==(const Scene&) const = default;
};

/// The words of the file format, in the order of the enumerations.
inline const std::vector<std::string> meshKindNames{"triangles", "delaunay", "voronoi", "tetrahedra"};
inline const std::vector<std::string> diagonalNames{"rising", "falling"};
inline const std::vector<std::string> solidNames{"extruded", "revolved"};

/// Throws unless the box, the mesh, the drawing and the parameters are within the limits. Formulas are checked
/// when they are compiled, and the method when it is looked up.
void checkLimits(const Scene& scene);

} // namespace ifelab
