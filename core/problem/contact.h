#pragma once

#include "core/problem/field.h"

namespace ifelab {

/// The conditions that join two materials across their interface:
///
///     [u] = a - R (the mean of the two sides' beta du/dn),    [beta du/dn] = b.
///
/// A jump is the minus side's value less the plus side's. All three data may read the normal.
struct Contact {
    Field valueJump;  ///< a
    Field fluxJump;   ///< b
    Field resistance; ///< R

    bool hasResistance() const { return !resistance.isZero(); }
    /// Whether u is the same on both sides, whatever the flux is.
    bool isPerfect() const { return valueJump.isZero() && !hasResistance(); }

    /// A form may average the two fluxes with unequal weights. The first condition then holds with that average in
    /// place of the mean, and with this in place of a. `read` gives the values of a datum at the points of the shares.
    template <class Read>
    Vector valueJumpUnder(const Vector& shareOfMinus, const Read& read) const {
        Vector jump = read(valueJump);
        if (hasResistance())
            jump.array() -= read(resistance).array() * (0.5 - shareOfMinus.array()) * read(fluxJump).array();
        return jump;
    }
};

} // namespace ifelab
