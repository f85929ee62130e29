#include "core/scene/formula_keys.h"

#include <algorithm>

namespace ifelab {
namespace {

using Range = FormulaKey::Range;

/// `table` is that of the condition, and `place` completes the words, as in "Flux j on the left wall".
void addWallKeys(std::vector<FormulaKey>& keys, const std::string& table, const std::string& place,
                 const std::function<Wall&(Scene&)>& wallOf, std::optional<Side> side = {}) {
    const auto add = [&](std::string Wall::*member, FormulaKey key) {
        key.table = table;
        key.words += " on the " + place;
        key.member = [wallOf, member](Scene& scene) -> std::string& { return wallOf(scene).*member; };
        key.surfaceOf = side;
        keys.push_back(std::move(key));
    };
    add(&Wall::value, {.name = "value", .words = "Value g", .symbol = "g", .fallback = "", .isDerived = true});
    add(&Wall::flux, {.name = "flux", .words = "Flux j", .symbol = "j", .isDerived = true});
    add(&Wall::transfer, {.name = "transfer",
                          .words = "Transfer α",
                          .symbol = R"(\alpha)",
                          .fallback = "1",
                          .range = Range::NotNegative});
}

void addSideKeys(std::vector<FormulaKey>& keys, Side side, const std::string& table, const std::string& name) {
    const auto add = [&](std::string SideData::*member, FormulaKey key) {
        key.table = table;
        key.words += isRegion(side) ? " of " + name : side == Minus ? "⁻" : "⁺";
        key.symbol += isRegion(side) ? "" : side == Minus ? "^-" : "^+";
        key.member = [side, member](Scene& scene) -> std::string& { return scene.dataOf(side).*member; };
        key.side = side;
        keys.push_back(std::move(key));
    };
    add(&SideData::beta,
        {.name = "beta", .words = "Coefficient β", .symbol = R"(\beta)", .fallback = "1", .range = Range::Positive});
    add(&SideData::reaction, {.name = "reaction", .words = "Reaction q", .symbol = "q", .range = Range::NotNegative});
    add(&SideData::capacity, {.name = "capacity",
                              .words = "Capacity c",
                              .symbol = "c",
                              .fallback = "1",
                              .range = Range::Positive,
                              .needsTime = true});
    add(&SideData::exact, {.name = "exact", .words = "Exact solution u", .symbol = "u", .fallback = ""});
    add(&SideData::source, {.name = "source", .words = "Source f", .symbol = "f", .isDerived = true});
    add(&SideData::initial,
        {.name = "initial", .words = "Initial state u₀", .symbol = "u_0", .isDerived = true, .needsTime = true});
    addWallKeys(
        keys, table + ".surface", "surface of " + name,
        [side](Scene& scene) -> Wall& { return scene.dataOf(side).surface; }, side);
}

std::vector<FormulaKey> listFormulaKeys() {
    std::vector<FormulaKey> keys;
    for (const Side side : bothSides)
        addSideKeys(keys, side, nameOf(side), nameOf(side));
    keys.push_back({.table = "boundary",
                    .name = "value",
                    .words = "Wall value g",
                    .symbol = "g",
                    .member = &Scene::boundaryValue,
                    .isDerived = true});
    for (int wall = 0; wall < static_cast<int>(wallNames.size()); ++wall)
        addWallKeys(keys, wallTable(wall), wallNames.at(wall) + std::string(" wall"),
                    [wall](Scene& scene) -> Wall& { return scene.walls.at(wall); });
    keys.push_back({.table = "jumps",
                    .name = "value",
                    .words = "Jump of the value",
                    .symbol = "[u]",
                    .member = &Scene::valueJump,
                    .isDerived = true});
    keys.push_back({.table = "jumps",
                    .name = "flux",
                    .words = "Jump of the flux",
                    .symbol = R"([\beta \partial_n u])",
                    .member = &Scene::fluxJump,
                    .isDerived = true});
    keys.push_back({.table = "jumps",
                    .name = "resistance",
                    .words = "Contact resistance R",
                    .symbol = "R",
                    .member = &Scene::resistance,
                    .range = Range::NotNegative});
    return keys;
}

} // namespace

const std::vector<FormulaKey>& formulaKeys() {
    static const std::vector<FormulaKey> keys = listFormulaKeys();
    return keys;
}

std::vector<FormulaKey> formulaKeysOf(const Scene& scene, Side side) {
    std::vector<FormulaKey> keys;
    addSideKeys(keys, side, scene.tableOf(side), scene.nameOf(side));
    return keys;
}

std::vector<FormulaKey> formulaKeys(const Scene& scene) {
    std::vector<FormulaKey> keys = formulaKeys();
    for (std::size_t k = 0; k < scene.regions.size(); ++k)
        addSideKeys(keys, sideOfRegion(k), scene.tableOf(sideOfRegion(k)), scene.regions[k].name);
    return keys;
}

const FormulaKey* findFormulaKey(const std::string& key) {
    const auto found = std::ranges::find(formulaKeys(), key, &FormulaKey::key);
    return found == formulaKeys().end() ? nullptr : &*found;
}

std::optional<FormulaKey> findFormulaKey(const Scene& scene, const std::string& key) {
    if (!key.starts_with("regions.")) {
        const FormulaKey* found = findFormulaKey(key);
        return found != nullptr ? std::optional(*found) : std::nullopt;
    }
    for (const Side side : scene.allSides())
        if (key.starts_with(scene.tableOf(side) + "."))
            for (const FormulaKey& each : formulaKeysOf(scene, side))
                if (each.key() == key)
                    return each;
    return std::nullopt;
}

} // namespace ifelab
