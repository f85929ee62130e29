#pragma once

#include "core/formula/graph.h"

namespace ifelab {

/// The sign of a formula, as a combination of the signs of simpler formulas.
struct SignLogic {
    enum class Kind {
        Leaf,     ///< the sign of `formula`
        Least,    ///< the least of the parts' signs, as in a union of shapes
        Greatest, ///< the greatest, as in their intersection
        Product,  ///< their product
        Choice,   ///< that of the first part where the linear `formula` is negative, and otherwise that of the second
    };

    Kind kind = Kind::Leaf;
    Expression formula;
    std::vector<SignLogic> parts{};
};

/// Takes a formula apart at its abs, min and max, so that the leaves are smooth. A leaf keeps any crease that cannot be
/// taken apart, and a smooth formula is its own leaf, unless it is a product or has the form a^2 - c.
SignLogic signLogicOf(Expression formula);

/// Turns sqrt(a) - c into a - c^2, which has the same sign. A ball is then a quadric, and has no cusp at its centre.
/// Any other formula is returned as it is.
Expression withoutRoot(Expression formula);

} // namespace ifelab
