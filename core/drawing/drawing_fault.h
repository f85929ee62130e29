#pragma once

#include "core/base/types.h"

#include <string>

namespace ifelab {

/// A place where the level set of a drawing may not be what the user meant. It becomes a warning.
struct DrawingFault {
    Point at;
    std::string reason;
};

} // namespace ifelab
