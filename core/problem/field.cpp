#include "core/problem/field.h"

#include "core/base/text.h"
#include "core/formula/singularities.h"

namespace ifelab {

double Surroundings::skin() const {
    return 2 * breakReach(box);
}

Field::Field(const std::vector<Expression>& outputs, std::string key, std::string what,
             const Surroundings& surroundings, Range range)
    : program_(outputs), outputs_(countOf(outputs)), anchored_{program_.readsAnchor(Minus), program_.readsAnchor(Plus)},
      constant_(outputs[0].constant()), key_(std::move(key)), what_(std::move(what)), surroundings_(surroundings),
      range_(range) {
    if (constant_ && !accepts(*constant_))
        throw badInput(key_, what_ + " is " + (std::isnan(*constant_) ? "undefined" : roundedText(*constant_)) +
                                 (range_ == Range::Positive      ? ". Give a positive value."
                                  : range_ == Range::NotNegative ? ". Give a finite value that is not negative."
                                                                 : ". Give a finite value."));
}

Matrix Field::unchecked(Points points, Points normals) const {
    if (constant_ && outputs_ == 1)
        return Matrix::Constant(countOf(points), 1, *constant_);
    PerSide<std::vector<Point>> anchors;
    for (const Side side : bothSides)
        if (anchored_[side])
            anchors[side] = surroundings_.levelSet->anchorsIn(side, points, 2 * surroundings_.skin());
    Matrix values = program_(points, normals, {anchors[Minus], anchors[Plus]});
    if (std::isnan(values.sum()))
        mendOnInterface(points, normals, values);
    return values;
}

/// A root that vanishes on the interface is undefined at a point that rounding has put just beyond it. Such a point is
/// read a few roundings away, on whichever side the formula is defined.
void Field::mendOnInterface(Points points, Points normals, Matrix& values) const {
    const double rounding = surroundings_.levelSet->tolerance();
    const Matrix jets = surroundings_.levelSet->jetsAt(points);
    for (Id i = 0; i < values.rows(); ++i) {
        Point gradient = Point::Zero();
        gradient.head(jets.cols() - 1) = jets.row(i).tail(jets.cols() - 1);
        const double distance = jets(i, 0) / gradient.stableNorm();
        for (const double depth : {rounding, -rounding}) {
            if (!values.row(i).hasNaN() || !(std::abs(distance) <= 100 * rounding))
                break;
            const Point moved = points[i] + (depth - distance) * gradient.stableNormalized();
            values.row(i) = program_(Points(&moved, 1), normals.empty() ? normals : normals.subspan(i, 1));
        }
    }
}

Field Field::replacedBy(double value) const {
    Graph graph;
    return {{graph.constant(value)}, key_, what_, surroundings_, range_};
}

Matrix Field::operator()(Points points, Points normals) const {
    Matrix values = unchecked(points, normals);
    if (values.size() == 0 || (constant_ && outputs_ == 1) ||
        (std::isfinite(values.sum()) && (range_ == Range::Finite || accepts(values.minCoeff()))))
        return values;
    for (Id column = 0; column < values.cols(); ++column) {
        for (Id i = 0; i < values.rows(); ++i) {
            const double value = values(i, column);
            if (accepts(value))
                continue;
            const Place place{points[i], surroundings_.dimension};
            if (std::isfinite(value))
                throw badInput(key_, what_ + " is " + roundedText(value) + " at " + place.text() +
                                         (range_ == Range::Positive ? ". It must be positive all over its side."
                                                                    : ". It must not be negative."))
                    .at(place);
            throw badInput(key_, (column == 0 ? what_ : "the gradient") + " is undefined at " + place.text() +
                                     ". Look for a root or logarithm of a negative number, or a division by zero.")
                .at(place);
        }
    }
    return values;
}

Interval Field::boundsOver(const Box& box) const {
    Interval range;
    program_.enclose(box, std::span(&range, 1));
    return range;
}

double Field::at(const Point& point, const Point& normal) const {
    if (constant_)
        return *constant_;
    double value = infinity;
    if (!anchored_[Minus] && !anchored_[Plus])
        program_.evaluate(point, std::span(&value, 1), normal);
    return accepts(value) ? value : (*this)(Points(&point, 1), Points(&normal, 1))(0, 0); // which says what is wrong
}

} // namespace ifelab
