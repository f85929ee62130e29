#include "core/formula/parse.h"
#include "core/formula/program.h"
#include "tests/support/scenes.h"

#include <clocale>
#include <random>

namespace ifelab::test {
namespace {

Expression parsed(Graph& graph, const std::string& formula) {
    const Scope scope{{"x", "y"}, [&](const std::string& name) { return graph.input(name == "x" ? 0 : 1); }, {}, true};
    return parseFormula(graph, formula, "key", scope);
}

double valueAt(Expression expression, double x, double y) {
    double value = 0;
    Program({expression}).evaluate({x, y, 0}, std::span(&value, 1));
    return value;
}

const std::vector<std::string> everyOperation{"sin(3x)*cos(y) + tan(x/2)",
                                              "exp(x*y) - log(2 + x) + sqrt(3 + y)",
                                              "asin(x/2) + acos(y/3) + atan(x - y)",
                                              "sinh(x) + cosh(x*y) - tanh(2y)",
                                              "asinh(x) + acosh(3 + y) + atanh(x/3) + erf(x*y)",
                                              "erfc(3x) + log10(2 + x) + log2(3 + x*y) + Log[3 + y, 2 + x]",
                                              "atan(y/x) + (x - 1)^(2/3) + (y - 2)^(1/3)",
                                              "(2 + x)^y + (2 + y)^1.7 + cbrt(3 + x)",
                                              "atan2(y, x + 3)/(2 + x^2)",
                                              "sin(5*atan2(y, x))*(x^2 + y^2)",
                                              "min(x, y^2) + max(x*y, 0.1) + abs(x - y)",
                                              "x < y ? x^3 : y^-2 * 0 + x*y"};

class Formulas : public QObject {
    Q_OBJECT
private slots:
    /// A batch finds each from the one before, by a division.
    void theDerivativesOfAPowerHoldDownToZero() {
        Graph graph;
        const Expression power = parsed(graph, "x^1.7");
        const std::vector<Point> points{{0, 0, 0}, {1e-250, 0, 0}, {0.3, 0, 0}, {1e250, 0, 0}, {-1, 0, 0}};
        const Matrix found = Program({power, power.derivative(0), power.derivative(0).derivative(0)})(points);
        QVERIFY(found(0, 0) == 0 && found(0, 1) == 0 && found(0, 2) == infinity);
        for (const Id i : {1, 2, 3}) {
            VERIFY_NEAR(found(i, 1) / (1.7 * std::pow(points[i].x(), 0.7)), 1, 1e-12);
            VERIFY_NEAR(found(i, 2) / (1.19 * std::pow(points[i].x(), -0.3)), 1, 1e-12);
        }
        QVERIFY(found.row(4).array().isNaN().all());
    }

    void readsAsPeopleType() {
        const std::vector<std::pair<std::string, double>> atTwoAndThree{{"2x", 4},
                                                                        {"3(x+1)", 9},
                                                                        {"x**2", 4},
                                                                        {"x² + y³", 31},
                                                                        {"x⁻¹", 0.5},
                                                                        {"2πx", 4 * pi},
                                                                        {"y − x × 2", -1},
                                                                        {"-x^2", -4},
                                                                        {"2^2^3", 256},
                                                                        {"2^-x", 0.25},
                                                                        {"x - -y", 5},
                                                                        {"--x", 2},
                                                                        {"+x", 2},
                                                                        {"4xy", 24},
                                                                        {"(x)(y)", 6},
                                                                        {"x y", 6},
                                                                        {"2e3", 2000},
                                                                        {"2e", 2 * std::numbers::e},
                                                                        {".5x", 1},
                                                                        {"|x - y|", 1},
                                                                        {"√4 x", 4},
                                                                        {"[x + 1]/{y}", 1},
                                                                        {"Sin(PI/2)", 1},
                                                                        {"ln(e) + log(e) + log10(100)", 4},
                                                                        {"x^2 + y^2 = 4", 9},
                                                                        {"phi = x", 2},
                                                                        {"x < y && y ≤ 3 ? 1 : 2", 1},
                                                                        {"x > y ? 1 : x == 2 ? 5 : 7", 5},
                                                                        {"max(1, x, y)", 3},
                                                                        {"mod(7, y)", 1},
                                                                        {"x.^2", 4}};
        for (const auto& [formula, value] : atTwoAndThree) {
            Graph graph;
            QVERIFY2(std::abs(valueAt(parsed(graph, formula), 2, 3) - value) < 1e-14 * std::abs(value),
                     formula.c_str());
        }
    }

    void knowsPiToTheLastDigit() { QVERIFY(parseConstant("pi", "") == pi); }

