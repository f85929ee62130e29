#pragma once

// Arithmetic on four doubles at once, for hot loops that the compiler does not vectorise well by itself.

#include <cstddef>
#include <cstring>
#include <numeric>

namespace ifelab {

/// Four numbers, which fill one register in a function that is IFELAB_WIDE.
using Lanes = double __attribute__((vector_size(4 * sizeof(double))));

/// Lanes that can be loaded from, and stored to, four consecutive numbers with any alignment.
struct Quad {
    Lanes lanes{};

    static Quad at(const double* place) {
        Quad quad;
        std::memcpy(&quad.lanes, place, sizeof quad.lanes);
        return quad;
    }
    static Quad at(const float* place) {
        float __attribute__((vector_size(4 * sizeof(float)))) singles;
        std::memcpy(&singles, place, sizeof singles);
        return {__builtin_convertvector(singles, Lanes)};
    }
    double sum() const { return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]); }
    void storeAt(double* place) const { std::memcpy(place, &lanes, sizeof lanes); }
    void subtractFrom(double* place, double factor = 1) const { Quad{at(place).lanes - factor * lanes}.storeAt(place); }
};

inline void subtractMultiple(double factor, const double* __restrict x, std::ptrdiff_t size, double* __restrict from) {
    for (std::ptrdiff_t i = 0; i < size; ++i)
        from[i] -= factor * x[i];
}

inline double dotByQuads(const double* a, const double* b, std::ptrdiff_t size) {
    Quad sums;
    for (; size >= 4; size -= 4, a += 4, b += 4)
        sums.lanes += Quad::at(a).lanes * Quad::at(b).lanes;
    return std::inner_product(a, a + size, b, sums.sum());
}

} // namespace ifelab
