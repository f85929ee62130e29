#include "ui/tracing/shades.h"

#include "core/algebra/dense.h"

#include <deque>

namespace ifelab {
namespace {

using Mask = Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic>;

/// By a square.
Mask widened(Mask mask, int reach) {
    for (int axis = 0; axis < 2; ++axis) {
        const Mask old = mask;
        for (Eigen::Index j = 0; j < mask.cols(); ++j)
            for (Eigen::Index other = std::max<Eigen::Index>(j - reach, 0);
                 other <= std::min(j + reach, mask.cols() - 1); ++other)
                mask.col(j) = mask.col(j) || old.col(other);
        mask.transposeInPlace();
    }
    return mask;
}

/// The fewest walls that a way from the picture's rim must enter, to reach each pixel.
Eigen::ArrayXXi wallsBefore(const Mask& walls) {
    const int width = static_cast<int>(walls.rows());
    const int height = static_cast<int>(walls.cols());
    Eigen::ArrayXXi counts = Eigen::ArrayXXi::Constant(width, height, std::numeric_limits<int>::max());
    std::deque<std::array<int, 2>> open;
    const auto reach = [&](int x, int y, int count, bool fromWall) {
        if (x < 0 || y < 0 || x >= width || y >= height)
            return;
        const int entered = walls(x, y) && !fromWall ? 1 : 0;
        if (count + entered >= counts(x, y))
            return;
        counts(x, y) = count + entered;
        if (entered == 1)
            open.push_back({x, y});
        else
            open.push_front({x, y});
    };
    for (int k = 0; k < std::max(width, height); ++k)
        for (const auto& [x, y] : {std::array{k, 0}, {k, height - 1}, {0, k}, {width - 1, k}})
            reach(x, y, 0, false);
    while (!open.empty()) {
        const auto [x, y] = open.front();
        open.pop_front();
        for (const auto& [dx, dy] : {std::array{1, 0}, {-1, 0}, {0, 1}, {0, -1}})
            reach(x + dx, y + dy, counts(x, y), walls(x, y));
    }
    return counts;
}

float medianOf(Shades values) {
    std::nth_element(values.data(), values.data() + values.size() / 2, values.data() + values.size());
    return values(values.size() / 2);
}

/// The means of the `count` classes of brightness that have the least variance within them, by dynamic programming over
/// a histogram. This is Otsu's method for several classes. Empty classes are left out.
std::vector<float> classMeans(const Shades& brightness, int count) {
    constexpr int bins = 64;
    Eigen::ArrayXd pixels = Eigen::ArrayXd::Zero(bins);
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(bins);
    for (const float value : brightness.reshaped()) {
        const auto bin = std::lround(std::clamp(value, 0.0F, 1.0F) * (bins - 1));
        ++pixels[bin];
        sums[bin] += value;
    }
    // The best classes of the first so many bins, and their sum of pixels times mean^2.
    std::vector<std::pair<double, std::vector<float>>> best(bins + 1, {-infinity, {}});
    best[0].first = 0;
    for (int round = 0; round < count; ++round) {
        for (int end = bins; end > 0; --end) {
            for (int start = 0; start < end; ++start) {
                const double size = pixels.segment(start, end - start).sum();
                const double mean = sums.segment(start, end - start).sum() / size;
                if (const double score = best[start].first + size * mean * mean; size > 0 && score > best[end].first) {
                    best[end] = {score, best[start].second};
                    best[end].second.push_back(static_cast<float>(mean));
                }
            }
        }
    }
    return best[bins].second;
}

/// The number of the nearest mean to each pixel, among those that are allowed there.
Eigen::ArrayXXi nearestClasses(const Shades& brightness, const std::vector<float>& means,
                               const std::vector<Mask>& allowed) {
    Eigen::ArrayXXi classes = Eigen::ArrayXXi::Zero(brightness.rows(), brightness.cols());
    Shades least = Shades::Constant(brightness.rows(), brightness.cols(), 3);
    for (int k = 0; k < countOf(means); ++k) {
        const Shades distance = (brightness - means[k]).abs() + (!allowed[k]).cast<float>();
        classes = (distance < least).select(k, classes);
        least = least.min(distance);
    }
    return classes;
}

constexpr int lightDegree = 4;

/// A row of powers for each of so many even places between -1 and 1.
Matrix powersAlong(Eigen::Index count) {
    return Matrix::NullaryExpr(count, lightDegree + 1, [&](Eigen::Index i, Eigen::Index power) {
        return std::pow((2.0 * i + 1) / count - 1, power);
    });
}

} // namespace

Shades brightnessOf(const QImage& image) {
    return Shades::NullaryExpr(image.width(), image.height(), [&](Eigen::Index x, Eigen::Index y) {
        return static_cast<float>(qGray(image.pixel(static_cast<int>(x), static_cast<int>(y)))) / 255;
    });
}

double noiseOf(const Shades& shades) {
    return medianOf((shades.rightCols(shades.cols() - 1) - shades.leftCols(shades.cols() - 1)).abs());
}

Shades blurred(Shades shades, int passes) {
    for (int axis = 0; axis < 2; ++axis) {
        const Eigen::Index inner = shades.cols() - 2;
        for (int pass = 0; pass < passes; ++pass) {
            const Shades old = shades;
            shades.middleCols(1, inner) =
                (old.leftCols(inner) + 2 * old.middleCols(1, inner) + old.rightCols(inner)) / 4;
            shades.col(0) = (old.col(0) + old.col(1)) / 2;
            shades.col(inner + 1) = (old.col(inner) + old.col(inner + 1)) / 2;
        }
        shades.transposeInPlace();
    }
    return shades;
}

/// The logarithm of the light is taken for a polynomial. It is fitted to the steps between small tiles, among which the
/// edges of shapes are outliers. So it need not be known what is shape, and a large one is not mistaken for a shadow.
Shades evenlyLit(const Shades& brightness) {
    constexpr float glare = 0.04F;
    constexpr int terms = (lightDegree + 1) * (lightDegree + 1);
    const Eigen::Index across = std::min<Eigen::Index>(56, brightness.rows());
    const Eigen::Index down = std::min<Eigen::Index>(56, brightness.cols());
    const Matrix tiles = Matrix::NullaryExpr(across, down, [&](Eigen::Index i, Eigen::Index j) {
        return std::log(glare + medianOf(brightness.block(i * brightness.rows() / across, j * brightness.cols() / down,
                                                          brightness.rows() / across, brightness.cols() / down)));
    });
    const Matrix xs = powersAlong(across);
    const Matrix ys = powersAlong(down);
    Matrix rows = Matrix::Zero(2 * tiles.size(), terms);
    Vector steps = Vector::Zero(rows.rows());
    for (Eigen::Index k = 0; k < rows.rows(); ++k) {
        const Eigen::Index i = k / 2 % across;
        const Eigen::Index j = k / 2 / across;
        const Eigen::Index nextI = std::min(i + k % 2, across - 1);
        const Eigen::Index nextJ = std::min(j + 1 - k % 2, down - 1);
        rows.row(k) = (xs.row(nextI).transpose() * ys.row(nextJ) - xs.row(i).transpose() * ys.row(j)).reshaped();
        steps[k] = tiles(nextI, nextJ) - tiles(i, j);
    }
    Vector fit = Vector::Zero(terms);
    for (const double usual : {0.03, 0.03, 0.02, 0.01, 0.01}) {
        const Vector weights = (1 + ((steps - rows * fit) / usual).array().square()).square().inverse();
        const Matrix weighted = weights.asDiagonal() * rows;
        fit = solveSquare(weighted.transpose() * rows + 1e-4 * Matrix::Identity(terms, terms),
                          weighted.transpose() * steps);
    }
    const Matrix light = powersAlong(brightness.rows()) * fit.reshaped(lightDegree + 1, lightDegree + 1) *
                         powersAlong(brightness.cols()).transpose();
    return (brightness + glare) * (light.mean() - light.array()).cast<float>().exp() - glare;
}

Shades stretched(const Shades& brightness) {
    const float range = brightness.maxCoeff() - brightness.minCoeff();
    return range < 0.04F ? Shades(Shades::Ones(brightness.rows(), brightness.cols()))
                         : Shades((brightness - brightness.minCoeff()) / range);
}

double otsuThreshold(const Shades& brightness) {
    constexpr int bins = 256;
    const Eigen::ArrayXd levels = Eigen::ArrayXd::LinSpaced(bins, 0, 1);
    Eigen::ArrayXd counts = Eigen::ArrayXd::Zero(bins);
    for (const float value : brightness.reshaped())
        ++counts[std::lround(std::clamp(value, 0.0F, 1.0F) * (bins - 1))];
    double best = 0;
    double level = 0.5;
    for (int dark = 1; dark < bins; ++dark) {
        const double below = counts.head(dark).sum();
        const double above = counts.tail(bins - dark).sum();
        if (below == 0 || above == 0)
            continue;
        const double low = (counts * levels).head(dark).sum() / below;
        const double high = (counts * levels).tail(bins - dark).sum() / above;
        if (const double spread = below * above * (high - low) * (high - low); spread > best) {
            best = spread;
            level = (low + high) / 2;
        }
    }
    return level;
}

std::vector<Shades> greyLevelsOf(const Shades& brightness, int count, int blur, int overlap) {
    const std::vector<float> means = classMeans(brightness, count);
    std::vector<Mask> allowed(means.size(), Mask::Constant(brightness.rows(), brightness.cols(), true));
    Eigen::ArrayXXi classes = nearestClasses(brightness, means, allowed);
    for (int k = 1; k + 1 < countOf(means); ++k) // a middle level counts only near where it is thicker than a rim
        allowed[k] = widened(!widened(classes != k, blur), 2 * blur + 1);
    classes = nearestClasses(brightness, means, allowed);

    std::vector<int> onRim(means.size());
    for (const Eigen::ArrayXi& line : std::array<Eigen::ArrayXi, 4>{
             classes.col(0), classes.rightCols(1), classes.row(0).transpose(), classes.bottomRows(1).transpose()})
        for (const int k : line)
            ++onRim[k];
    const auto background = static_cast<int>(std::ranges::max_element(onRim) - onRim.begin());

    std::vector<Shades> levels;
    for (int k = countOf(means) - 1; k >= 0; --k) {
        const Mask inside = widened(classes == k, overlap) && classes <= k && classes != background;
        if (k != background)
            levels.push_back(blurred(inside.cast<float>() - 0.5F, 2));
    }
    return levels;
}

Shades withOutlinesFilled(const Shades& ink, int reach) {
    const Mask walls = widened(ink > 0, reach);
    const Mask empty = !walls && wallsBefore(walls).unaryExpr([](int count) { return count % 2 == 0; });
    return widened(empty, reach + 1).select(ink, ink.max(0.2F));
}

} // namespace ifelab
