#include "core/solution/edits.h"

#include "core/base/text.h"
#include "core/formula/tokens.h"
#include "core/geometry/outline.h"
#include "core/mesh/generate.h"
#include "core/methods/table.h"
#include "core/problem/definitions.h"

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
    const std::vector<std::string> names = parameterNames(scene);
    const std::u32string wanted = decodeUtf8(name);
    for (std::string* formula : formulas) {
        try {
            const std::vector<Token> tokens = tokenize(*formula, "", names);
            std::u32string letters = decodeUtf8(*formula);
            // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot read libstdc++'s views
            for (auto token = tokens.rbegin(); token != tokens.rend(); ++token)
                if (const std::size_t at = letters.find(wanted, token->position);
                    token->kind == Token::Kind::Name && token->text == name && at != std::u32string::npos)
                    letters.replace(at, wanted.size(), decodeUtf8("(" + value + ")"));
            *formula = encodeUtf8(letters);
        } catch (const Error&) {
        }
    }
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

/// Both sides are phi times a smooth function over their beta. They vanish on the interface, with equal fluxes.
Scene withExactSolution(Scene scene) {
    const double frequency = 2 / boxOf(scene.domain).longestSide();
    const std::string phase = scene.domain.dimension == 3 ? "x + 2*y - z" : "x + 2*y";
    const std::string wave = roundedText(frequency, 2) == "1" ? phase : roundedText(frequency, 2) + "*(" + phase + ")";
    for (const Side side : bothSides)
        scene.sides[side] = {scene.sides[side].beta, "phi * cos(" + wave + ") / beta_" + nameOf(side), ""};
    scene.boundaryValue = scene.valueJump = scene.fluxJump = "";
    return scene;
}

Scene withoutExactSolution(Scene scene) {
    if (scene.hasExact() && scene.boundaryValue.empty())
        scene.boundaryValue.push_back('x');
    scene.sides[Minus].exact = scene.sides[Plus].exact = "";
    return scene;
}

Scene withDimension(Scene scene, int dimension) {
    constexpr int briskSize3d = 8;
    Domain& domain = scene.domain;
    if (dimension == domain.dimension)
        return scene;
    domain.dimension = dimension;
    if (dimension == 3) {
        domain.min[2] = domain.min[0];
        domain.max[2] = domain.max[0];
        scene.mesh = {MeshKind::Tetrahedra, std::min(scene.mesh.n, briskSize3d), scene.mesh.diagonal};
    } else {
        substitute(scene, "z", roundedText((domain.min[2] + domain.max[2]) / 2));
        substitute(scene, "nz", "0");
        domain.min[2] = domain.max[2] = 0;
        scene.mesh = {MeshKind::Triangles, std::max(scene.mesh.n, MeshChoice{}.n), scene.mesh.diagonal};
    }
    const auto isChosen = [&](const Method& method) { return method.name == scene.method.name; };
    if (std::any_of(methods().begin(), methods().end(), isChosen))
        scene.method = switchedTo(scene.method, scene.method.name, dimension);
    return scene;
}

Scene withCurve(Scene scene, const Curve& curve) {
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
    const auto isIt = [&](const Parameter& parameter) { return parameter.name == name; };
    if (const auto found = std::find_if(scene.parameters.begin(), scene.parameters.end(), isIt);
        found != scene.parameters.end())
        substitute(scene, name, std::string(found->value));
    std::erase_if(scene.parameters, isIt);
    return scene;
}

std::string undefinedName(const Scene& scene, const std::string& formula, int position) {
    const std::vector<std::string> names = parameterNames(scene);
    try {
        for (const Token& token : tokenize(formula, "", names))
            if (token.kind == Token::Kind::Name && token.position == position && isFreeName(token.text) &&
                std::find(names.begin(), names.end(), token.text) == names.end())
                return token.text;
    } catch (const Error&) {
    }
    return {};
}

} // namespace ifelab
