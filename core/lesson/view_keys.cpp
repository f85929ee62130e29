#include "core/lesson/view_keys.h"

#include "core/base/text.h"
#include "core/methods/table.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

const std::vector<std::string> fluxLineNames{"none", "arrows", "streamlines"};
const std::vector<std::string> axisNames{"x", "y", "z"};
const std::vector<std::string> sideNames{"minus", "plus"};
const std::vector<std::pair<std::string, bool Display::*>> displaySwitches{{"surface", &Display::surface},
                                                                           {"log", &Display::logScale},
                                                                           {"contours", &Display::contours},
                                                                           {"edges", &Display::edges},
                                                                           {"chords", &Display::chords},
                                                                           {"outflow", &Display::outflow},
                                                                           {"show_slice", &Display::showSlice},
                                                                           {"show_interface", &Display::showInterface},
                                                                           {"show_cut_cells", &Display::showCutCells}};

std::vector<double> numbersOf(const Entry& entry, std::size_t count) {
    std::vector<double> numbers = entry.numbers();
    if (numbers.size() != count)
        throw entry.fault("this needs " + std::to_string(count) + " numbers.");
    return numbers;
}

Point pointOf(const Entry& entry, const Domain& domain) {
    const std::vector<double> numbers = entry.numbers();
    if (countOf(numbers) != domain.dimension)
        throw entry.fault("a point of this scene has " + std::to_string(domain.dimension) + " numbers.");
    Point point = Point::Zero();
    for (int axis = 0; axis < domain.dimension; ++axis)
        if (point[axis] = numbers[axis]; point[axis] < domain.min[axis] || point[axis] > domain.max[axis])
            throw entry.fault("the point lies outside the box. Move it in.");
    return point;
}

/// Moved into the box, which may have changed since the point was chosen.
std::string pointList(Point point, const Domain& domain) {
    point = point.cwiseMax(Point(domain.min.data())).cwiseMin(Point(domain.max.data()));
    return tomlList(std::span(point.data(), domain.dimension));
}

template <class Choice>
void readChoice(const Section& keys, const std::string& key, const std::vector<std::string>& names, Choice& choice) {
    if (keys[key])
        choice = static_cast<Choice>(keys[key]->choice(names));
}

Display readDisplay(const Section& keys) {
    Display display;
    readChoice(keys, "view", quantityNames, display.quantity);
    readChoice(keys, "flux_lines", fluxLineNames, display.fluxLines);
    readChoice(keys, "slice_across", axisNames, display.slice.axis);
    readChoice(keys, "interface_side", sideNames, display.interfaceSide);
    for (const auto& [key, member] : displaySwitches)
        if (keys[key])
            display.*member = keys[key]->boolean();
    if (keys["slice_at"])
        display.slice.fraction = std::clamp(keys["slice_at"]->number(), 0.0, 1.0);
    if (keys["range"]) {
        const std::vector<double> ends = numbersOf(*keys["range"], 2);
        if (ends[0] >= ends[1] || (display.logScale && ends[0] <= 0))
            throw keys["range"]->fault("give the smaller end first, and for logarithmic colours a positive one.");
        display.lockedRange = {ends[0], ends[1]};
    }
    return display;
}

Focus readFocus(const Section& keys, const Domain& domain) {
    Focus focus;
    if (keys["inspect"])
        focus.point = pointOf(*keys["inspect"], domain);
    readChoice(keys, "inspector", inspectorModeNames, focus.mode);
    readChoice(keys, "page", inspectorPageNames, focus.page);
    readChoice(keys, "jump", jumpNames, focus.jump);
    focus.along = keys.text("along");
    if (keys["function"] && (focus.function = keys["function"]->integer() - 1) < 0)
        throw keys["function"]->fault("shape functions are counted from 1.");
    if (keys["overlays"]) {
        focus.overlays.clear();
        for (const Entry& overlay : keys["overlays"]->list())
            focus.overlays.insert(static_cast<OverlayChoice>(overlay.choice(overlayNames)));
    }
    return focus;
}

Camera readCamera(const Entry& entry) {
    const Section keys(entry, {"azimuth", "elevation", "zoom", "target"});
    Camera camera;
    for (const auto& [key, value, low, high] : {std::tuple{"azimuth", &camera.azimuth, -1e6, 1e6},
                                                {"elevation", &camera.elevation, -90, 90},
                                                {"zoom", &camera.zoom, 0.25, 2000}})
        if (keys[key])
            *value = std::clamp(keys[key]->number(), low, high);
    if (keys["target"])
        camera.target = Point(numbersOf(*keys["target"], 3).data()).cwiseMax(-3).cwiseMin(3);
    return camera;
}

} // namespace

