#pragma once

// A View in TOML, for lessons and saved scenes alike.

#include "core/lesson/view.h"
#include "core/scene/section.h"

namespace ifelab {

const std::vector<std::string>& viewKeys();

View readView(const Section& keys, const Scene& scene);
/// A line for each key that differs from its default.
std::string viewLines(const View& view, const Scene& scene);

/// From "cauchy degree=3 enrich=false", and back.
MethodChoice methodOf(const Entry& entry, Scene scene);
std::string methodText(const MethodChoice& method);

Entry requiredEntry(const Entry& parent, const Section& keys, const std::string& key);

/// Gives an error from deeper down the line of the entry that caused it.
template <class Read>
auto atLineOf(const Entry& entry, const Read& read) {
    try {
        return read();
    } catch (const Error& error) {
        throw entry.fault(error.what());
    }
}

} // namespace ifelab
