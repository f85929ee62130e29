#pragma once

// Short ways to pose, solve and measure a problem.

#include "core/analysis/errors.h"
#include "core/base/text.h"
#include "tests/support/load_scene.h"
#include "tests/support/suite.h"

#include <numbers>

namespace ifelab::test {

using std::numbers::pi;

/// An example with settings, separated by semicolons.
inline Scene sceneOf(const std::string& example, const std::string& settings = {}) {
    return loadScene(example, parseSettings(split(settings, ';')));
}

/// A scene that has only these settings.
inline Scene typedScene(const std::string& settings) {
    return sceneFromText("", parseSettings(split(settings, ';')));
}

inline const std::string closedWalls =
    ";boundary.left.flux=0;boundary.right.flux=0;boundary.bottom.flux=0;boundary.top.flux=0";

inline std::string by(const std::string& method, int degree, int n) {
    return "method.name=" + method + ";method.degree=" + std::to_string(degree) + ";mesh.n=" + std::to_string(n);
}

/// Another interface, with a solution in which BETA stands for each side's own.
inline std::string shaped(const std::string& levelSet, const QString& exact = "phi / BETA") {
    return ";interface.level_set=\"" + levelSet +
           "\";minus.exact=" + QString(exact).replace("BETA", "beta_minus").toStdString() +
           ";plus.exact=" + QString(exact).replace("BETA", "beta_plus").toStdString();
}

inline std::shared_ptr<const Solution> spaceOf(const std::string& example, const std::string& settings) {
    return std::make_shared<const Solution>(withoutSolving(makeModel(sceneOf(example, settings))));
}

inline ErrorNorms errorsOf(const Solution& solution) {
    return measureErrors(solution, exactSolutionOf(solution.model.setup.problem)).norms;
}

inline ErrorNorms errorsOf(const Scene& scene) {
    return errorsOf(solve(scene));
}

inline bool warns(const std::vector<Notice>& warnings, const std::string& code) {
    return std::any_of(warnings.begin(), warnings.end(), [&](const Warning& warning) { return warning.code == code; });
}

/// The message of the Error that `action` throws, after "2: " for bad input or "3: " for the unsolvable.
template <class Action>
QString refusal(const Action& action) {
    try {
        action();
    } catch (const Error& error) {
        return (error.kind() == Error::Kind::BadInput ? "2: " : "3: ") + QString::fromUtf8(error.what());
    }
    return "nothing was refused";
}

inline QString refusalOf(const std::string& example, const std::string& settings) {
    return refusal([&] { errorsOf(sceneOf(example, settings)); });
}

/// Rows for the methods that reproduce piecewise linear solutions.
inline void addConsistentMethods() {
    QTest::addColumn<QString>("method");
    QTest::addColumn<int>("degree");
    for (const auto& [method, degree] : {std::pair{"ppife", 1},
                                         {"ppife-free", 1},
                                         {"bilinear", 1},
                                         {"crouzeix-raviart", 1},
                                         {"fitted", 1},
                                         {"frenet", 1},
                                         {"frenet", 3},
                                         {"cauchy", 1},
                                         {"cauchy", 3},
                                         {"least-squares", 2},
                                         {"patch-dg", 2},
                                         {"cutfem", 2},
                                         {"cut-dg", 2}})
        QTest::addRow("%s %d", method, degree) << method << degree;
}

/// The settings for the present such row.
inline std::string fetchedMethod(int n) {
    QFETCH(QString, method);
    QFETCH(int, degree);
    return by(method.toStdString(), degree, n);
}

} // namespace ifelab::test
