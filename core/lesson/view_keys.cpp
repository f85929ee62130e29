#include "core/lesson/view_keys.h"

#include "core/methods/table.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

std::vector<double> numbersOf(const Entry& entry, std::size_t count) {
    std::vector<double> numbers = entry.numbers();
    if (numbers.size() != count)
        throw entry.fault("this needs " + std::to_string(count) + " numbers.");
    return numbers;
}

/// A point is moved into the box when it is written, since the box may have changed after the point was chosen.
template <class Variable>
TomlKey pointKey(const std::string& name, Variable& variable, const Domain& domain) {
    const auto read = [&domain](const Entry& entry) {
        const std::vector<double> numbers = entry.numbers();
        if (countOf(numbers) != domain.dimension)
            throw entry.fault("a point of this scene has " + std::to_string(domain.dimension) + " numbers.");
        Point point = Point::Zero();
        for (int axis = 0; axis < domain.dimension; ++axis)
            if (point[axis] = numbers[axis]; point[axis] < domain.min[axis] || point[axis] > domain.max[axis])
                throw entry.fault("the point lies outside the box. Move it in.");
        return point;
    };
    return customKey(name, variable, read, [&domain](Point point) {
        point = point.cwiseMax(Point(domain.min.data())).cwiseMin(Point(domain.max.data()));
        return tomlList(std::span(point.data(), domain.dimension));
    });
}

TomlKey clampedKey(const std::string& name, double& number, double low, double high) {
    return customKey(
        name, number, [=](const Entry& entry) { return std::clamp(entry.number(), low, high); }, tomlNumber);
}

/// For an index from 0, which the file counts from `first`.
template <class Variable>
TomlKey indexKey(const std::string& name, Variable& index, int first, const std::string& counted) {
    const auto read = [=](const Entry& entry) {
        if (entry.integer() < first)
            throw entry.fault(counted + " are counted from " + std::to_string(first) + ".");
        return entry.integer() - first;
    };
    return customKey(name, index, read, [first](int value) { return std::to_string(value + first); });
}

/// This key must be read after "log".
TomlKey colourRangeKey(Display& display) {
    const auto read = [&display](const Entry& entry) {
        const std::vector<double> ends = numbersOf(entry, 2);
        if (ends[0] >= ends[1] || (display.logScale && ends[0] <= 0))
            throw entry.fault("give the smaller end first, and for logarithmic colours a positive one.");
        return std::array{ends[0], ends[1]};
    };
    return customKey("range", display.lockedRange, read, tomlList);
}

TomlKey overlaysKey(std::set<OverlayChoice>& overlays) {
    const auto read = [](const Entry& entry) {
        std::set<OverlayChoice> chosen;
        for (const Entry& overlay : entry.list())
            chosen.insert(static_cast<OverlayChoice>(overlay.choice(overlayNames)));
        return chosen;
    };
    return customKey("overlays", overlays, read, [](const std::set<OverlayChoice>& chosen) {
        return tomlListOf(chosen, [](OverlayChoice each) { return tomlString(overlayNames[static_cast<int>(each)]); });
    });
}

TomlKey cameraKey(Camera& camera) {
    const auto readTarget = [](const Entry& entry) -> Point {
        return Point(numbersOf(entry, 3).data()).cwiseMax(-3).cwiseMin(3);
    };
    const TomlKeys keys{clampedKey("azimuth", camera.azimuth, -1e6, 1e6),
                        clampedKey("elevation", camera.elevation, -90, 90), clampedKey("zoom", camera.zoom, 0.25, 2000),
                        customKey("target", camera.target, readTarget,
                                  [](const Point& target) { return tomlList(std::span(target.data(), 3)); })};
    return {"camera", [keys](const Entry& entry) { readTable(entry, keys); }, [keys] { return tomlInlineTable(keys); }};
}

TomlKey profileKey(std::optional<std::array<Point, 2>>& profile, const Domain& domain) {
    const auto keysOf = [&domain](std::array<Point, 2>& ends) {
        return TomlKeys{pointKey("from", ends[0], domain), pointKey("to", ends[1], domain)};
    };
    return {"profile",
            [keysOf, &profile](const Entry& entry) {
                readTable(entry, keysOf(profile.emplace())).require({"from", "to"});
            },
            [keysOf, &profile] { return profile ? tomlInlineTable(keysOf(*profile)) : ""; }};
}

TomlKey comparisonKey(std::optional<MethodChoice>& comparison, const Scene& scene) {
    return customKey(
        "compare", comparison, [&scene](const Entry& entry) { return methodOf(entry, scene); },
        [&scene](const MethodChoice& method) {
            return tomlMethod(switchedTo(method, method.name, scene.domain.dimension));
        });
}

TomlKeys everyViewKey(View& view, const Scene& scene) {
    Display& display = view.display;
    Focus& focus = view.focus;
    return {choiceKey("view", display.quantity, quantityNames),
            plainKey("surface", display.surface),
            plainKey("log", display.logScale),
            plainKey("contours", display.contours),
            plainKey("edges", display.edges),
            plainKey("chords", display.chords),
            plainKey("outflow", display.outflow),
            plainKey("show_slice", display.showSlice),
            plainKey("show_interface", display.showInterface),
            plainKey("show_cut_cells", display.showCutCells),
            choiceKey("flux_lines", display.fluxLines, {"none", "arrows", "streamlines"}),
            choiceKey("slice_across", display.slice.axis, {"x", "y", "z"}),
            choiceKey("interface_side", display.interfaceSide, {"minus", "plus"}),
            clampedKey("slice_at", display.slice.fraction, 0, 1),
            colourRangeKey(display),
            indexKey("step", view.step, 0, "steps and meshes"),
            comparisonKey(view.comparison, scene),
            pointKey("inspect", focus.point, scene.domain),
            choiceKey("inspector", focus.mode, {"function", "standard", "difference", "global", "playground"}),
            choiceKey("page", focus.page, {"definition", "formulas", "jumps", "numbers"}),
            choiceKey("jump", focus.jump, {"value", "flux", "laplacian", "second-derivative"}),
            plainKey("along", focus.along),
            indexKey("function", focus.function, 1, "shape functions"),
            overlaysKey(focus.overlays),
            cameraKey(view.camera),
            profileKey(view.profile, scene.domain)};
}

} // namespace

TomlKeys viewKeys(View& view, const Scene& scene) {
    View defaultView;
    const TomlKeys defaults = everyViewKey(defaultView, scene);
    TomlKeys keys = everyViewKey(view, scene);
    for (std::size_t k = 0; k < keys.size(); ++k)
        keys[k].omitted = defaults[k].write();
    return keys;
}

MethodChoice methodOf(const Entry& entry, Scene scene) {
    std::vector<std::string> words = split(entry.text(), ' ');
    std::erase(words, "");
    for (std::size_t k = 0; k < words.size(); ++k)
        words[k] = (k == 0 ? "method.name=" : "method.") + words[k];
    scene.method.options.clear();
    return atLineOf(entry, [&] {
        MethodChoice method = sceneFromText(writeScene(scene), parseSettings(words)).method;
        settle(method, scene.domain.dimension);
        return method;
    });
}

std::string tomlMethod(const MethodChoice& method) {
    std::string text = method.name + (method.degree ? " degree=" + std::to_string(*method.degree) : "");
    for (const auto& [key, value] : method.options)
        text.append(" ").append(key).append("=").append(joined(split(value, ' '), ""));
    return tomlString(text);
}

} // namespace ifelab
