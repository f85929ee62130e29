// The library must leave its host's OpenBLAS and OpenMP settings as it found them.

#include <ifelab/ifelab.h>

#include <dlfcn.h>

#include <iostream>

namespace {

template <class Function>
Function* linked(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

} // namespace

int main() {
    linked<void(int)>("openblas_set_num_threads")(2);
    linked<void(int)>("omp_set_num_threads")(5);
    linked<void(int)>("omp_set_max_active_levels")(3);
    const bool solved = ifelab::Simulation::load("sphere", {"mesh.n=6"}).errors()->l2 < 0.1;
    const bool kept = linked<int()>("openblas_get_num_threads")() == 2 && linked<int()>("omp_get_max_threads")() == 5 &&
                      linked<int()>("omp_get_max_active_levels")() == 3;
    std::cout << (kept ? "The host's settings are kept\n" : "The host's settings were changed\n");
    return solved && kept ? 0 : 1;
}
