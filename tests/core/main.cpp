#include "core/base/process.h"
#include "tests/support/suite.h"

#include <QCoreApplication>

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    ifelab::tuneProcess();
    return ifelab::test::runSuites(QCoreApplication::arguments());
}
