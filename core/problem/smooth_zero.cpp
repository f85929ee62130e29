#include "core/problem/smooth_zero.h"

#include "core/formula/plane_function.h"
#include "core/formula/singularities.h"

#include <set>

namespace ifelab {
namespace {

/// Each factor steepens the product.
constexpr std::size_t mostFactors = 8;

std::vector<Singularity> breaksOf(Expression function, const Box& box) {
    std::vector<Singularity> switches = singularitiesOf(function, box);
    std::erase_if(switches, [&](const Singularity& each) {
        const std::vector<Break> breaks = breaksAt(function, each.samples, box);
        return std::count(breaks.begin(), breaks.end(), Break::None) == countOf(breaks);
    });
    return switches;
}

Expression withNodeAs(Expression function, int node, Expression other) {
    return function.graph->rewritten(
        function, [&](int each, const auto&) { return each == node ? std::optional(other) : std::nullopt; });
}

std::optional<std::array<Expression, 2>> branchesOf(Graph& graph, const Singularity& choice) {
    const auto [a, b, unused] = graph.nodes()[choice.node].operands;
    if (choice.op == Op::Abs)
        return std::array{Expression{&graph, a}, -Expression{&graph, a}};
    if (choice.op == Op::Min || choice.op == Op::Max)
        return std::array{Expression{&graph, a}, Expression{&graph, b}};
    if (choice.op == Op::Less || choice.op == Op::LessOrEqual)
        return std::array{graph.constant(0), graph.constant(1)};
    return std::nullopt;
}

/// F(s) F(-s) is even in s, and so a smooth function of the square under the root s.
std::optional<Expression> withoutRoots(Expression factor, const Box& box) {
    const std::vector<Singularity> roots = breaksOf(factor, box);
    if (roots.size() > 3 || std::ranges::any_of(roots, [](const Singularity& each) { return each.op != Op::Sqrt; }))
        return std::nullopt;
    for (const Singularity& root : roots)
        factor = -factor * withNodeAs(factor, root.node, -Expression{factor.graph, root.node});
    return factor;
}

std::optional<Expression> productOfBranches(Expression phi, const Box& box) {
    Graph& graph = *phi.graph;
    Expression product = graph.constant(1);
    std::vector<Expression> open{phi};
    std::set<int> seen;
    for (std::size_t factors = 0; !open.empty();) {
        const Expression factor = open.back();
        open.pop_back();
        if (factor.constant() || !seen.insert(factor.node).second)
            continue;
        const std::vector<Singularity> breaks = breaksOf(factor, box);
        const auto choice =
            std::ranges::find_if(breaks, [&](const Singularity& each) { return branchesOf(graph, each).has_value(); });
        if (choice != breaks.end() && seen.size() < 4 * mostFactors) {
            const std::array<Expression, 2> branches = *branchesOf(graph, *choice);
            for (const Expression branch : branches)
                open.push_back(withNodeAs(factor, choice->node, branch));
        } else if (const std::optional<Expression> smooth = withoutRoots(factor, box);
                   smooth && ++factors <= mostFactors) {
            product = product * *smooth;
        } else {
            return std::nullopt;
        }
    }
    Interval range;
    Program({product}).enclose(box, std::span(&range, 1));
    return range.maybeUndefined ? std::nullopt : std::optional(product);
}

std::optional<Expression> damped(Expression phi, const std::vector<Singularity>& breaks, const Box& box) {
    Graph& graph = *phi.graph;
    Expression product = phi;
    std::set<int> done;
    for (const Singularity& each : breaks) {
        if (!done.insert(each.locus.node).second)
            continue;
        const Matrix values = Program({each.locus})(scatteredIn(box));
        const bool isSquare = each.op != Op::Power && values.minCoeff() >= 0;
        const Expression square = isSquare ? each.locus : each.locus * each.locus;
        const double largest = std::pow(values.cwiseAbs().maxCoeff(), isSquare ? 1 : 2);
        if (!std::isnormal(largest) || done.size() > mostFactors)
            return std::nullopt;
        const Expression factor = graph.constant(1) - call(Op::Exp, graph.constant(-8 / largest) * square);
        product = call(Op::Chain, product, factor * factor * factor); // phi may be undefined where it breaks
    }
    return product;
}

Expression withoutDrawnCreases(Expression phi) {
    Graph& graph = *phi.graph;
    return graph.rewritten(phi, [&](int node, const std::array<Expression, 3>& operands) -> std::optional<Expression> {
        const Node old = graph.nodes()[node];
        if (old.op != Op::Drawn || !graph.functions()[old.function]->hasCreases())
            return std::nullopt;
        return graph.drawn(graph.functions()[old.function]->smoothZero(), operands[0], operands[1]);
    });
}

} // namespace

Expression smoothZero(Expression phi, const Box& box) {
    const bool isDrawn = !phi.graph->functions().empty();
    if (isDrawn)
        phi = withoutDrawnCreases(phi);
    const std::vector<Singularity> breaks = breaksOf(phi, box);
    if (breaks.empty())
        return phi;
    const auto isSmooth = [&](const std::optional<Expression>& candidate) {
        return candidate && breaksOf(*candidate, box).empty();
    };
    // A drawing has no meaning at the far side of its axis.
    if (const auto product = isDrawn ? std::nullopt : productOfBranches(phi, box); isSmooth(product))
        return *product;
    const std::optional<Expression> flattened = damped(phi, breaks, box);
    return isSmooth(flattened) ? *flattened : phi.graph->constant(1);
}

} // namespace ifelab
