// Formulas and scenes as they come from other programs.

#include "core/editing/edits.h"
#include "core/formula/program.h"
#include "core/problem/definitions.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

/// At (2, 3), in a scene with a = 5 and r0 = 7.
double pastedValue(const std::string& formula, const std::string& parameter = "a") {
    Scene scene;
    scene.interface.levelSet = formula;
    scene.parameters = {{parameter, "5", {}, {}}, {"r0", "7", {}, {}}};
    Definitions names(scene);
    return Program({names["phi"]})(std::array{Point(2, 3, 0)})(0, 0);
}

void verifyValues(const std::vector<std::pair<std::string, double>>& cases) {
    for (const auto& [formula, value] : cases) {
        double found = 0;
        const std::string text = formula;
        const QString complaint = refusal([&] { found = pastedValue(text); });
        QVERIFY2(std::abs(found - value) <= 1e-13 * std::abs(value),
                 qPrintable(QString("%1 is %2; %3").arg(text.c_str()).arg(found).arg(complaint)));
    }
}

double pastedArea(const std::string& toml) {
    return measuresOf(makeModel(readScene(toml)).geometry()).sides[Minus];
}

class Pasted : public QObject {
    Q_OBJECT
private slots:
    void programmingLanguages() {
        verifyValues({{"np.sqrt(x**2 + 4*y)", 4},
                      {"math.hypot(x, y, 6)", 7},
                      {"numpy.power(x, y) + np.square(y)", 17},
                      {"np.pi", pi},
                      {"lambda x, y: x - y", -1},
                      {"f = lambda x, y: a", 5},
                      {"@(x,y) x.^2 + 6./y + 0.5.*x;", 7},
                      {"g(x, y) = x*y", 6},
                      {"φ(x, y) = 𝑥² + 𝑦² − 1", 12},
                      {"x[0]*x[0] + x[1]", 7},
                      {"\"pow(x[0], 3)\"", 8},
                      {"np.arctan2(y, y)", pi / 4},
                      {"np.where(x > y, 1, 4) + if(x < y, 10, 20)", 14},
                      {"np.heaviside(x - 2, 0.25) + heaviside(0) + erf(40)", 1.75},
                      {"np.minimum(x, y) + np.clip(y, 0, 1)", 3},
                      {"hypot(x, 0) = 0.5", 1.5},
                      {"x(x + 3)", 10},
                      {"a(x) = 1", 9}});
    }

    void mathematica() {
        verifyValues({{"Sqrt[x^2 + 5] == 1", 2},
                      {"ArcTan[x, 0] + 1", 1},
                      {"ArcTan[0, y]", pi / 2},
                      {"Log[x, 8] + Log[E]", 4},
                      {"f[x_, y_] := x y", 6},
                      {"1.5*^-3", 0.0015},
                      {"If[x < y, Pi, 0]", pi},
                      {"Tan[\\[Theta]]", 1.5},
                      {"UnitStep[x - 2]", 1}});
    }

    void latex() {
        verifyValues({{R"(\frac{x^{2}}{4}+\frac{y^{2}}{3}=1)", 3},
                      {R"(\frac12x\cdot\sqrt{4})", 2},
                      {R"(\sqrt[3]{-4x})", -2},
                      {R"(\sin^{2}\theta+\cos^{2}\theta)", 1},
                      {R"(\cos 2\pi x + \sin\left(\frac{\pi}{2}\right)^{2})", 2},
                      {R"(\sin x\cos y)", std::sin(2) * std::cos(3)},
                      {R"(\left|x-y\right|+\left|1-\left|x\right|\right|)", 2},
                      {R"(ax^{2}+r_{0})", 27},
                      {R"(xe^{-y})", 2 * std::exp(-3)},
                      {R"(\tan^{-1}\left(1\right))", pi / 4},
                      {R"($\log_{2} 8 \le y + 1$)", -1},
                      {R"(\operatorname{abs}\left(-x\right)\,\max\left(x,y\right))", 6},
                      {R"(\phi(x,y)=\ln e^{x})", 2}});
    }

    void logicAndBars() {
        verifyValues({{"1*((x > 5) | (y > 5) | (x < 5))", 1},
                      {"1 + (x > 5 | y > 5 | x > 4)", 1},
                      {"2*((x < 5) & ~(y > 5))", 2},
                      {"2*(x < 5 and not y > 5)", 2},
                      {"2*(|x| > 5 | |y| > 1)", 2},
                      {"(x + 1)|y|(x - 1)", 9},
                      {"a | x | y", 30},
                      {"1*(x < 2|y|)", 1},
                      {"(x > 0)|y|", 3},
                      {"||x| - 5|", 3},
                      {"|x||y|", 6},
                      {"1*(x ~= y)", 1}});
    }

    void conditionsAreTheMinusSide() {
        verifyValues({{"x < y", -1},
                      {"x >= 7", 5},
                      {"x == y", -1},
                      {"x < 3 && y < 10", -1},
                      {"x < 3 or y < 10", -7},
                      {"not x < 3", 1}});
    }

