#pragma once

// The errors that the core throws. Each names the scene's key at fault, says why, and says what to do.

#include "core/base/notice.h"

#include <exception>
#include <string>
#include <utility>

namespace ifelab {

/// Every Error that the core throws is a Fault. It adds a place and remedies, which the window shows and the public
/// class does not have.
class Fault : public Error {
public:
    using Error::Error;

    Fault at(const Place& where) && {
        help.place = where;
        return std::move(*this);
    }
    Fault offering(std::vector<Remedy> remedies) && {
        help.remedies = std::move(remedies);
        return std::move(*this);
    }

    Help help;
};

/// For a mistake in the input. `position` is the character of a formula that is at fault.
inline Fault badInput(std::string key, const std::string& cause, int position = -1) {
    return {Error::Kind::BadInput, std::move(key), cause, position};
}

/// For sound input that the method cannot solve on this mesh.
inline Fault unsolvable(std::string key, const std::string& cause) {
    return {Error::Kind::Unsolvable, std::move(key), cause};
}

/// For shape functions whose energies rounding has swamped.
inline Fault degenerateFunctions(const Place& place) {
    return unsolvable("method.name", "the shape functions near " + place.text() +
                                         " are degenerate. Choose a finer mesh or a lower contrast.")
        .at(place)
        .offering({{Remedy::FinerMesh}});
}

/// For a problem too large to solve. `why` is a clause, such as "the memory ran out".
inline Fault tooLarge(const std::string& why) {
    return unsolvable("mesh.n", why + ". Choose a coarser mesh or a lower degree.")
        .offering({{Remedy::CoarserMesh}, {Remedy::LowerDegree}});
}

} // namespace ifelab
