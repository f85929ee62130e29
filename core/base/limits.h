#pragma once

#include <cstddef>

/// Limits on input, which is refused beyond them before any large allocation. docs/limits.md lists them for users.
namespace ifelab::limits {

inline constexpr std::size_t fileBytes = 1 << 20;
inline constexpr std::size_t formulaLength = 4000;
inline constexpr int formulaNesting = 100;
inline constexpr std::size_t parameters = 100;
inline constexpr std::size_t regions = 200;
inline constexpr std::size_t lessonSteps = 200;
inline constexpr std::size_t drawnPoints = 4000;
inline constexpr std::size_t drawnCrossings = 20000;
inline constexpr int timeSteps = 100'000;
inline constexpr int meshSize2d = 4096;
inline constexpr int meshSize3d = 256;
inline constexpr int meshSizeUnstructured = 1024;
inline constexpr double unknowns = 2e7;
inline constexpr double smallestLength = 1e-30;
inline constexpr double largestLength = 1e30;
inline constexpr double aspectRatio = 1e6;
/// A box further from the origin than this many times its shortest side loses too many digits to its position.
inline constexpr double offsetRatio = 1e8;
inline constexpr int crossingsPerEdge = 24;
/// The smooth sheets of interface in one cell.
inline constexpr std::size_t sheetsPerCell = 31;

} // namespace ifelab::limits
