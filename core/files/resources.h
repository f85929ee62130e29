#pragma once

#include <span>
#include <string_view>

namespace ifelab {

/// A file of resources/, compiled into the library so that an installed program needs nothing beside it.
struct Resource {
    std::string_view path; ///< such as "examples/flower.toml"
    std::string_view text;
};

/// Sorted by path. The build generates the definition.
std::span<const Resource> resources();

} // namespace ifelab
