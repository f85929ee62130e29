// A formula has the value that its author's language gives it, or is refused with advice.

#include "core/formula/program.h"
#include "core/problem/definitions.h"
#include "tests/support/scenes.h"

#include <QRegularExpression>

#include <random>

namespace ifelab::test {
namespace {

constexpr double sampleX = 0.7;
constexpr double sampleY = 0.4;
constexpr double sampleA = 1.3;

/// At (sampleX, sampleY), in a scene with time and the parameters a and g.
double notationValue(const std::string& formula) {
    Scene scene;
    scene.time = TimeSpan{1};
    scene.parameters = {{"a", exactText(sampleA), {}, {}}, {"g", "10", {}, {}}};
    Definitions names(scene);
    return Program({atTime(names.parse(formula, "key", false), 2)})(std::array{Point(sampleX, sampleY, 0)})(0, 0);
}

/// Empty if the formula has the value. Otherwise it tells what happened.
QString misreading(const std::string& formula, double value, double tolerance) {
    double found = std::nan("");
    const QString complaint = refusal([&] { found = notationValue(formula); });
    if (std::abs(found - value) <= tolerance)
        return {};
    return QString("%1 is %2 and not %3; %4")
        .arg(formula.c_str())
        .arg(found, 0, 'g', 17)
        .arg(value, 0, 'g', 17)
        .arg(complaint);
}

void verifyMeanings(const std::vector<std::pair<std::string, double>>& cases) {
    for (const auto& [formula, value] : cases)
        QCOMPARE(misreading(formula, value, 1e-14 * std::abs(value)), QString());
}

void verifyRefusals(const std::vector<std::string>& formulas, const char* advice) {
    for (const std::string& formula : formulas)
        VERIFY_HAS(QString::fromStdString(formula) + ": " + refusal([&] { notationValue(formula); }), advice);
}

enum class Notation { Plain, Latex, Python, Matlab, Mathematica, Fenics };

/// How tightly an expression holds together, from the loosest.
enum class Binding { Sum, Product, Negative, Power, Atom };

/// A random expression, written in one notation, with the value that the standard library gives it.
struct Printed {
    std::string text;
    double value = 0;
    Binding binding = Binding::Atom;
};

/// Builds expressions from the leaves up. It writes only the brackets that the notation needs, and random spacing.
class ExpressionWriter {
public:
    /// A careless writer also leaves out brackets in ways that a reader may refuse, but must not misread.
    ExpressionWriter(Notation notation, bool isCareless) : notation_(notation), isCareless_(isCareless) {}

    Printed formula() {
        Printed body = expression(4);
        body.text = (is(Notation::Python)        ? "lambda x, y: "
                     : is(Notation::Matlab)      ? "@(x,y) "
                     : is(Notation::Mathematica) ? "f[x_, y_] := "
                     : is(Notation::Latex)       ? "\\displaystyle "
                     : is(Notation::Fenics)      ? "0.0*x[0] + "
                                                 : "") +
                    body.text;
        return body;
    }

private:
    bool is(Notation notation) const { return notation_ == notation; }
    int below(int count) { return static_cast<int>(random_() % count); }
    std::string oneOf(const std::vector<std::string>& choices) { return choices[below(countOf(choices))]; }

    /// Joins the parts with any spacing that the notation allows.
    std::string spaced(const std::vector<std::string>& parts) {
        std::string text;
        for (const std::string& part : parts) {
            if (!text.empty())
                text += is(Notation::Latex) ? oneOf({"", "", " ", "\\,", "\\!", "\\; ", "~", "\n"})
                                            : oneOf({"", "", " ", "  "});
            text += part;
        }
        return text;
    }

    std::string bracketed(const std::string& text) {
        const std::vector<std::pair<const char*, const char*>> pairs{{"(", ")"},
                                                                     {"\\left(", "\\right)"},
                                                                     {"\\left [", "\\right ]"},
                                                                     {"\\bigl(", "\\bigr)"},
                                                                     {"\\left\\{", "\\right\\}"}};
        const auto [open, close] = pairs[is(Notation::Latex) ? below(countOf(pairs)) : 0];
        return spaced({open, text, close});
    }
    std::string braced(const Printed& part) { return spaced({"{", part.text, "}"}); }
    std::string atLeast(Binding needed, const Printed& part) {
        return part.binding >= needed ? part.text : bracketed(part.text);
    }

