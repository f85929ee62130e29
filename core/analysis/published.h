#pragma once

// The numbers printed in the papers, from resources/published.tsv.

#include "core/runtime/parallel.h"
#include "core/scene/scene_file.h"

namespace ifelab {

struct PublishedValue {
    enum class Quantity { Solution, Interpolant, Basis, Conductivity };

    std::string source; ///< such as "Ji et al. Table 1"
    std::string example;
    std::string method;
    int degree = 1;
    int n = 0;
    std::string settings; ///< KEY=VALUE, separated by semicolons
    Quantity quantity = Quantity::Solution;
    std::string norm;
    double published = 0;
    /// What an independent implementation gets with accurate integrals, if one has been run. Our value must agree with
    /// it within a factor of 1 + tolerance.
    std::optional<double> expected;
    double tolerance = 0;
    bool mayBeBeaten = false; ///< whether a smaller error passes too, since the paper used other meshes

    Scene scene() const;
    /// Whether it takes well under a second.
    bool isQuick() const;
    bool accepts(double ours) const;
};

const std::vector<PublishedValue>& publishedValues();

/// Returns the published errors of this problem, method and degree, on any mesh size and with any of the method's
/// options.
std::vector<PublishedValue> publishedFor(const Scene& scene, bool interpolant);

/// Computes our own values for these, in order, and tells `onValue` how many are done.
std::vector<double> recompute(const std::vector<PublishedValue>& values,
                              const std::function<void(std::size_t)>& onValue = {});

} // namespace ifelab
