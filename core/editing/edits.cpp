#include "core/editing/edits.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/words.h"
#include "core/mesh/generate.h"
#include "core/methods/table.h"
#include "core/problem/definitions.h"
#include "core/scene/formula_keys.h"

namespace ifelab {
namespace {

/// Replaces a name by a value in brackets, in all the scene's formulas. A formula that cannot be read stays as it is.
void substitute(Scene& scene, const std::string& name, const std::string& value) {
    std::vector<std::string*> formulas;
    for (const Side side : scene.shapedSides())
        formulas.push_back(&scene.shapeOf(side).levelSet);
    for (const FormulaKey& key : formulaKeys(scene))
        formulas.push_back(&key.of(scene));
    std::vector<std::string> names;
    for (Parameter& parameter : scene.parameters) {
        formulas.push_back(&parameter.value);
        names.push_back(parameter.name);
    }
    names.insert(names.end(), {"x", "y", "r", "e"});
    if (scene.time)
        names.emplace_back("t");
    for (std::string* formula : formulas) {
        try {
            const std::vector<Token> tokens = wordsOf(*formula, "", names);
            std::u32string letters = decodeUtf8(*formula);
            // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot read libstdc++'s views
            for (auto token = tokens.rbegin(); token != tokens.rend(); ++token) {
                const bool followsName =
                    token->position > 0 && isName(encodeUtf8(letters.substr(token->position - 1, 1)));
                if (token->kind == Token::Kind::Name && token->text == name)
                    letters.replace(token->position, token->end - token->position,
                                    decodeUtf8((followsName ? " (" : "(") + value + ")"));
            }
            *formula = encodeUtf8(letters);
        } catch (const Error&) {
        }
    }
}

/// Brackets round a value can end an argument early, as in \sin (5)x for \sin ax. Such a formula gets its name back,
/// which is then marked as unknown.
void restoreMisread(Scene& scene, const Scene& before) {
    const auto restore = [&](std::string& formula, const std::string& former) {
        try {
            Definitions names(before);
            const int meant = names.parse(former, "", true).node;
            if (names.parse(formula, "", true).node != meant)
                formula = former;
        } catch (const Error&) { // an equation or a mistake, which cannot be compared
        }
    };
    for (const Side side : scene.shapedSides())
        restore(scene.shapeOf(side).levelSet, before.shapeOf(side).levelSet);
    for (const FormulaKey& key : formulaKeys(scene))
        if (key.of(scene) != key.of(before))
            restore(key.of(scene), key.of(before));
}

} // namespace

/// On each side the solution is psi, which vanishes on the interface, times a cosine, over that side's beta. So neither
/// the value nor the flux jumps there. At a region they do, and their jumps are derived.
Scene withExactSolution(Scene scene) {
    if (Parameter* own = scene.parameter("psi")) { // a parameter of this name would hide the built-in psi
        std::string name = "psi0";
        while (scene.parameter(name) != nullptr)
            name += "0";
        substitute(scene, "psi", name);
        own->name = name;
    }
    const double frequency = 2 / boxOf(scene.domain).longestSide();
    const std::string phase = scene.domain.dimension == 3 ? "x + 2*y - z" : "x + 2*y";
    const std::string wave = roundedText(frequency, 2) == "1" ? phase : roundedText(frequency, 2) + "*(" + phase + ")";
    for (const Side side : scene.allSides())
        scene.dataOf(side).exact =
            "psi * cos(" + wave + ") / " +
            (isRegion(side) ? "(" + scene.dataOf(side).beta + ")" : "beta_" + scene.nameOf(side));
    return withoutDerivedData(scene);
}

Scene withoutExactSolution(Scene scene) {
    if (scene.hasExact() && scene.boundaryValue.empty())
        scene.boundaryValue.push_back('x');
    for (const Side side : scene.allSides())
        scene.dataOf(side).exact.clear();
    return scene;
}

Scene withTime(Scene scene) {
    if (scene.time)
        return scene;
    scene.time.emplace();
    if (const Parameter* time = scene.parameter("t"); time != nullptr && time->max.value_or(0) > 0)
        scene.time->end = *time->max;
    std::erase_if(scene.parameters, [](const Parameter& parameter) { return parameter.name == "t"; });
    return scene;
}

Scene withoutTime(Scene scene) {
    if (!scene.time)
        return scene;
    Scene frozen = scene;
    substitute(frozen, "t", "0");
    if (frozen != scene && scene.parameter("t") == nullptr)
        scene.parameters.push_back({"t", "0", 0, scene.time->end});
    scene.time.reset();
    return scene;
}

Scene withWallKind(Scene scene, int wall, WallKind kind) {
    scene.walls.at(wall).kind = kind;
    for (const FormulaKey& key : formulaKeys())
        if (key.table == wallTable(wall) && !usesFormula(kind, key.name))
            key.of(scene).clear();
    return scene;
}

Scene withDimension(Scene scene, int dimension) {
    constexpr int briskSize3d = 8;
    Domain& domain = scene.domain;
    if (dimension == domain.dimension)
        return scene;
    domain.dimension = dimension;
    if (dimension == 3) {
        const Parameter height = scene.parameter("z") != nullptr ? *scene.parameter("z") : Parameter{};
        domain.min[2] = height.min.value_or(domain.min[0]);
        domain.max[2] = height.max.value_or(domain.max[0]);
        std::erase(scene.parameters, height);
        scene.mesh.kind = MeshKind::Tetrahedra;
        if (scene.mesh.n)
            scene.mesh.n = std::min(*scene.mesh.n, briskSize3d);
    } else {
        Scene flat = scene;
        for (const char* name : {"z", "nz"})
            substitute(flat, name, "0");
        if (flat != scene || domain.min[2] != domain.min[0] || domain.max[2] != domain.max[0])
            scene.parameters.push_back(
                {"z", roundedText((domain.min[2] + domain.max[2]) / 2), domain.min[2], domain.max[2]});
        domain.min[2] = domain.max[2] = 0;
        scene.mesh.kind = MeshKind::Triangles;
        if (scene.mesh.n)
            scene.mesh.n = std::max(*scene.mesh.n, MeshChoice{}.squares());
        std::fill(scene.walls.begin() + scene.wallCount(), scene.walls.end(), Wall{});
    }
    if (methodNamed(scene.method.name) != nullptr)
        scene.method = switchedTo(scene.method, scene.method.name, dimension);
    return scene;
}

Scene withoutParameter(Scene scene, const std::string& name) {
    if (const Parameter* found = scene.parameter(name)) {
        const Scene before = scene;
        substitute(scene, name, std::string(found->value));
        restoreMisread(scene, before);
    }
    if (name == "z")
        substitute(scene, "nz", "0");
    std::erase_if(scene.parameters, [&](const Parameter& parameter) { return parameter.name == name; });
    return scene;
}

} // namespace ifelab
