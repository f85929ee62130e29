#pragma once

// The public interface of ifelab: load or build a scene, solve it, evaluate the solution and read its errors.
// Programs written against this header keep working in later releases.

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace ifelab {

/// The release, such as "1.0.0".
const char* version();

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
    double energy = 0;      ///< the same, weighted by beta
    double max = 0;         ///< over quadrature points and vertices
    double maxNodal = 0;    ///< over vertices
    double maxGradient = 0; ///< of the gradient's length, over quadrature points and vertices
};

/// The solution at one point.
struct Probe {
    bool minus = false; ///< whether the point lies on the minus side
    double value = 0;
    std::array<double, 3> gradient{};
};

/// A scene, solved. Copies share their data, and any number of threads may read one.
class Simulation {
public:
    /// Solves a scene file or a built-in example. Each setting is KEY=VALUE, as for `ifelab-cli --set`.
    static Simulation load(const std::string& fileOrExample, const std::vector<std::string>& settings = {});
    /// Solves a scene given as TOML text, which may be empty if the settings say everything.
    static Simulation fromText(const std::string& toml, const std::vector<std::string>& settings = {});

    std::size_t unknowns() const;
    Probe evaluate(double x, double y, double z = 0) const;
    /// Empty unless the scene has an exact solution.
    std::optional<ErrorNorms> errors() const;
    const std::vector<Warning>& warnings() const;

private:
    struct Data;
    explicit Simulation(std::shared_ptr<const Data> data);
    std::shared_ptr<const Data> data_;
};

} // namespace ifelab

#pragma GCC visibility pop
