#pragma once

// Several Qt Test classes share one program, which links in a fraction of the time. CTest runs each by its name.

#include <QFile>
#include <QTest>

#include <cmath>
#include <functional>
#include <map>
#include <memory>

namespace ifelab::test {

using Suites = std::map<QString, std::function<std::unique_ptr<QObject>()>>;

inline Suites& suites() {
    static Suites all;
    return all;
}

/// Runs the suite named by the first argument, or else all, and hands the other arguments to Qt Test.
inline int runSuites(QStringList arguments) {
    const QString chosen = arguments.size() > 1 && !arguments[1].startsWith('-') ? arguments.takeAt(1) : QString();
    if (!chosen.isEmpty() && !suites().contains(chosen))
        qFatal("There is no suite named %s", qPrintable(chosen));
    int failures = 0;
    for (const auto& [name, make] : suites())
        if (chosen.isEmpty() || chosen == name)
            failures += QTest::qExec(make().get(), arguments);
    return failures > 0 ? 1 : 0;
}

template <class Suite>
struct Registration {
    explicit Registration(const char* name) noexcept {
        suites()[name] = [] { return std::make_unique<Suite>(); };
    }
};

inline QString contentsOf(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? QString(file.readAll()) : QString();
}

inline QByteArray mismatch(const char* expression, double actual, const char* relation, double expected) {
    return QString("%1 is %2, expected %3 %4")
        .arg(expression)
        .arg(actual, 0, 'g', 15)
        .arg(relation)
        .arg(expected, 0, 'g', 15)
        .toUtf8();
}

} // namespace ifelab::test

#define VERIFY_RELATION(actual, holds, relation, expected)                                                             \
    do {                                                                                                               \
        const double actualValue = (actual);                                                                           \
        const double expectedValue = (expected);                                                                       \
        QVERIFY2(holds, ifelab::test::mismatch(#actual, actualValue, relation, expectedValue).constData());            \
    } while (false)

#define VERIFY_NEAR(actual, expected, tolerance)                                                                       \
    VERIFY_RELATION(actual, std::abs(actualValue - expectedValue) <= (tolerance), "near", expected)
#define VERIFY_BELOW(actual, bound) VERIFY_RELATION(actual, actualValue < expectedValue, "below", bound)
#define VERIFY_ABOVE(actual, bound) VERIFY_RELATION(actual, actualValue > expectedValue, "above", bound)
#define VERIFY_HAS(text, part) QVERIFY2(QString(text).contains(part), qPrintable(text))
