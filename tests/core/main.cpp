#include "app/allocator.h"
#include "tests/support/suite.h"

#include <QCoreApplication>

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    ifelab::tuneAllocator();
    return ifelab::test::runSuites(QCoreApplication::arguments());
}
