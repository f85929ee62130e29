#pragma once

// Writes a solution and its linear system in formats that other programs read.

#include "core/analysis/errors.h"

#include <filesystem>

namespace ifelab {

/// The solution, its flux and, given a reference, its error, for ParaView. No point is shared between two pieces, so
/// jumps and kinks stay sharp.
void writeVtu(const std::filesystem::path& path, const Solution& solution, const ReferenceSolution& reference,
              const Control& control = {});

/// The matrix over the free unknowns, in Matrix Market form. The right-hand side goes to a second file, if one is
/// named.
void writeSystem(const std::filesystem::path& matrixPath, const std::filesystem::path& rightHandSidePath,
                 const Solution& solution, const Control& control = {});

} // namespace ifelab
