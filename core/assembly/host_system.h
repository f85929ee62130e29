#pragma once

// A reconstructed space lies in a larger one, in which each host has any polynomial. There a term couples few unknowns,
// and on a structured mesh most terms are alike, so that is where they are integrated.

#include "core/assembly/weak_form.h"

namespace ifelab {

/// The form in that larger space, without the terms that come ready made. Coefficient k of a host's polynomial is the
/// unknown k + host times the number of monomials.
Discretisation onHosts(const Discretisation& reconstructed);

/// Its matrix, in square blocks, and its right-hand side.
class HostSystem {
public:
    /// A block in the rows of one host and the columns of another. Two may have the same place, and then add up.
    struct Link {
        Id host = none; ///< of the columns
        Matrix own;
        /// If it has none of its own: where it starts in a term between two hosts that the form keeps.
        const double* kept = nullptr;

        const double* entries() const { return kept != nullptr ? kept : own.data(); }
        Eigen::Index stride(Eigen::Index size) const { return kept != nullptr ? 2 * size : size; }
    };

    HostSystem(const Problem& problem, const Discretisation& reconstructed, const Control& control);

    std::span<const Link> linksOf(Id host) const { return links_[host]; }
    const Vector& load() const { return load_; }

private:
    void addRows(std::span<const Id> dofs, Id first, const double* entries, const Matrix* kept);

    Discretisation discretisation_;
    WeakForm form_;
    std::vector<std::vector<Link>> links_; ///< of each cell
    Vector load_;
};

} // namespace ifelab
