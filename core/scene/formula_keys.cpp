#include "core/scene/formula_keys.h"

#include <algorithm>

namespace ifelab {
namespace {

using Range = FormulaKey::Range;

void addSideKeys(std::vector<FormulaKey>& keys, Side side) {
    const auto add = [&](std::string SideData::*member, FormulaKey key) {
        key.table = nameOf(side);
        key.words += side == Minus ? "⁻" : "⁺";
        key.symbol += side == Minus ? "^-" : "^+";
        key.member = [side, member](Scene& scene) -> std::string& { return scene.sides[side].*member; };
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
}

void addWallKeys(std::vector<FormulaKey>& keys, int wall) {
    const auto add = [&](std::string Wall::*member, FormulaKey key) {
        key.table = wallTable(wall);
        key.words += std::string(" on the ") + wallNames.at(wall) + " wall";
        key.member = [wall, member](Scene& scene) -> std::string& { return scene.walls.at(wall).*member; };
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

std::vector<FormulaKey> listFormulaKeys() {
    std::vector<FormulaKey> keys;
    for (const Side side : bothSides)
        addSideKeys(keys, side);
    keys.push_back({.table = "boundary",
                    .name = "value",
                    .words = "Wall value g",
                    .symbol = "g",
                    .member = &Scene::boundaryValue,
                    .isDerived = true});
    for (int wall = 0; wall < static_cast<int>(wallNames.size()); ++wall)
        addWallKeys(keys, wall);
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

const FormulaKey* findFormulaKey(const std::string& key) {
    const auto found = std::ranges::find(formulaKeys(), key, &FormulaKey::key);
    return found == formulaKeys().end() ? nullptr : &*found;
}

} // namespace ifelab
