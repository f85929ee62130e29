#include "core/scene/unused.h"

#include "core/base/text.h"
#include "core/scene/formula_keys.h"

namespace ifelab {
namespace {

enum class Disuse { None, Derived, Timeless, OtherKind, NoVoid };

Disuse disuseOf(const Scene& scene, const FormulaKey& key) {
    if (key.of(scene).empty())
        return Disuse::None;
    if (const std::optional<Side> side = key.surfaceOf)
        return !scene.dataOf(*side).isVoid                                ? Disuse::NoVoid
               : usesFormula(scene.dataOf(*side).surfaceKind(), key.name) ? Disuse::None
                                                                          : Disuse::OtherKind;
    if (key.side && scene.dataOf(*key.side).isVoid) // kept for when the material is filled in again
        return Disuse::None;
    if (key.needsTime && !scene.time)
        return Disuse::Timeless;
    if (key.isDerived && scene.hasExact())
        return Disuse::Derived;
    for (int wall = 0; wall < scene.wallCount(); ++wall)
        if (key.table == wallTable(wall) && !usesFormula(scene.walls.at(wall).settledKind(), key.name))
            return Disuse::OtherKind;
    return Disuse::None;
}

std::vector<std::string> keysIn(const Scene& scene, Disuse disuse) {
    std::vector<std::string> keys;
    for (const FormulaKey& key : formulaKeys(scene))
        if (disuseOf(scene, key) == disuse)
            keys.push_back(key.key());
    if (disuse != Disuse::Timeless || scene.time)
        return keys;
    for (const Side side : scene.shapedSides()) {
        const std::vector<Curve>& curves = scene.shapeOf(side).curves;
        if (std::ranges::any_of(curves, [](const Curve& curve) { return curve.velocity != Curve{}.velocity; }))
            keys.push_back("the velocity in " + scene.shapeKeyOf(side));
        if (std::ranges::any_of(curves, [](const Curve& curve) { return curve.spin != 0; }))
            keys.push_back("the spin in " + scene.shapeKeyOf(side));
    }
    return keys;
}

/// Clears the formulas for which `goes` is true. If a wall's kind was only implied by one of them, the kind is then
/// stated.
template <class Test>
Scene withoutFormulas(const Scene& scene, const Test& goes) {
    Scene result = scene;
    for (const FormulaKey& key : formulaKeys(scene))
        if (goes(key))
            key.of(result).clear();
    for (std::size_t wall = 0; wall < scene.walls.size(); ++wall)
        if (const WallKind kind = scene.walls.at(wall).settledKind(); kind != result.walls.at(wall).settledKind())
            result.walls.at(wall).kind = kind;
    for (const Side side : scene.allSides())
        if (const SideData& data = scene.dataOf(side);
            data.isVoid && data.surfaceKind() != result.dataOf(side).surfaceKind())
            result.dataOf(side).surface.kind = data.surfaceKind();
    return result;
}

} // namespace

std::vector<Notice> unusedDataWarnings(const Scene& scene) {
    std::vector<Notice> warnings;
    const auto warn = [&](Disuse disuse, const char* finding, const char* alternative) {
        if (const std::vector<std::string> keys = keysIn(scene, disuse); !keys.empty())
            warnings.push_back({"unused-data",
                                "",
                                finding,
                                "Remove " + joined(keys) + ", or " + alternative + ".",
                                {{}, {{Remedy::DropUnusedData}}}});
    };
    warn(Disuse::Derived, "The exact solution determines all the data, so those that are typed are not used.",
         "remove minus.exact and plus.exact");
    warn(Disuse::Timeless,
         "The problem is steady, so capacities, initial states and the motion of curves are not used.", "add [time]");
    warn(Disuse::OtherKind, "A wall has data that its kind of condition does not use.", "change the wall's kind");
    warn(Disuse::NoVoid, "Only a void has a surface, so the surface data of another material are not used.",
         "add void = true");
    return warnings;
}

Scene withoutUnusedData(Scene scene) {
    for (const Side side : scene.shapedSides()) {
        for (Curve& curve : scene.shapeOf(side).curves) {
            curve.velocity = scene.time ? curve.velocity : Curve{}.velocity;
            curve.spin = scene.time ? curve.spin : 0;
        }
    }
    return withoutFormulas(scene, [&](const FormulaKey& key) { return disuseOf(scene, key) != Disuse::None; });
}

Scene withoutDerivedData(const Scene& scene) {
    return withoutFormulas(scene, std::mem_fn(&FormulaKey::isDerived));
}

} // namespace ifelab