    void namesThePlaceAndARemedy() {
        const std::vector<std::pair<std::string, const char*>> mistakes{
            {"x - 0,5", "character 6: this comma separates nothing. Write decimals with a point"},
            {"x^2 +", "character 5: the formula stops short"},
            {"(x + y", "character 1: this bracket is never closed"},
            {"x + y)", "character 6: this bracket closes nothing"},
            {"π + sqr(x)", "character 5: unknown name 'sqr'. Make it a parameter, or did you mean 'sqrt'?"},
            {"sin x", "character 1: a function needs brackets"},
            {"x * / y", "character 5: '/' cannot stand here"},
            {"0 < x < 1", "character 7: comparisons cannot be chained"},
            {"x ? 1", "condition ? a : b"},
            {"atan2(x)", "needs two arguments"},
            {"1 2", "character 3: an operator is missing"},
            {"x = 1 = 2", "character 7: '=' has no meaning"},
            {"1e999", "is not a number"},

            {" ", "empty"},
            {std::string(101, '(') + "x" + std::string(101, ')'), "100 deep"},
            {std::string(5000, 'x'), "the limit is 4,000"}};
        for (const auto& mistake : mistakes) {
            Graph graph;
            VERIFY_HAS(refusal([&] { parsed(graph, mistake.first); }), mistake.second);
        }
    }

    void ignoresALocaleWithDecimalCommas() {
        struct Commas : std::numpunct<char> {
            char do_decimal_point() const override { return ','; }
        };
        const std::locale usual = std::locale::global(std::locale(std::locale::classic(), new Commas));
        const Scene scene = readScene(writeScene(sceneOf("inclusion", "minus.beta=2.5")));
        const double value = parseConstant("1.5 + max(1,2)", "");
        std::locale::global(usual);
        QCOMPARE(scene.sides[Minus].beta, "2.5");
        QCOMPARE(value, 3.5);
    }

    void derivativesMatchDifferences() {
        constexpr double step = 1e-6;
        for (const std::string& formula : everyOperation) {
            Graph graph;
            const Expression f = parsed(graph, formula);
            for (const Expression g : {f, f.derivative(1)}) {
                VERIFY_NEAR(valueAt(g.derivative(0), 0.3, 0.7),
                            (valueAt(g, 0.3 + step, 0.7) - valueAt(g, 0.3 - step, 0.7)) / (2 * step), 1e-7);
                VERIFY_NEAR(valueAt(g.derivative(1), 0.3, 0.7),
                            (valueAt(g, 0.3, 0.7 + step) - valueAt(g, 0.3, 0.7 - step)) / (2 * step), 1e-7);
            }
        }
    }

    void powersOfTheRadiusAreSmoothAtTheOrigin() {
        for (const auto& [power, curvature] : {std::pair{"2", 2.0}, {"3", 0.0}, {"2.5", 0.0}}) {
            Graph graph;
            const Expression slope = parsed(graph, std::string("sqrt(x^2 + y^2)^") + power).derivative(0);
            VERIFY_NEAR(valueAt(slope, 0, 0), 0, 0);
            VERIFY_NEAR(valueAt(slope.derivative(0), 0, 0), curvature, 0);
        }
    }

    void boundsHoldEveryValueAndBatchesAgree() {
        std::mt19937 random(1);
        std::uniform_real_distribution<double> uniform(-1, 1);
        for (const std::string& formula : everyOperation) {
            Graph graph;
            const Expression f = parsed(graph, formula);
            const Program program({f});
            for (int trial = 0; trial < 100; ++trial) {
                const Point corner(uniform(random), uniform(random), 0);
                std::vector<Point> points;
                while (points.size() < 70)
                    points.emplace_back(corner + 0.1 * Point(uniform(random), uniform(random), 0));
                Interval range;
                program.enclose(Box::around(points), std::span(&range, 1));
                const Matrix values = program(points);
                QVERIFY2(values.minCoeff() >= range.low - 1e-12 && values.maxCoeff() <= range.high + 1e-12,
                         formula.c_str());
                VERIFY_NEAR(values(69, 0), valueAt(f, points[69].x(), points[69].y()), 1e-13);
            }
        }
    }

    void anExactSolutionGivesTheData() {
        const Problem problem(sceneOf("flux-jump"));
        const Point normal(0.6, 0.8, 0);
        VERIFY_NEAR(problem.materials[Minus].source().at({0.1, 0.2, 0}), -8, 1e-13);
        VERIFY_NEAR(problem.contact.valueJump.at(0.5 * normal, normal), 0, 1e-15);
        VERIFY_NEAR(problem.contact.fluxJump.at(0.5 * normal, normal), 0.75, 1e-14);
    }
};

const Registration<Formulas> formulasSuite("formulas");

} // namespace
} // namespace ifelab::test

#include "formulas.moc"