    void oddRootsAreReal() {
        verifyValues(
            {{"(-4x)^(2/3)", 4}, {"(-4x)^(1/3)", -2}, {"(-4x)^(-1/3)", -0.5}, {R"((-4x)^{\frac{5}{3}})", -32}});
        QVERIFY(std::isnan(pastedValue("(-x)^(1/2)")) && std::isnan(pastedValue("(-x)^0.2")));
        VERIFY_NEAR(pastedArea("interface.level_set = 'x^(2/3) + y^(2/3) = 0.8^(2/3)'"), 3 * pi / 8 * 0.64, 1e-3);
    }

    void aScenesOwnNameWins() {
        for (const std::string name : {"t", "erf", "where", "np", "psi", "lambda", "not", "power", "if", "abs", "max"})
            QCOMPARE(pastedValue(name + "(x) + 1", name), 11.0);
        QCOMPARE(pastedValue(R"(\mathrm{max}\cdot x)", "max"), 10.0);
    }

    /// The parameter is 5, x is 2 and y is 3.
    void aParameterCapturesNoSignOrCommand() {
        QCOMPARE(pastedValue("abs*|x - y|", "abs"), 5.0);
        QCOMPARE(pastedValue(R"(\left|x - y\right| + \lvert -x\rvert + abs)", "abs"), 8.0);
        QCOMPARE(pastedValue(R"(\sqrt{2x} + √(3y) + sqrt)", "sqrt"), 10.0);
        QCOMPARE(pastedValue(R"(\sqrt[3]{4x} + cbrt)", "cbrt"), 7.0);
        QCOMPARE(pastedValue(R"(\lfloor y/x\rfloor + floor)", "floor"), 6.0);
        QCOMPARE(pastedValue(R"(\max(x, y) + max)", "max"), 8.0);
        QCOMPARE(pastedValue(R"(\log_{2}(4x) + Log)", "Log"), 8.0);
        QCOMPARE(pastedValue("np.sign(x) + Sign(y) + sign", "sign"), 7.0);
    }

    void theRestGetsAdviceThatFits() {
        for (const auto& mistake : std::vector<std::pair<std::string, const char*>>{
                 {"x(1)^2 + x(2)^2", "character 1: this could be a coordinate"},
                 {"2 + x[1]", "character 5: this could be a coordinate"},
                 {"x[[1]]", "coordinate"},
                 {"log(100, 10)", "log(x)/log(base)"},
                 {"atan(y, x)", "atan2"},
                 {"Piecewise((1, x < 2), (0, True))", "where(condition, a, b)"},
                 {"x if x > 0 else y", "where(condition, a, b)"},
                 {"lambda p, q: p", "Rename 'p'"},
                 {"f(x) = x^2", "write y ="},
                 {"(1, 2)", "no lists"},
                 {"x | y", "for 'or'"},
                 {"x % 2", "mod(a, b)"},
                 {"3!", "factorials"},
                 {R"(y + \int x)", R"(character 5: '\int' is not)"},
                 {R"(\log x)", "base 10 in Desmos"},
                 {R"(\sin x/2)", "where the argument ends"},
                 {R"(y=x\left\{x>0\right\})", "condition ? a : b"},
                 {R"(\frac{1})", "stops short"}})
            VERIFY_HAS(refusal([&] { pastedValue(mistake.first); }), mistake.second);
    }

    void aParameterIsReplacedInAnyNotation() {
        Scene scene;
        scene.parameters = {{"a", "5", {}, {}}, {"r0", "7", {}, {}}};
        scene.interface.levelSet = R"(\frac{ax}{r_{0}} + a)";
        scene = withoutParameter(withoutParameter(scene, "a"), "r0");
        VERIFY_NEAR(pastedValue(scene.interface.levelSet, "b"), 45.0 / 7, 1e-14);
    }

    void filesFromMailAndChat() {
        const std::string disc = "[interface]\nlevel_set = \"r - 0.4\"\n";
        for (const std::string& text :
             {"description = \"\"\"\nContents " + std::string(40, '.') + " 3\n```\n\"\"\"\n" + disc,
              "Here's the scene:\n\n```toml\n" + disc + "```\nIt's a disc.\n",
              std::string("[interface]\nlevel_set\u00A0=\u00A0“r − 0.4”"),
              std::string(
                  "[parameters]\nα = 0.4\n[domain]\nmin = [−1, −1]\n[minus]\nβ = 2\n[interface]\nlevel_set = ‘r - α’")})
            VERIFY_NEAR(pastedArea(text), 0.16 * pi, 1e-9);
        QCOMPARE(readScene("title = '“A” −\u00A0b'\n" + disc).title, "“A” −\u00A0b");
        std::string deep = "a = { b = \"\"\"\n\"\"\", ";
        while (deep.size() < 800'000)
            deep += "c.";
        VERIFY_HAS(refusal([&] { readScene(deep + "c = 1 }"); }), "line 2: the key has too many parts");
    }
};

const Registration<Pasted> pastedSuite("pasted");

} // namespace
} // namespace ifelab::test

#include "pasted.moc"
