#pragma once

// The public interface of ifelab: load or build a scene, solve it, evaluate the solution, and read its errors, its
// linear system and its shape functions.
// Programs written against this header keep working in later releases.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace ifelab {

/// The release, such as "1.0.0".
const char* version();

/// The names of the built-in examples.
std::vector<std::string> examples();

/// Thrown for bad input, and for sound input that the method cannot solve on the mesh.
class Error : public std::runtime_error {
public:
    enum class Kind { BadInput, Unsolvable };

    Error(Kind kind, std::string key, std::string cause, int position = -1);

    Kind kind() const { return kind_; }
    /// The scene key or the place in a file, such as "interface.level_set". May be empty.
    const std::string& key() const { return key_; }
    const std::string& cause() const { return cause_; }
    /// The character of the formula at fault, counted from 0, or -1.
    int position() const { return position_; }

private:
    Kind kind_;
    std::string key_;
    std::string cause_;
    int position_;
};

/// A reason to doubt a result.
struct Warning {
    std::string code;
    std::string message;
};

/// Norms of u - u_h, each point taken by the true side of the interface.
struct ErrorNorms {
    double l2 = 0;
    double h1 = 0;          ///< the broken seminorm
    double energy = 0;      ///< the broken seminorm, weighted by beta
    double max = 0;         ///< over quadrature points and vertices
    double maxNodal = 0;    ///< over vertices
    double maxGradient = 0; ///< of the gradient's length, over quadrature points and vertices
};

/// The error in energy, estimated without the exact solution. It is usually right within a factor of two or three.
struct ErrorEstimate {
    double energy = 0;
    double relative = 0; ///< `energy` divided by the energy norm of u_h
    double time = 0;     ///< the part of `energy` that the steps in time cause
};

/// One mesh of a refinement.
struct RefinementStep {
    std::size_t unknowns = 0;
    ErrorEstimate estimate;
    std::optional<ErrorNorms> errors; ///< if the scene has an exact solution
};

/// Integrals of -beta du/dn: the heat that flows out.
struct Outflow {
    /// Through the left, right, bottom and top walls, and in 3D the back and the front. They add up to the sources. A
    /// flow that is infinite is NaN.
    std::vector<double> walls;
    double interface = 0; ///< out of the minus side, into all the other materials
    /// The effective conductivity: the beta of one material that would let as much through. Empty unless the scene is
    /// steady, two opposite walls have different constant values, the others are insulated, and nothing makes or takes
    /// heat.
    std::optional<double> conductivity;
    /// Out of each region into the other materials, in the order of Simulation::regions. That of a void is what its
    /// surface gives to the body.
    std::vector<double> regions{};
};

/// A region of the scene.
struct RegionSummary {
    std::string name;
    bool isVoid = false;
    double measure = 0; ///< the area or the volume of all of it that no later region covers
};

/// The heat of a run in time, since t = 0. It balances: added = stored + lost + swept.
struct Heat {
    double added = 0;  ///< by the sources, the flux jump and the walls' given fluxes
    double stored = 0; ///< the integral of c (u - u(0))
    double lost = 0;   ///< through Dirichlet and Robin walls, and to the reaction
    double swept = 0;  ///< by a moving interface across which the capacity or u jumps, or by a capacity that changes
};

/// A function at one point. In a void, the value and the gradient are NaN.
struct Probe {
    bool minus = false; ///< whether the point lies on the minus side
    double value = 0;
    std::array<double, 3> gradient{};
    int region = -1; ///< the place in Simulation::regions of the region that holds the point, if any does
};

/// x, y and z, which is 0 in 2D.
using Position = std::array<double, 3>;

/// A x = b over the free unknowns, with A in compressed rows.
struct System {
    std::vector<std::int32_t> rowStarts; ///< one more than there are rows
    std::vector<std::int32_t> columns;
    std::vector<double> values;
    std::vector<double> rightHandSide;
};

/// Stops, from any thread, the calls that were given it or a copy of it. They then throw Stopped.
class Stopper {
public:
    Stopper();
    void stop() const;

private:
    friend class Basis;
    friend class Simulation;
    struct State;
    std::shared_ptr<State> state_;
};

class Stopped : public std::exception {
public:
    const char* what() const noexcept override { return "stopped"; }
};

struct Options {
    /// End with this moment in time, or this mesh of the refinement, counted from 0.
    std::optional<int> step;
    Stopper stopper;
};

/// The shape functions of one cell, as the window's inspector shows them.
class Basis {
public:
    std::size_t cell() const;
    bool isCut() const;
    std::vector<Position> vertices() const;
    /// A place for each function: its node, if it has one.
    std::vector<Position> nodes() const;
    /// All the functions at the first point, then at the second, and so on. A point takes the piece of its own side,
    /// which is extended if the point lies outside the cell.
    std::vector<Probe> evaluate(const std::vector<Position>& points, const Stopper& stopper = {}) const;
    /// The condition number, in the 2-norm, of the local problem that defines the functions.
    double conditionNumber() const;

private:
    friend class Simulation;
    struct Data;
    explicit Basis(std::shared_ptr<const Data> data);
    std::shared_ptr<const Data> data_;
};

/// A scene, solved. Copies share their data, and any number of threads may read one.
class Simulation {
public:
    /// Solves a scene file or a built-in example. Each setting is KEY=VALUE, as for `ifelab-cli --set`.
    static Simulation load(const std::string& fileOrExample, const std::vector<std::string>& settings = {},
                           const Options& options = {});
    /// Solves a scene given as TOML text, which may be empty if the settings say everything.
    static Simulation fromText(const std::string& toml, const std::vector<std::string>& settings = {},
                               const Options& options = {});

    /// The same run at its next moment. Empty at the end, and in a steady scene.
    std::optional<Simulation> next(const Stopper& stopper = {}) const;

    int dimension() const;
    /// Empty in a steady scene.
    std::optional<double> time() const;
    std::size_t unknowns() const;
    Probe evaluate(double x, double y, double z = 0) const;
    std::vector<Probe> evaluate(const std::vector<Position>& points, const Stopper& stopper = {}) const;
    /// Empty unless the scene has an exact solution.
    std::optional<ErrorNorms> errors(const Stopper& stopper = {}) const;
    /// Empty at t = 0.
    std::optional<ErrorEstimate> estimate() const;
    /// Empty in a steady scene.
    std::optional<Heat> heat() const;
    /// The number of steps since t = 0. A scene without time.steps takes more steps than it has moments.
    int stepsTaken() const;
    /// The meshes on the way to the tolerance, the last included. Empty if the mesh is fixed.
    const std::vector<RefinementStep>& refinement() const;
    Outflow outflow(const Stopper& stopper = {}) const;
    /// In the order of the scene.
    std::vector<RegionSummary> regions() const;
    const std::vector<Warning>& warnings() const;

    /// The linear system, which each call assembles anew. In time it is that of the step just taken.
    System system(const Stopper& stopper = {}) const;
    /// The x that solves that system.
    std::vector<double> coefficients() const;
    /// The shape functions of the cell that holds a point.
    Basis basis(double x, double y, double z = 0) const;

private:
    struct Data;
    explicit Simulation(std::shared_ptr<const Data> data);
    std::shared_ptr<const Data> data_;
};

} // namespace ifelab

#pragma GCC visibility pop
