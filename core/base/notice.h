#pragma once

// Warnings as data. The command line prints them with the scene's keys, and the window in its own words, with buttons.

#include "core/base/types.h"
#include "ifelab/ifelab.h"

namespace ifelab {

/// A change to the scene that may cure a warning or an error. The window offers it as a button.
struct Remedy {
    enum Kind {
        FinerMesh,
        CoarserMesh,
        LowerDegree,
        UseMethod,
        RaiseOption,
        MakeExact,
        DropUnusedData,
        AddParameter,
        Refine,
        StopRefining,
        MoreUnknowns,
        ChooseSteps
    };

    Kind kind;
    /// The method's name, the option's name, the parameter's name, the tolerance or the number of unknowns, as the kind
    /// requires.
    std::string subject{};
};

/// Where in the box something is amiss.
struct Place {
    Point at;
    int dimension = 2;

    /// (x, y) or (x, y, z), as messages have it.
    std::string text() const;
};

/// What the window can offer beside a message.
struct Help {
    std::optional<Place> place;
    std::vector<Remedy> remedies;
};

/// A warning in its parts, so that the window can put it in its own words.
struct Notice : Warning {
    /// `finding` says what is amiss without naming keys, and `advice` what to change in a scene file.
    Notice(std::string code, std::string key, std::string finding, const std::string& advice, Help help = {});

    std::string key; ///< of the formula at fault, if there is one
    std::string finding;
    Help help;
};

/// (x, y) or (x, y, z), for messages.
inline std::string placeText(const Point& point, int dimension) {
    return Place{point, dimension}.text();
}

} // namespace ifelab
