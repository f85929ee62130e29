#pragma once

// Cuts a simplex by several branches. Flat branches clip it in turn, which is exact, and leaves smaller simplices. The
// curved branches then cut each of those together, by cutter.h.

#include "core/geometry/cutter.h"

namespace ifelab {

/// The quadrature rules of the parts into which some branches divide a cell or a face. A band is all the points at
/// which the branches have the same signs, and a sheet is where two bands meet.
struct Arrangement {
    struct Band {
        Signs signs;
        Rule rule;
    };

    /// The normals point from the band behind to the band ahead.
    struct Sheet {
        Signs behind;
        Signs ahead;
        std::size_t branch;
        Rule rule;
    };

    std::vector<Band> bands;
    std::vector<Sheet> sheets;
    bool singular = false; ///< as in Cut

    /// Adds a simplex of full dimension. `innerFaces` is as for cutSimplex.
    void addCell(const Branches& branches, const Simplex& simplex, const Accuracy& accuracy, unsigned innerFaces = 0);
    /// Adds a face, which gets bands but no sheets.
    void addFace(const Branches& branches, const Simplex& face, const Accuracy& accuracy);

    /// These two return a rule to add to, which is empty at first.
    Rule& band(const Signs& signs);
    Rule& sheet(const Signs& behind, const Signs& ahead, std::size_t branch);
};

} // namespace ifelab
