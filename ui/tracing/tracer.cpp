#include "ui/tracing/tracer.h"

#include "core/base/limits.h"
#include "core/drawing/drawn_region.h"
#include "core/drawing/stroke.h"
#include "core/mesh/generate.h"
#include "core/runtime/parallel.h"

#include <vtkCellArray.h>
#include <vtkFlyingEdges2D.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPolyData.h>

namespace ifelab {
namespace {

struct Contour {
    std::vector<Point> points;
    double area = 0;
};

/// Repeats the rim outwards, and then surrounds it all with paper, so that every contour closes.
Shades padded(const Shades& ink, const std::array<int, 2>& margins) {
    Shades all = Shades::Constant(ink.rows() + 2 * margins[0] + 2, ink.cols() + 2 * margins[1] + 2, -0.5F);
    for (Eigen::Index y = 1; y + 1 < all.cols(); ++y)
        for (Eigen::Index x = 1; x + 1 < all.rows(); ++x)
            all(x, y) = ink(std::clamp<Eigen::Index>(x - 1 - margins[0], 0, ink.rows() - 1),
                            std::clamp<Eigen::Index>(y - 1 - margins[1], 0, ink.cols() - 1));
    return all;
}

/// The zero lines round more than the least area, the largest first, in pixels.
std::vector<Contour> contoursOf(const Shades& ink, double leastArea) {
    const vtkNew<vtkImageData> image;
    image->SetDimensions(static_cast<int>(ink.rows()), static_cast<int>(ink.cols()), 1);
    image->AllocateScalars(VTK_FLOAT, 1);
    std::copy_n(ink.data(), ink.size(), static_cast<float*>(image->GetScalarPointer()));
    const vtkNew<vtkFlyingEdges2D> filter;
    filter->SetInputData(image);
    filter->SetValue(0, 0);
    filter->Update();
    vtkPolyData* lines = filter->GetOutput();

    std::vector<std::array<vtkIdType, 2>> neighbours(lines->GetNumberOfPoints(), {-1, -1});
    vtkIdType count = 0;
    const vtkIdType* ends = nullptr;
    for (lines->GetLines()->InitTraversal(); lines->GetLines()->GetNextCell(count, ends) != 0;)
        for (const int k : {0, 1})
            neighbours[ends[k]][neighbours[ends[k]][0] < 0 ? 0 : 1] = ends[1 - k];

    std::vector<Contour> contours;
    std::vector<bool> taken(neighbours.size());
    for (vtkIdType start = 0; start < countOf(neighbours); ++start) {
        Contour contour;
        for (vtkIdType at = start, last = -1; at >= 0 && !taken[at];
             last = std::exchange(at, neighbours[at][neighbours[at][0] == last ? 1 : 0])) {
            taken[at] = true;
            lines->GetPoint(at, contour.points.emplace_back().data());
        }
        for (std::size_t k = 0; k < contour.points.size(); ++k)
            contour.area += contour.points[k].x() *
                            (contour.points[(k + 1) % contour.points.size()].y() -
                             contour.points[(k + contour.points.size() - 1) % contour.points.size()].y()) /
                            2;
        contour.area = std::abs(contour.area);
        if (contour.area > leastArea)
            contours.push_back(std::move(contour));
    }
    std::ranges::stable_sort(contours, std::greater(), &Contour::area);
    return contours;
}

/// Contours never meet, but curves that only keep near them may, and a hole that crosses its rim is lost. Those are
/// fitted more closely.
std::vector<Curve> curvesAlong(std::span<const Contour> contours, double tolerance, const Box& bounds) {
    std::vector<Curve> curves(contours.size());
    std::vector<bool> wanted(contours.size(), true);
    for (int round = 0; round < 4 && std::ranges::count(wanted, true) > 0; ++round, tolerance /= 2) {
        forEach(countOf(contours), 4, {}, [&](Id k) {
            if (wanted[k])
                curves[k] = fitStroke(contours[k].points, true, tolerance);
        });
        const std::vector<Path> paths(curves.begin(), curves.end());
        if (std::ranges::any_of(paths, [](const Path& path) { return path.drawnPoints() < 3; })) {
            for (std::size_t k = 0; k < paths.size(); ++k)
                wanted[k] = paths[k].drawnPoints() < 3;
            continue;
        }
        const DrawnRegion region(paths, bounds);
        for (Id k = 0; k < countOf(curves); ++k)
            wanted[k] = region.isMet(k);
    }
    std::erase_if(curves, [](const Curve& curve) { return Path(curve).drawnPoints() < 3; });
    return curves;
}

int pointsIn(const std::vector<Curve>& curves) {
    int count = 0;
    for (const Curve& curve : curves)
        count += countOf(curve.points);
    return count;
}

/// The share of the picture's rim that is inked.
double inkOnRim(const Shades& ink) {
    const auto inked = (ink > 0).eval();
    return static_cast<double>(inked.row(0).count() + inked.bottomRows(1).count() + inked.col(0).count() +
                               inked.rightCols(1).count()) /
           static_cast<double>(2 * (ink.rows() + ink.cols()));
}

/// The background surrounds the shapes. Where many of those reach the rim, it is still the one that hangs together.
bool isBackground(const Shades& ink) {
    const auto largestArea = [](const Shades& phase) {
        const std::vector<Contour> contours =
            contoursOf(padded(phase, {0, 0}), static_cast<double>(phase.size()) / 1000);
        return contours.empty() ? 0 : contours.front().area;
    };
    const double share = inkOnRim(ink);
    return std::abs(share - 0.5) > 0.45 ? share > 0.5 : largestArea(ink) > largestArea(-ink);
}

} // namespace

int Trace::pointCount() const {
    return pointsIn(curves);
}

Tracer::Tracer(const QImage& picture, const Domain& domain) : domain_(domain), plain_(brightnessOf(picture)) {
    blurPasses_ = 1 + static_cast<int>(std::min(std::pow(noiseOf(plain_) / 0.02, 2), 15.0));
    plain_ = blurred(plain_, blurPasses_);
    even_ = stretched(evenlyLit(plain_));
    plain_ = stretched(plain_);
}

Shades Tracer::inkOf(const TraceSettings& settings) const {
    Shades ink = (settings.inverted ? 1.0F : -1.0F) *
                 ((settings.evensLight ? even_ : plain_) - static_cast<float>(settings.threshold));
    return settings.fillsOutlines ? withOutlinesFilled(ink, static_cast<int>(std::ceil(sideInPixels() / 200))) : ink;
}

TraceSettings Tracer::suggestion() const {
    TraceSettings settings;
    settings.threshold = otsuThreshold(even_);
    settings.inverted = isBackground(inkOf(settings));
    const Shades ink = inkOf(settings);
    settings.reshapesBox = inkOnRim(ink) > 0.02;
    const auto inked = (ink > 0).eval();
    const double area = static_cast<double>(inked.count());
    const double crossings =
        static_cast<double>((inked.rightCols(ink.cols() - 1) != inked.leftCols(ink.cols() - 1)).count());
    const bool isOfLines = !settings.reshapesBox && area < 0.02 * sideInPixels() * crossings;
    settings.fillsOutlines = true;
    settings.fillsOutlines = isOfLines && static_cast<double>((inkOf(settings) > 0).count()) > 2 * area;
    return settings;
}

Trace Tracer::placement(bool reshapesBox) const {
    const Box box = boxOf(domain_);
    const Point pixels(static_cast<double>(plain_.rows()), static_cast<double>(plain_.cols()), 0);
    const double scale = reshapesBox ? box.extent().head<2>().maxCoeff() / sideInPixels()
                                     : box.extent().cwiseQuotient(pixels).head<2>().minCoeff();
    Trace trace{{}, domain_, {box.centre() - scale / 2 * pixels, box.centre() + scale / 2 * pixels}};
    for (int axis = 0; axis < 2 && reshapesBox; ++axis) {
        if (std::abs(trace.frame.extent()[axis] / box.extent()[axis] - 1) < 1e-9)
            continue;
        const double perUnit = std::pow(10, std::ceil(0.5 - std::log10(scale)));
        trace.frame.min[axis] = trace.domain.min[axis] = std::round(trace.frame.min[axis] * perUnit) / perUnit;
        trace.frame.max[axis] = trace.domain.max[axis] = std::round(trace.frame.max[axis] * perUnit) / perUnit;
    }
    return trace;
}

Trace Tracer::trace(const TraceSettings& settings) const {
    constexpr int mostPoints = limits::drawnPoints;
    Trace trace = placement(settings.reshapesBox);
    const double tolerance =
        std::max(sideInPixels() / 60 * std::pow(0.7, settings.detail - 1), 0.4 * std::sqrt(blurPasses_));
    if (settings.greyLevels == 2) {
        trace.curves = curvesRound(inkOf(settings), tolerance, mostPoints, trace);
        return trace;
    }
    const std::vector<Shades> levels =
        greyLevelsOf(settings.evensLight ? even_ : plain_, settings.greyLevels,
                     static_cast<int>(std::ceil(std::sqrt(blurPasses_))), static_cast<int>(std::ceil(3 * tolerance)));
    for (int k = 0; k < countOf(levels); ++k) {
        const std::vector<Curve> curves =
            curvesRound(levels[k], tolerance, (mostPoints - trace.pointCount()) / (countOf(levels) - k), trace);
        trace.curves.insert(trace.curves.end(), curves.begin(), curves.end());
        if (!curves.empty())
            trace.levels.push_back(curves);
    }
    return trace;
}

std::vector<Curve> Tracer::curvesRound(const Shades& picture, double tolerance, int mostPoints, Trace& trace) const {
    const int mostShapes = mostPoints / 8;
    std::array<int, 2> margins{};
    for (int axis = 0; axis < 2; ++axis)
        if (trace.frame.extent()[axis] > 0.999 * boxOf(trace.domain).extent()[axis])
            margins[axis] = static_cast<int>(std::ceil(12 * tolerance));
    const Shades ink = padded(picture, margins);
    const Box bounds{Point::Zero(), {static_cast<double>(ink.rows()), static_cast<double>(ink.cols()), 0}};
    const std::vector<Contour> contours = contoursOf(ink, 25 * tolerance * tolerance);
    const std::span<const Contour> largest = std::span(contours).first(std::min(countOf(contours), mostShapes));

    std::vector<Curve> curves = curvesAlong(largest, tolerance, bounds);
    for (const double factor : {1.6, 2.5}) {
        if (pointsIn(curves) <= mostPoints)
            break;
        trace.coarsened = true;
        curves = curvesAlong(largest, factor * tolerance, bounds);
    }
    trace.shapesLeftOut += countOf(contours) - countOf(curves);
    for (; pointsIn(curves) > mostPoints; ++trace.shapesLeftOut)
        curves.pop_back();

    const Point pixel = trace.frame.extent().cwiseQuotient(
        Point(static_cast<double>(plain_.rows()), static_cast<double>(plain_.cols()), 1));
    const double perUnit = std::pow(10, std::ceil(1.5 - std::log10(pixel.x())));
    for (Curve& curve : curves) {
        for (auto& [x, y] : curve.points) {
            x = std::round((trace.frame.min.x() + (x - margins[0] - 0.5) * pixel.x()) * perUnit) / perUnit;
            y = std::round((trace.frame.max.y() - (y - margins[1] - 0.5) * pixel.y()) * perUnit) / perUnit;
        }
    }
    return curves;
}

} // namespace ifelab
