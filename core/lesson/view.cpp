#include "core/lesson/view.h"

#include "core/lesson/view_keys.h"

namespace ifelab {

std::optional<View> readSavedView(std::string_view toml, const Scene& scene) {
    const toml::table file = parseToml(toml);
    const std::optional<Entry> table = Section(Entry(file, ""), {})["view"];
    return table ? std::optional(readView(Section(table, viewKeys()), scene)) : std::nullopt;
}

std::string writeSavedView(const View& view, const Scene& scene) {
    return "\n[view]\n" + viewLines(view, scene);
}

} // namespace ifelab