    /// It is tame, so that rounding cannot grow to the size of a misreading.
    Printed expression(int depth) {
        for (;;) {
            Printed made = depth == 0 ? leaf() : operation(expression(depth - 1), depth);
            if (std::abs(made.value) > 0.01 && std::abs(made.value) < 30)
                return made;
        }
    }

    Printed leaf() {
        const int kind = below(7);
        if (kind < 2)
            return {is(Notation::Fenics) ? (kind == 0 ? "x[0]" : "x[1]") : (kind == 0 ? "x" : "y"),
                    kind == 0 ? sampleX : sampleY};
        if (kind == 2)
            return {"a", sampleA};
        if (kind == 3)
            return {is(Notation::Latex)         ? "\\pi "
                    : is(Notation::Python)      ? "np.pi"
                    : is(Notation::Mathematica) ? "Pi"
                                                : "pi",
                    pi};
        const double number = (1 + below(24)) / 2.0;
        return {is(Notation::Fenics) ? fixedText(number, 1) : exactText(number), number};
    }

    Printed operation(const Printed& left, int depth) {
        const int kind = below(9);
        if (kind == 0)
            return {spaced({"-", atLeast(Binding::Negative, left)}), -left.value,
                    is(Notation::Latex) ? Binding::Product : Binding::Negative};
        if (kind < 3)
            return call(left);
        const Printed right = expression(below(depth));
        if (kind == 3)
            return {spaced({left.text, "+", atLeast(Binding::Product, right)}), left.value + right.value, Binding::Sum};
        if (kind == 4)
            return {spaced({left.text, "-", atLeast(Binding::Product, right)}), left.value - right.value, Binding::Sum};
        return kind == 5                     ? quotient(left, right)
               : kind == 6 && left.value > 0 ? power(left, right)
                                             : product(left, right);
    }

    Printed product(const Printed& left, const Printed& right) {
        const std::string first = atLeast(Binding::Product, left);
        const std::string second = atLeast(Binding::Negative, right);
        const bool isJuxtaposed = (is(Notation::Latex) || is(Notation::Plain) || is(Notation::Mathematica)) &&
                                  right.binding > Binding::Negative && std::isdigit(second[0]) == 0 &&
                                  !(second.starts_with("\\frac") && std::isdigit(first.back()) != 0) && below(2) == 0;
        const std::string sign = isJuxtaposed           ? " "
                                 : is(Notation::Latex)  ? oneOf({"\\cdot ", "\\times "})
                                 : is(Notation::Matlab) ? oneOf({"*", ".*"})
                                                        : "*";
        return {spaced({first, sign, second}), left.value * right.value, Binding::Product};
    }

    Printed quotient(const Printed& left, const Printed& right) {
        if (is(Notation::Latex))
            return {spaced({"\\frac", braced(left), braced(right)}), left.value / right.value, Binding::Power};
        return {spaced({atLeast(Binding::Product, left), is(Notation::Matlab) ? "./" : "/",
                        atLeast(Binding::Negative, right)}),
                left.value / right.value, Binding::Product};
    }

    Printed power(const Printed& base, const Printed& exponent) {
        const double value = std::pow(base.value, exponent.value);
        if (is(Notation::Fenics))
            return {spaced({"pow", "(", base.text, ",", exponent.text, ")"}), value};
        if (is(Notation::Latex))
            return {spaced({atLeast(Binding::Atom, base), "^", braced(exponent)}), value, Binding::Power};
        if (is(Notation::Matlab)) // whose powers group from the left
            return {spaced({atLeast(isCareless_ ? Binding::Power : Binding::Atom, base), ".^",
                            atLeast(Binding::Atom, exponent)}),
                    value, Binding::Power};
        return {spaced({atLeast(Binding::Atom, base), is(Notation::Python) ? "**" : "^",
                        atLeast(Binding::Negative, exponent)}),
                value, Binding::Power};
    }

