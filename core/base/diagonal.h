#pragma once

namespace ifelab {

/// Which way the squares of a structured plane mesh are split into triangles.
enum class Diagonal { Rising, Falling };

} // namespace ifelab
