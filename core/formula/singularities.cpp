#include "core/formula/singularities.h"

#include "core/formula/plane_function.h"

#include <deque>
#include <numbers>

namespace ifelab {
namespace {

using std::numbers::pi;

/// The expressions at whose zeros an operation is singular.
std::vector<Expression> lociOf(Graph& graph, Node node) {
    const Expression a{&graph, node.operands[0]};
    const Expression b{&graph, node.operands[1]};
    // clang-format off
    switch (node.op) {
    case Op::Abs: case Op::Sqrt: case Op::Cbrt: case Op::Log: case Op::LogBase: case Op::Power: return {a};
    case Op::Min: case Op::Max: case Op::Less: case Op::LessOrEqual: return {a - b};
    case Op::Divide: return {b};
    case Op::Floor: return {call(Op::Sin, graph.constant(pi) * a)};
    case Op::Atan2: return {a * a + b * b, a};
    case Op::Tan: return {call(Op::Cos, a)};
    case Op::Asin: case Op::Acos: case Op::Atanh: case Op::Acosh: return {graph.constant(1) - a * a};
    default: return {};
    }
    // clang-format on
}

/// Small boxes outside which bounds prove that there is no zero.
std::deque<Box> coverOfZeros(const Program& function, const Box& box) {
    const std::size_t most = box.extent().z() > 0 ? 512 : 128;
    std::deque<Box> cover;
    const auto consider = [&](const Box& part) {
        Interval range;
        function.enclose(part, std::span(&range, 1));
        if (range.containsZero())
            cover.push_back(part);
    };
    consider(box);
    while (!cover.empty() && cover.size() < most && cover.front().longestSide() > box.longestSide() / 200) {
        for (const Box& half : cover.front().halves())
            consider(half);
        cover.pop_front();
    }
    return cover;
}

/// Newton's iteration, which also finds a zero that is only touched, by halving the distance to it.
std::optional<Point> zeroNear(const Program& withGradient, Point point, double precision) {
    for (int step = 0; step < 80; ++step) {
        std::array<double, 4> jet{};
        withGradient.evaluate(point, jet);
        const Point gradient(&jet[1]);
        const double distance = jet[0] == 0 ? 0 : jet[0] / gradient.stableNorm();
        if (!std::isfinite(distance) || (jet[0] != 0 && !gradient.allFinite()))
            break;
        if (std::abs(distance) <= precision)
            return point;
        point -= distance * gradient.stableNormalized();
    }
    return std::nullopt;
}

std::vector<Point> zerosOf(Expression function, const Box& box) {
    const std::deque<Box> cover = function.constant() ? std::deque<Box>() : coverOfZeros(Program({function}), box);
    if (cover.empty())
        return {};
    const Program withGradient({function, function.derivative(0), function.derivative(1), function.derivative(2)});
    std::vector<Point> zeros;
    for (const Box& part : cover) {
        const std::optional<Point> zero = zeroNear(withGradient, part.centre(), 1e-6 * breakReach(box));
        if (zero && box.contains(*zero) && (zeros.empty() || (*zero - zeros.back()).norm() > breakReach(box)))
            zeros.push_back(*zero);
    }
    return zeros;
}

/// Finds points on the creases of a drawn function, for which there is no equation. A segment is bisected towards the
/// half over which the gradient changes more. If a change remains in the end, the segment has closed in on a crease.
std::vector<Point> creasesOf(Expression function, const Box& box) {
    const Program slopes({function.derivative(0), function.derivative(1), function.derivative(2)});
    const auto probe = [&](const Point& point) {
        std::array<Point, 2> placeAndGradient{point, Point::Zero()};
        slopes.evaluate(point, std::span(placeAndGradient[1].data(), 3));
        return placeAndGradient;
    };
    const std::vector<Point> ends = scatteredIn(box);
    std::vector<Point> creases;
    for (std::size_t k = 1; k < ends.size(); ++k) {
        std::array<Point, 2> from = probe(ends[k - 1]);
        std::array<Point, 2> to = probe(ends[k]);
        const auto differ = [&] { return (from[1] - to[1]).norm() > 0.01; };
        for (int step = 0; step < 48 && differ(); ++step) {
            const std::array<Point, 2> middle = probe((from[0] + to[0]) / 2);
            ((middle[1] - from[1]).norm() > (middle[1] - to[1]).norm() ? to : from) = middle;
        }
        if (differ())
            creases.push_back(from[0]);
    }
    return creases;
}

} // namespace

double breakReach(const Box& box) {
    return 1e-7 * std::max(box.longestSide(), 1e-2 * box.centre().cwiseAbs().maxCoeff());
}

/// Roberts' additive recurrence, on the powers of the root of x^4 = x + 1.
std::vector<Point> scatteredIn(const Box& box, int count) {
    const Point steps(0.8191725133961645, 0.6710436067037893, 0.5497004779019703);
    std::vector<Point> points;
    for (int k = 1; k <= count; ++k)
        points.emplace_back(box.min + box.extent().cwiseProduct(k * steps - Point((k * steps).array().floor())));
    return points;
}

std::vector<Singularity> singularitiesOf(Expression expression, const Box& box) {
    constexpr std::size_t mostLoci = 200;
    Graph& graph = *expression.graph;
    const std::vector<int> nodes = graph.ancestors({expression});
    std::map<int, std::vector<Point>> zeros;
    std::vector<Singularity> singularities;
    for (std::size_t k = nodes.size(); k-- > 0 && zeros.size() < mostLoci;) {
        if (const Node node = graph.nodes()[nodes[k]];
            node.op == Op::Drawn && node.index == 0 && graph.functions()[node.function]->hasCreases())
            if (std::vector<Point> creases = creasesOf({&graph, nodes[k]}, box); !creases.empty())
                singularities.push_back({nodes[k], Op::Drawn, {}, std::move(creases)});
        for (const Expression locus : lociOf(graph, graph.nodes()[nodes[k]])) {
            const auto [samples, isNew] = zeros.try_emplace(locus.node);
            if (isNew)
                samples->second = zerosOf(locus, box);
            if (!samples->second.empty())
                singularities.push_back({nodes[k], graph.nodes()[nodes[k]].op, locus, samples->second});
        }
    }
    return singularities;
}

/// Compares the spread of the value and of the gradient on two rings round each point, one a thousand times smaller
/// than the other. A continuous quantity varies far less on the smaller ring, and one that jumps does not.
std::vector<Break> breaksAt(Expression expression, Points points, const Box& box) {
    const std::array<Point, 3> directions{Point(0.94, 0.29, 0.17), Point(-0.23, 0.91, 0.37), Point(-0.61, 0.43, -0.67)};
    constexpr Eigen::Index ring = 2 * directions.size();
    std::vector<Point> probes = scatteredIn(box);
    const Id scattered = countOf(probes);
    const Point flattening(1, 1, box.extent().z() > 0 ? 1 : 0);
    for (const Point& point : points)
        for (const double radius : {breakReach(box), 1e-3 * breakReach(box)})
            for (const Point& direction : directions)
                for (const double step : {radius, -radius})
                    probes.emplace_back(point + step * direction.cwiseProduct(flattening));
    Matrix jets =
        Program({expression, expression.derivative(0), expression.derivative(1), expression.derivative(2)})(probes);
    jets.rightCols(3) *= box.longestSide();
    const Matrix sizes = jets.unaryExpr([](double value) { return std::isfinite(value) ? std::abs(value) : 0.0; });
    const double noise = 1e-9 * sizes.topRows(scattered).maxCoeff();

    std::vector<Break> breaks;
    for (Eigen::Index row = scattered; row < jets.rows(); row += 2 * ring) {
        const auto spread = [&](Eigen::Index first, int column) {
            return jets.col(column).segment(first, ring).maxCoeff() - jets.col(column).segment(first, ring).minCoeff();
        };
        const auto jumps = [&](int column) {
            const double inner = spread(row + ring, column);
            return inner > 0.5 * spread(row, column) && inner > noise;
        };
        breaks.push_back(jumps(0) ? Break::Jump : jumps(1) || jumps(2) || jumps(3) ? Break::Kink : Break::None);
    }
    return breaks;
}

Expression anchored(Expression expression, const std::vector<Singularity>& singularities, Side side) {
    Graph& graph = *expression.graph;
    const auto atAnchor = [&](int original) {
        return graph.rewritten({&graph, original}, [&](int node, const auto&) -> std::optional<Expression> {
            const Node old = graph.nodes()[node];
            if (old.op != Op::Input || old.index >= Graph::firstNormalInput)
                return std::nullopt;
            return graph.input(Graph::firstAnchorInput + 3 * side + old.index);
        });
    };
    return graph.rewritten(
        expression, [&](int node, const std::array<Expression, 3>& operands) -> std::optional<Expression> {
            if (std::ranges::find(singularities, node, &Singularity::node) == singularities.end())
                return std::nullopt;
            const Node old = graph.nodes()[node];
            const auto [a, b, unused] = operands;
            const auto below = [&](Expression right) { return call(Op::Less, atAnchor(old.operands[0]), right); };
            const Expression turn = graph.constant(2 * pi);
            // clang-format off
        switch (old.op) {
        case Op::Abs: return call(Op::Select, below(graph.constant(0)), -a, a);
        case Op::Min: return call(Op::Select, below(atAnchor(old.operands[1])), a, b);
        case Op::Max: return call(Op::Select, below(atAnchor(old.operands[1])), b, a);
        case Op::Less: case Op::LessOrEqual: case Op::Floor: return atAnchor(node);
        case Op::Atan2: { // add the multiple of 2 pi that brings it nearest to the anchor's angle
            const Expression angle = call(Op::Atan2, a, b);
            return angle + turn * call(Op::Floor, (atAnchor(node) - angle) / turn + graph.constant(0.5));
        }
        default: return std::nullopt;
        }
            // clang-format on
        });
}

} // namespace ifelab
