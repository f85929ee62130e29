#include "core/solution/edits.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/words.h"
#include "core/geometry/outline.h"
#include "core/mesh/generate.h"
#include "core/methods/table.h"
#include "core/scene/examples.h"
#include "core/scene/scene_file.h"

#include <numbers>

namespace ifelab {
namespace {

std::vector<std::string> parameterNames(const Scene& scene) {
    std::vector<std::string> names;
    for (const Parameter& parameter : scene.parameters)
        names.push_back(parameter.name);
    return names;
}

/// A formula that cannot be read stays as it is.
void substitute(Scene& scene, const std::string& name, const std::string& value) {
    std::vector<std::string*> formulas{&scene.interface.levelSet, &scene.boundaryValue, &scene.valueJump,
                                       &scene.fluxJump};
    for (SideData& side : scene.sides)
        formulas.insert(formulas.end(), {&side.beta, &side.exact, &side.source});
    for (Parameter& parameter : scene.parameters)
        formulas.push_back(&parameter.value);
    std::vector<std::string> names = parameterNames(scene);
    names.insert(names.end(), {"x", "y", "r", "e"});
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

/// What the user wrote stays.
void dropExampleWords(Scene& scene) {
    static const std::vector<Scene> examples = [] {
        std::vector<Scene> all;
        for (const BuiltIn& example : builtIns("examples"))
            all.push_back(readScene(example.toml));
        return all;
    }();
    for (const Scene& example : examples)
        for (std::string Scene::*words : {&Scene::title, &Scene::description})
            if (scene.*words == example.*words)
                (scene.*words).clear();
}

bool curvesCross(const Curve& a, const Curve& b, const Box& box) {
    const std::vector<Path> paths{Path(a), Path(b)};
    if (paths[0].spans() == 0 || paths[1].spans() == 0)
        return false;
    const auto crossings = [&](const std::vector<Path>& some) {
        return Outline(some, 1e3 * box.longestSide()).crossings(box).size();
    };
    return crossings(paths) > crossings({paths[0]}) + crossings({paths[1]});
}

} // namespace

/// Both sides are psi times a smooth function over their beta. They vanish on the interface, with equal fluxes.
Scene withExactSolution(Scene scene) {
    if (Parameter* own = scene.parameter("psi")) { // it would hide the function
        std::string name = "psi0";
        while (scene.parameter(name) != nullptr)
            name += "0";
        substitute(scene, "psi", name);
        own->name = name;
    }
    const double frequency = 2 / boxOf(scene.domain).longestSide();
    const std::string phase = scene.domain.dimension == 3 ? "x + 2*y - z" : "x + 2*y";
    const std::string wave = roundedText(frequency, 2) == "1" ? phase : roundedText(frequency, 2) + "*(" + phase + ")";
    for (const Side side : bothSides)
        scene.sides[side] = {scene.sides[side].beta, "psi * cos(" + wave + ") / beta_" + nameOf(side), ""};
    return withoutUnusedData(std::move(scene));
}

Scene withoutExactSolution(Scene scene) {
    if (scene.hasExact() && scene.boundaryValue.empty())
        scene.boundaryValue.push_back('x');
    scene.sides[Minus].exact = scene.sides[Plus].exact = "";
    return scene;
}

Scene withoutUnusedData(Scene scene) {
    scene.sides[Minus].source = scene.sides[Plus].source = scene.boundaryValue = scene.valueJump = scene.fluxJump = "";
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
        scene.mesh = {MeshKind::Tetrahedra, std::min(scene.mesh.n, briskSize3d), scene.mesh.diagonal};
    } else {
        Scene flat = scene;
        for (const char* name : {"z", "nz"})
            substitute(flat, name, "0");
        if (flat != scene || domain.min[2] != domain.min[0] || domain.max[2] != domain.max[0])
            scene.parameters.push_back(
                {"z", roundedText((domain.min[2] + domain.max[2]) / 2), domain.min[2], domain.max[2]});
        domain.min[2] = domain.max[2] = 0;
        scene.mesh = {MeshKind::Triangles, std::max(scene.mesh.n, MeshChoice{}.n), scene.mesh.diagonal};
    }
    const auto isChosen = [&](const Method& method) { return method.name == scene.method.name; };
    if (std::any_of(methods().begin(), methods().end(), isChosen))
        scene.method = switchedTo(scene.method, scene.method.name, dimension);
    return scene;
}

Scene withLevelSet(Scene scene, const std::string& levelSet) {
    if (levelSet == scene.interface.levelSet)
        return scene;
    dropExampleWords(scene);
    scene.interface.levelSet = levelSet;
    scene.interface.curves.clear();
    return scene;
}

Scene withCurve(Scene scene, const Curve& curve) {
    dropExampleWords(scene);
    scene.interface.levelSet.clear();
    std::erase_if(scene.interface.curves,
                  [&](const Curve& other) { return curvesCross(other, curve, boxOf(scene.domain)); });
    scene.interface.curves.push_back(curve);
    return scene;
}

Curve ellipseCurve(const Point& centre, double radiusX, double radiusY) {
    const int count = std::max(radiusX, radiusY) > 1.5 * std::min(radiusX, radiusY) ? 16 : 12;
    Curve curve;
    for (int k = 0; k < count; ++k) {
        const double angle = 2 * std::numbers::pi * k / count;
        curve.points.push_back({centre.x() + radiusX * std::cos(angle), centre.y() + radiusY * std::sin(angle)});
    }
    return curve;
}

Scene withoutParameter(Scene scene, const std::string& name) {
    if (const Parameter* found = scene.parameter(name))
        substitute(scene, name, std::string(found->value));
    if (name == "z")
        substitute(scene, "nz", "0");
    std::erase_if(scene.parameters, [&](const Parameter& parameter) { return parameter.name == name; });
    return scene;
}

} // namespace ifelab