    Printed call(const Printed& argument) {
        struct Named {
            std::string plain, latex, mathematica;
            double value;
        };
        const double v = argument.value;
        const std::vector<Named> all{{"sin", "\\sin ", "Sin", std::sin(v)},
                                     {"cos", "\\cos ", "Cos", std::cos(v)},
                                     {"exp", "\\exp ", "Exp", std::exp(v)},
                                     {"log", "\\ln ", "Log", std::log(v)},
                                     {"log10", "\\log_{10}", "Log10", std::log10(v)},
                                     {"atan", "\\tan^{ -1 }", "ArcTan", std::atan(v)},
                                     {"erfc", "\\operatorname{erfc}", "Erfc", std::erfc(v)},
                                     {"sqrt", "", "Sqrt", std::sqrt(v)},
                                     {"abs", "", "Abs", std::abs(v)}};
        const Named& f = all[below(countOf(all))];
        if (is(Notation::Mathematica))
            return {spaced({f.mathematica, "[", argument.text, "]"}), f.value};
        if (!is(Notation::Latex))
            return {spaced({(is(Notation::Python) ? "np." : "") + f.plain, bracketed(argument.text)}), f.value};
        if (f.plain == "sqrt")
            return {spaced({"\\sqrt", braced(argument)}), f.value, Binding::Power};
        if (const std::string bar = oneOf({"|", "\\|", "\\vert "}); f.plain == "abs")
            return {spaced({"\\left" + bar, argument.text, "\\right" + bar}), f.value};
        if (isCareless_ && argument.binding >= Binding::Product && std::isalnum(argument.text[0]) != 0 &&
            argument.text.find_first_of("([") != std::string::npos &&
            !hasFunction(argument.text)) // as in \sin 2\pi(x + y), which ends with its term
            return {spaced({f.latex, argument.text}), f.value, Binding::Sum};
        return {spaced({f.latex, bracketed(argument.text)}), f.value, Binding::Power};
    }

    static bool hasFunction(const std::string& latex) {
        return QString::fromStdString(latex).contains(QRegularExpression("sin|cos|exp|ln|log|tan|erfc"));
    }

    Notation notation_;
    bool isCareless_;
    std::mt19937 random_{1};
};

class Notations : public QObject {
    Q_OBJECT
private slots:
    void randomExpressionsKeepTheirValues() {
        for (const Notation notation : {Notation::Plain, Notation::Latex, Notation::Python, Notation::Matlab,
                                        Notation::Mathematica, Notation::Fenics}) {
            ExpressionWriter writer(notation, false);
            for (int trial = 0; trial < 1000; ++trial) {
                const Printed printed = writer.formula();
                QCOMPARE(misreading(printed.text, printed.value, 1e-9), QString());
            }
        }
    }

    void carelessExpressionsAreNeverMisread() {
        for (const Notation notation : {Notation::Latex, Notation::Matlab}) {
            ExpressionWriter writer(notation, true);
            int refused = 0;
            for (int trial = 0; trial < 1000; ++trial) {
                const Printed printed = writer.formula();
                const QString complaint = misreading(printed.text, printed.value, 1e-9);
                QVERIFY2(!complaint.contains("nothing was refused"), qPrintable(complaint));
                refused += complaint.isEmpty() ? 0 : 1;
            }
            QVERIFY(refused > 0 && refused < 200);
        }
    }

    void functionsKeepTheirDigits() {
        verifyMeanings({{"erfc(6)", std::erfc(6)},
                        {"erfc(20x)", std::erfc(14)},
                        {"floor(log10(1000))", 3},
                        {"ceil(log10(0.001))", -3},
                        {"floor(log2(2^29))", 29},
                        {"Floor[Log[3, 243]]", 5},
                        {R"(\lfloor\log_{10}1000\rfloor)", 3},
                        {R"(\lfloor\sqrt[3]{1000}\rfloor)", 10},
                        {"round(0.49999999999999994)", 0},
                        {"round(2^52 + 1) - 2^52", 1}});
    }

