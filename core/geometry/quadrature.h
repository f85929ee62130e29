#pragma once

// Quadrature rules, and the Gauss rules on the reference cells.

#include "core/mesh/simplex.h"

namespace ifelab {

/// Points with positive weights. A rule on an interface or a face also has unit normals.
struct Rule {
    std::vector<Point> points;
    std::vector<double> weights;
    std::vector<Point> normals;

    Id size() const { return countOf(points); }
    bool empty() const { return points.empty(); }
    double measure() const { return asVector(weights).sum(); }
    Point centroid() const;
    /// The point with the largest weight, which lies well inside the rule's domain, whatever its shape.
    Id heaviest() const { return static_cast<Id>(std::ranges::max_element(weights) - weights.begin()); }
    void add(const Point& point, double weight) {
        points.push_back(point);
        weights.push_back(weight);
    }
    void add(const Point& point, double weight, const Point& normal) {
        add(point, weight);
        normals.push_back(normal);
    }
    void reserve(std::size_t count, bool withNormals) {
        points.reserve(count);
        weights.reserve(count);
        normals.reserve(withNormals ? count : 0);
    }
    void append(const Rule& other);
    /// Appends a rule that is no longer needed, and takes over its memory if this one is empty.
    void absorb(Rule&& other) {
        if (empty())
            *this = std::move(other);
        else
            append(other);
    }
    /// Appends the image of a reference rule on a simplex.
    void addMapped(const Rule& reference, const Simplex& simplex) { addMapped(reference, simplex, simplex.measure()); }
    void addMapped(const Rule& reference, const Simplex& simplex, double measure);

    /// The points for whose number `keep` holds.
    template <class Keep>
    Rule filtered(const Keep& keep) const {
        Rule kept;
        for (Id i = 0; i < size(); ++i) {
            if (!keep(i))
                continue;
            kept.add(points[i], weights[i]);
            if (!normals.empty())
                kept.normals.push_back(normals[i]);
        }
        return kept;
    }
};

inline constexpr int mostGaussPoints = 16;

/// A rule on the reference simplex that is exact to degree 2 count - 1: a collapsed product of Gauss-Jacobi rules with
/// `count` points each. The weights add up to 1, and the points are what Simplex::at takes.
const Rule& referenceRule(int dimension, int count);

/// The reference rule for a whole cell, whose first three corners Simplex::at maps. A parallelogram has a product of
/// Gauss rules. Any other polygon is a fan of simplices, and has their rule.
const Rule& referenceRule(CellShape shape, int dimension, int count);

Rule simplexRule(const Simplex& simplex, int count);

} // namespace ifelab