const std::vector<std::string>& viewKeys() {
    static const std::vector<std::string> keys = [] {
        std::vector<std::string> all{"view",    "flux_lines", "slice_across", "slice_at",  "interface_side",
                                     "range",   "compare",    "inspect",      "inspector", "page",
                                     "jump",    "along",      "function",     "overlays",  "camera",
                                     "profile", "step"};
        for (const auto& [key, member] : displaySwitches)
            all.push_back(key);
        return all;
    }();
    return keys;
}

Entry requiredEntry(const Entry& parent, const Section& keys, const std::string& key) {
    if (!keys[key])
        throw parent.fault(inQuotes(key) + " is missing. Add it.");
    return *keys[key];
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

std::string methodText(const MethodChoice& method) {
    std::string text = method.name + (method.degree ? " degree=" + std::to_string(*method.degree) : "");
    for (const auto& [key, value] : method.options)
        text.append(" ").append(key).append("=").append(joined(split(value, ' '), ""));
    return text;
}

View readView(const Section& keys, const Scene& scene) {
    View view{readDisplay(keys),
              readFocus(keys, scene.domain),
              keys["camera"] ? readCamera(*keys["camera"]) : Camera{},
              {},
              {}};
    if (keys["step"] && *(view.step = keys["step"]->integer()) < 0)
        throw keys["step"]->fault("steps and meshes are counted from 0.");
    if (keys["compare"])
        view.comparison = methodOf(*keys["compare"], scene);
    if (const std::optional<Entry> line = keys["profile"]) {
        const Section ends(line, {"from", "to"});
        view.profile = {pointOf(requiredEntry(*line, ends, "from"), scene.domain),
                        pointOf(requiredEntry(*line, ends, "to"), scene.domain)};
    }
    return view;
}

std::string viewLines(const View& view, const Scene& scene) {
    const auto& [display, focus, camera, comparison, profile, step] = view;
    const View usual;
    std::string lines;
    const auto add = [&](const std::string& key, const std::string& value) { lines += key + " = " + value + "\n"; };
    const auto addChoice = [&](const std::string& key, const std::vector<std::string>& names, auto choice,
                               auto fallback) {
        if (choice != fallback)
            add(key, tomlString(names.at(static_cast<std::size_t>(choice))));
    };
    addChoice("view", quantityNames, display.quantity, usual.display.quantity);
    for (const auto& [key, member] : displaySwitches)
        if (display.*member != usual.display.*member)
            add(key, display.*member ? "true" : "false");
    addChoice("flux_lines", fluxLineNames, display.fluxLines, usual.display.fluxLines);
    addChoice("slice_across", axisNames, display.slice.axis, usual.display.slice.axis);
    addChoice("interface_side", sideNames, display.interfaceSide, usual.display.interfaceSide);
    if (display.slice.fraction != usual.display.slice.fraction)
        add("slice_at", tomlNumber(display.slice.fraction));
    if (display.lockedRange)
        add("range", tomlList(*display.lockedRange));
    if (step)
        add("step", std::to_string(*step));
    if (comparison)
        add("compare", tomlString(methodText(switchedTo(*comparison, comparison->name, scene.domain.dimension))));
    if (focus.point)
        add("inspect", pointList(*focus.point, scene.domain));
    addChoice("inspector", inspectorModeNames, focus.mode, usual.focus.mode);
    addChoice("page", inspectorPageNames, focus.page, usual.focus.page);
    addChoice("jump", jumpNames, focus.jump, usual.focus.jump);
    if (!focus.along.empty())
        add("along", tomlString(focus.along));
    if (focus.function > 0)
        add("function", std::to_string(focus.function + 1));
    std::vector<std::string> overlays;
    for (const OverlayChoice overlay : focus.overlays)
        overlays.push_back(tomlString(overlayNames.at(static_cast<std::size_t>(overlay))));
    if (focus.overlays != usual.focus.overlays)
        add("overlays", "[" + joined(overlays) + "]");
    if (camera != usual.camera)
        add("camera", "{ azimuth = " + tomlNumber(camera.azimuth) + ", elevation = " + tomlNumber(camera.elevation) +
                          ", zoom = " + tomlNumber(camera.zoom) +
                          ", target = " + tomlList(std::span(camera.target.data(), 3)) + " }");
    if (profile)
        add("profile", "{ from = " + pointList((*profile)[0], scene.domain) +
                           ", to = " + pointList((*profile)[1], scene.domain) + " }");
    return lines;
}

} // namespace ifelab