    void halvesAreRoundedAsTheLanguageDoes() {
        verifyMeanings({{"np.round(2.5)", 2},
                        {"np.round(3.5)", 4},
                        {"lambda x: round(-1.5)", -2},
                        {"Round[2.5]", 2},
                        {"np.round(2.6)", 3},
                        {"@(x) round(2.5)", 3},
                        {"@(x) round(-2.5)", -3},
                        {"@(x) round(-0.5)", -1},
                        {"std::round(-2.5)", -3},
                        {"round(2.5)", 3},
                        {"round(-2.5)", -2}});
    }

    void operatorsMeanWhatTheLanguageMeans() {
        verifyMeanings({{"2**3**2", 512},
                        {"@(x) (2.^3).^2", 64},
                        {"1/2x", sampleX / 2},
                        {"Abs[x]/2y", sampleX / 2 * sampleY},
                        {"1.0/2*x[0]", sampleX / 2},
                        {"√4 x", 2 * sampleX},
                        {"HeavisideTheta[x, -y]", 0},
                        {"UnitStep[x, 0]", 1},
                        {"conditional(And(lt(y, 0.5), Not(ge(x, 1))), 2, 3)", 2},
                        {"max_value(x, y) + ne(x, y)", sampleX + 1}});
        verifyRefusals({"2.^3.^2", "@(x) 2^-x^2", "x²^3", "x^{2}^{3}"}, "(a^b)^c or a^(b^c)");
        verifyRefusals({"exp(-x^2/4t)", "1/xy", "pi/2(x + 1)", R"(1/2\pi)", R"(e^{-x^2/4 t})"}, "a/(b*c) or (a/b)*c");
        verifyRefusals({"1/2*x[0]", "std::pow(x, 1/3)"}, "Write 1.0/2");
        verifyRefusals({"(x > 0)^(y > 0)", "lambda x: 10^3"}, "exclusive or");
        verifyRefusals({"x > 0 and 2 or 3", "2 & 1"}, "joins two conditions");
        verifyRefusals({"not(x > 0)*2"}, "how far this 'not' reaches");
        verifyRefusals({"√2x", "√xy"}, "where the root ends");
        verifyRefusals({"x // 2"}, "floor(a/b)");
        verifyRefusals({"np.max(x, 0)"}, "np.maximum");
        verifyRefusals({"max(x)", "max([x y])"}, "two or more");
        verifyRefusals({"@(x,y) [x -y]"}, "make a list");
        verifyRefusals({"@(t) square(t)"}, "square wave");
        verifyRefusals({"scipy.g", "math.gamma(x)"}, "formulas do not have");
        verifyRefusals({"Sin[x] + 2E-1", R"(\frac{x}{2e+1})"}, "Euler's number");
    }

