// Uses all of the public header. It must go on compiling and passing, unchanged, in every later release.

#include <ifelab/ifelab.h>

#include <cmath>
#include <iostream>

int main() {
    const ifelab::Simulation disc = ifelab::Simulation::load("inclusion", {"method.degree=3"});
    const ifelab::Probe inside = disc.evaluate(-0.2, 0.1);
    bool good = inside.minus && std::abs(inside.value + 0.04) < 1e-5 && std::abs(inside.gradient[0] - 0.2) < 1e-3;
    good = good && !disc.errors() && disc.warnings().empty();

    const ifelab::Simulation line =
        ifelab::Simulation::fromText("[interface]\nlevel_set = 'x - 0.1'",
                                     {"plus.beta=5", "minus.exact=phi", "plus.exact=phi/5", "method.name=ppife-free"});
    good = good && line.unknowns() == 225 && line.errors()->l2 < 1e-12;
    try {
        ifelab::Simulation::load("inclusion", {"minus.beta=1 +"});
        good = false;
    } catch (const ifelab::Error& error) {
        good = good && error.kind() == ifelab::Error::Kind::BadInput && error.key() == "minus.beta" &&
               error.position() == 2;
    }
    std::cout << "ifelab " << ifelab::version() << (good ? " works\n" : " is wrong\n");
    return good ? 0 : 1;
}
