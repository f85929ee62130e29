#pragma once

#include "core/analysis/errors.h"
#include "core/base/table.h"

namespace ifelab {

/// The outcome of one solve in a study.
struct Trial {
    int n = 0;
    double h = 0;
    Id unknowns = 0;
    double seconds = 0;
    ErrorNorms errors;
    std::vector<Notice> warnings;
};

/// Against `fallback` if the problem has no exact solution.
Trial trialOf(const Solution& solution, const ReferenceSolution& fallback, const Control& control);

/// For a scene without an exact solution, solves its referenceScene. Otherwise gives an empty reference.
ReferenceSolution referenceFor(const Scene& scene, const Control& control);

/// One method and degree under refinement.
struct Convergence {
    std::string label;
    std::vector<Trial> trials;

    /// The order observed between a trial and the one before it.
    std::optional<double> rate(std::size_t trial, const std::string& norm) const;
};

/// With the options that the scene sets: "cauchy, degree 3, lambda 2".
std::string methodLabel(const Scene& scene);

/// With a column for the method if there are several.
Table convergenceTable(const std::vector<Convergence>& studies, const std::vector<std::string>& norms);

/// From "8, 16, 32". Errors name `key`.
std::vector<int> parseMeshSizes(const std::string& text, const std::string& key);

} // namespace ifelab