    void latexIsReadWhereItHasOneMeaning() {
        const double x = sampleX;
        const double y = sampleY;
        verifyMeanings({{R"(\left\|y-x\right\| + \lVert y-x \rVert + \|y-x\|)", 3 * (x - y)},
                        {R"(\sqrt [3]{-8})", -2},
                        {R"(\tan^{ - 1}(y))", std::atan(y)},
                        {R"(\sin\left (x\right )y)", std::sin(x) * y},
                        {R"(\sin\bigl(x\bigr)y)", std::sin(x) * y},
                        {R"(\sin 2\pi x\,\cos y)", std::sin(2 * pi * x) * std::cos(y)},
                        {R"(\sin x\cdot\cos y)", std::sin(x) * std::cos(y)},
                        {R"(\sin\frac{\pi}{2}x^2)", std::sin(pi / 2 * x * x)},
                        {R"(|\sin x|y + \ln|y|)", std::sin(x) * y + std::log(y)},
                        {R"(\exp\left\{-y\right\}\sqrt{4})", 2 * std::exp(-y)},
                        {R"(\sin{\left(x \right)} e^{y})", std::sin(x) * std::exp(y)},
                        {R"(\left|{y - x}\right|)", x - y},
                        {R"(2\cdot~(x))", 2 * x},
                        {R"(\frac12gt^2)", 20},
                        {R"(\max\{x,y\})", x},
                        {R"(2\frac{x}{2})", x}});
        verifyRefusals({R"(\sin 2\pi(x+0.25))", R"(\sin\frac{\pi}{2}\left(x+y\right))", R"(\sin\pi y\,e^{-x})",
                        R"(\sin\pi ye^{-x})", R"(\sin x\;y)", R"(\cos 2\cdot x)", R"(\sin\pi|x|)", R"(\sin{\pi}x)",
                        R"(\sin{x}^2)", R"(\sin a\mathrm{t})", R"(\ln\sin x\cos y)", R"(\sin\pi\lvert x\rvert)"},
                       "where the argument ends");
        verifyRefusals({R"(\pi x^10)", R"(\log_10 x)", R"(\sqrt25)", R"(\pi e^-2x)", "$x^0.5$"}, "only one character");
        verifyRefusals({R"(\sin^{-2}x)", R"(\sin^{(2)}x)", R"(\ln^{-1}x)"}, "a power, an inverse or a derivative");
        verifyRefusals({R"(2\frac{1}{2})", R"(2\,\tfrac12)"}, "Put in a + or a \\cdot");
        verifyRefusals({R"(\pi{x+y})", R"({x+y}^{2})", R"(1\mathrm{e}{-3})"}, "does not print these braces");
        verifyRefusals({R"(\left\lfloor x\right\rceil)", R"(\left.x\right|)"}, "does not match");
        verifyRefusals({R"(\left\langle x\right\rangle)"}, "is not a bracket");
        verifyRefusals({R"(x\left\{x\le0\right\})", R"(x\{x\lt 1\})"}, "conditions in braces");
        verifyRefusals({R"(\frac{d}{dx}x^2)"}, "derivatives");
    }

    void capitalsCount() {
        verifyMeanings({{"X + Y + Pi + PI + E", sampleX + sampleY + 2 * pi + std::numbers::e},
                        {"SQRT(4)", 2},
                        {R"(\[Pi] x^10)", pi * std::pow(sampleX, 10)}});
        for (const std::string name : {"T", "A", "R", "Phi", "Theta", "Beta_minus"})
            verifyRefusals({"2*" + name}, ("unknown name '" + name + "'").c_str());
        verifyRefusals({R"(\Pi x)", R"(\Theta x)", "p_{i}"}, "unknown name");
    }

    void theAdviceOnANameFits() {
        VERIFY_HAS(refusalOf("inclusion", "minus.beta=1 + 0.01*u"), "cannot depend on the solution");
        verifyRefusals({"2*A"}, "Capitals count, so it is not 'a'");
        verifyRefusals({"2*thta"}, "did you mean 'theta'?");
        verifyRefusals({"sind(30)"}, "Write sin(x*pi/180)");
        verifyRefusals({"besselj(x)"}, "No function has this name");
        for (const std::string name : {"k", "r1", "tau", "radius", "Le"})
            QVERIFY(refusal([&] { notationValue("2*" + name); }).endsWith("'. Make it a parameter."));
        for (const char* setting : {R"(domain.max=["2*r0", 1])", "time.end=r0", "mesh.n=r0", "method.lambda=r0"})
            VERIFY_HAS(refusalOf("inclusion", setting),
                       "takes a number, such as 0.5 or pi/4, and cannot use parameters");
    }

    /// The window opens such a scene, and marks the field that the error names.
    void aSceneWithARefusedFormulaIsReadWhole() {
        const std::string formula = R"(\sin 2\pi(x+0.25))";
        const Scene scene = sceneFromText("interface.level_set = 'x'\nplus.beta = 3\nminus.source = '" + formula + "'");
        QCOMPARE(scene.sides[Minus].source, formula);
        QCOMPARE(scene.sides[Plus].beta, "3");
        VERIFY_HAS(refusal([&] { solve(scene); }), "2: minus.source");
    }
};

const Registration<Notations> notationSuite("notation");

} // namespace
} // namespace ifelab::test

#include "notation.moc"
