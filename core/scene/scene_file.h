#pragma once

// Reads and writes scenes as TOML. docs/scenes.md describes the format.

#include "core/scene/scene.h"

#include <string_view>

namespace ifelab {

/// A change to one key of a scene. The value is a TOML value, or else a string.
struct Setting {
    std::string key;
    std::string value;

    /// From KEY=VALUE.
    static Setting parse(std::string_view text);
    bool operator==(const Setting&) const = default;
};

std::vector<Setting> parseSettings(const std::vector<std::string>& texts);

/// Reads TOML with the settings applied in order. Formulas and the method are not checked here, so that the window
/// can open a scene with a mistake in one and show where it is.
Scene readScene(std::string_view toml, const std::vector<Setting>& settings = {});

/// Text that reads back as an equal scene.
std::string writeScene(Scene scene);

} // namespace ifelab
