#pragma once

#include "core/assembly/cell_terms.h"

#include <unordered_map>

namespace ifelab {

/// The integrals over faces and over the interface.
class JumpTerms {
public:
    JumpTerms(const Problem& problem, const Discretisation& discretisation, const CellTerms& cellTerms,
              const Control& control);

    Id count() const { return countOf(joints_); }
    /// In ascending order.
    std::span<const Id> dofs(Id joint) const { return dofs_[joint]; }
    Matrix term(Id joint) const;

private:
    /// A face with its cells, or a part of the interface.
    struct Joint {
        std::array<Id, 2> cells;
        int face;
        const Contact* interface;
    };
    /// The shape functions of a joint at the points of one contact: a row for each point.
    struct Traces {
        Matrix jump; ///< with the data taken off its last column
        Matrix flux;
        std::array<Matrix, 2> fluxShares; ///< each piece's share of the average, over its own cell's unknowns
        Vector load;
        std::array<double, 2> largestBetas{};
    };

    void listFaces();
    bool isTouched(Id cell, int face) const;
    void whitenCells(const CellTerms& cellTerms, const Control& control);
    Traces traces(Id joint, const Contact& contact) const;
    /// The flux shares of an orthonormal basis of each cell's gradients.
    std::vector<std::pair<Id, Matrix>> whitenedShares(const Contact& contact, const Traces& traces) const;
    double penalty(const Joint& joint, const Contact& contact, const Traces& traces) const;

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    std::vector<Joint> joints_;
    Lists dofs_;
    /// For each cell, combinations of its shape functions that are orthonormal in energy. Constants are left out.
    std::unordered_map<Id, Matrix> whitening_;
};

} // namespace ifelab
