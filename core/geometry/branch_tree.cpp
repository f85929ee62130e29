#include "core/geometry/branch_tree.h"

#include "core/base/error.h"
#include "core/formula/singularities.h"
#include "core/geometry/cutter.h"
#include "core/geometry/flat_level_set.h"
#include "core/geometry/flat_part.h"
#include <deque>

namespace ifelab {
namespace {

using TreeKind = SignLogic::Kind;

int provenSignOver(const LevelSet& levelSet, const Box& box) {
    const Enclosure bounds = levelSet.over(box);
    const Sample centre = levelSet.at(box.centre());
    double drift = 0;
    for (int axis = 0; axis < 3; ++axis)
        drift += box.extent()[axis] > 0 ? bounds.gradient[axis].magnitude() * box.extent()[axis] / 2 : 0;
    const bool settled = !bounds.value.containsZero() || (bounds.smooth() && std::abs(centre.value) > drift);
    return settled ? centre.sign : 0;
}

int provenSignIn(const LevelSet& levelSet, std::span<const Simplex> parts) {
    const int sign = provenSign(levelSet, parts.front());
    return std::ranges::all_of(parts.subspan(1),
                               [&](const Simplex& part) { return provenSign(levelSet, part) == sign; })
               ? sign
               : 0;
}

/// Boxes round all the points at which a level set may be negative, and may be positive. Beyond the walls nothing is
/// known, so a box that reaches a wall has no end there.
PerSide<Box> extentsOf(const LevelSet& levelSet, const Box& box) {
    constexpr int mostBisections = 60;
    PerSide<Box> extents;
    std::deque<Box> open{box};
    for (int step = 0; !open.empty(); open.pop_front()) {
        const Box part = open.front();
        const Interval range = levelSet.over(part).value;
        if (range.containsZero() && ++step < mostBisections) {
            std::ranges::copy(part.halves(), std::back_inserter(open));
            continue;
        }
        const Point margin = Point::Constant(1e3 * levelSet.tolerance());
        for (const Side side : bothSides) {
            if (side == Minus ? range.low > 0 : range.high < 0)
                continue;
            extents[side].include((part.min.array() <= box.min.array()).select(-infinity, part.min - margin));
            extents[side].include((part.max.array() >= box.max.array()).select(infinity, part.max + margin));
        }
    }
    return extents;
}

/// Written with hypot, such a shape has almost a crease between its two sheets, which it lacks as a quadric.
bool isFlatEllipsoid(Expression formula) {
    const std::optional<Eigen::Matrix3d> hessian = constantHessianOf(formula);
    const double squaredTrace = hessian ? std::pow(hessian->trace(), 2) : 0;
    return hessian && squaredTrace > 15 * (squaredTrace - hessian->squaredNorm());
}

bool isCondition(const Branch& plane, const Branches& others) {
    return std::ranges::any_of(others, [&](const Branch& other) {
        return std::ranges::any_of(other.onlyWhere,
                                   [&](const auto& condition) { return condition.first == plane.levelSet; });
    });
}

void addOnce(Branches& branches, Branch branch) {
    if (std::ranges::find(branches, branch) == branches.end())
        branches.push_back(std::move(branch));
}

} // namespace

class BranchTree::Builder {
public:
    Builder(const BranchTree& tree, Expression formula, const Box& box, int dimension)
        : whole_(tree.whole_), box_(box), dimension_(dimension), compiled_{{formula.node, whole_}} {}

    Part leafOf(Expression formula, bool hasExtents) {
        Part leaf{.levelSet = compile(formula), .drawn = DrawnBranches::of(formula, whole_->tolerance())};
        if (dimension_ == 3 && !leaf.levelSet->isFlat())
            leaf.hessian = constantHessianOf(formula);
        if (hasExtents && !leaf.levelSet->isFlat())
            leaf.extents = extentsOf(*leaf.levelSet, box_);
        return leaf;
    }

    Part partOf(const SignLogic& logic, bool isChosen) {
        if (logic.kind == TreeKind::Leaf) {
            Interval range;
            Program({logic.formula}).enclose(box_, std::span(&range, 1));
            if (!range.maybeUndefined &&
                (range.low >= 0 || range.high < 0)) // a formula that only touches zero bounds nothing
                return {.sign = range.low >= 0 ? 1 : -1};
            ++varyingLeaves;
            return leafOf(logic.formula, !isChosen);
        }
        Part part{logic.kind, logic.kind == TreeKind::Choice ? compile(logic.formula) : nullptr};
        for (const SignLogic& each : logic.parts)
            part.parts.push_back(partOf(each, isChosen || logic.kind == TreeKind::Choice));
        return part;
    }

    int varyingLeaves = 0;

private:
    std::shared_ptr<const FormulaLevelSet> compile(Expression formula) {
        std::shared_ptr<const FormulaLevelSet>& known = compiled_[formula.node];
        if (!known)
            known = std::make_shared<const FormulaLevelSet>(formula, box_, dimension_, whole_->key());
        return known;
    }

    std::shared_ptr<const FormulaLevelSet> whole_;
    Box box_;
    int dimension_;
    std::map<int, std::shared_ptr<const FormulaLevelSet>> compiled_;
};

BranchTree::BranchTree(Expression formula, std::shared_ptr<const FormulaLevelSet> whole, const Box& box, int dimension,
                       bool isOneOfMany)
    : whole_(std::move(whole)) {
    Builder builder(*this, formula, box, dimension);
    const SignLogic logic = signLogicOf(formula);
    try {
        if (logic.kind != TreeKind::Leaf)
            root_ = builder.partOf(logic, false);
    } catch (const Fault&) { // a branch need not be defined where another one holds
        builder.varyingLeaves = 0;
    }
    if (builder.varyingLeaves <= (whole_->isPiecewise() ? 0 : 1))
        root_ = builder.leafOf(isFlatEllipsoid(withoutRoot(formula)) ? withoutRoot(formula) : formula, isOneOfMany);
    const Point step = 1e-3 * box.extent();
    for (const Point& point : isSingle() ? std::vector<Point>() : scatteredIn(box))
        whole_->refuseZeroIn(
            {2, {point, box.nearestTo(point + step), box.nearestTo(point - step.cwiseProduct(Point(1, 0, 1)))}});
}

int BranchTree::signAt(const Part& part, const Point& point) {
    if (part.kind == TreeKind::Leaf) {
        if (part.extents && !((*part.extents)[Minus].contains(point) && (*part.extents)[Plus].contains(point)))
            return (*part.extents)[Minus].contains(point) ? -1 : 1;
        return part.levelSet ? part.levelSet->at(point).sign : part.sign;
    }
    if (part.kind == TreeKind::Choice)
        return signAt(part.parts[part.levelSet->sideAt(point)], point);
    const int decisive = part.kind == TreeKind::Least ? -1 : part.kind == TreeKind::Greatest ? 1 : 0;
    int sign = decisive == 0 ? 1 : -decisive;
    for (auto each = part.parts.begin(); each != part.parts.end() && sign != decisive; ++each) {
        const int own = signAt(*each, point);
        sign = decisive == 0 ? sign * own : decisive * std::max(decisive * sign, decisive * own);
    }
    return sign;
}

int BranchTree::search(const Part& part, const Query& query) {
    if (part.kind == TreeKind::Leaf)
        return searchLeaf(part, query);
    if (part.kind == TreeKind::Choice)
        return searchChoice(part, query);
    if (part.kind != TreeKind::Product)
        return searchExtreme(part, query);
    int sign = 1;
    for (const Part& factor : part.parts)
        sign *= search(factor, query);
    return sign;
}

int BranchTree::searchLeaf(const Part& leaf, const Query& query) {
    if (!leaf.levelSet)
        return leaf.sign;
    if (leaf.extents && !((*leaf.extents)[Minus].meets(query.box) && (*leaf.extents)[Plus].meets(query.box)))
        return (*leaf.extents)[Minus].meets(query.box) ? -1 : 1;
    if (query.near == nullptr)
        return provenSignOver(*leaf.levelSet, query.box);
    if (!leaf.drawn) {
        const int sign = provenSignIn(*leaf.levelSet, query.parts);
        if (sign == 0)
            query.near->push_back({leaf.levelSet});
        return sign;
    }
    Branches runs = leaf.drawn->in(query.box);
    std::erase_if(runs, [&](const Branch& run) { return provenSignIn(*run.levelSet, query.parts) != 0; });
    std::ranges::copy(runs, std::back_inserter(*query.near));
    return runs.empty() ? leaf.levelSet->at(query.parts.front().centroid()).sign : 0;
}

int BranchTree::searchChoice(const Part& choice, const Query& query) {
    PerSide<std::vector<Simplex>> parts;
    for (const Simplex& whole : query.parts)
        forUncrossedParts(FlatPart(*choice.levelSet, whole),
                          [&](const FlatPart& part) { parts[sideOfSign(part.sign())].push_back(part.simplex); });
    const int side = query.near == nullptr  ? provenSignOver(*choice.levelSet, query.box)
                     : parts[Minus].empty() ? 1
                     : parts[Plus].empty()  ? -1
                                            : 0;
    if (side != 0)
        return search(choice.parts[sideOfSign(side)], query);
    PerSide<int> signs{};
    PerSide<Branches> found;
    for (const Side each : bothSides)
        signs[each] =
            search(choice.parts[each], {query.box, parts[each], query.near != nullptr ? &found[each] : nullptr});
    if (signs[Minus] == signs[Plus] && signs[Minus] != 0)
        return signs[Minus];
    if (query.near == nullptr)
        return 0;
    addOnce(*query.near, {choice.levelSet});
    for (const Side each : bothSides) {
        for (Branch branch : found[each]) {
            if (!isCondition(branch, found[each]))
                branch.onlyWhere.emplace_back(choice.levelSet, each == Minus ? -1 : 1);
            addOnce(*query.near, std::move(branch));
        }
    }
    return 0;
}

/// Two quadrics with the same second derivatives, such as two balls, differ by a linear function. Each then matters on
/// one side of that plane only, so the cutter never has both at once. This is a fast path. Without it, two balls that
/// overlap take many times as long as one.
int BranchTree::searchExtreme(const Part& part, const Query& query) {
    const int decisive = part.kind == TreeKind::Least ? -1 : 1;
    const std::size_t before = query.near != nullptr ? query.near->size() : 0;
    std::vector<std::pair<const Part*, std::size_t>> quadrics;
    int sign = -decisive;
    for (const Part& each : part.parts) {
        const int own = search(each, query);
        if (own == decisive && query.near != nullptr)
            query.near->resize(before);
        if (own == decisive)
            return own;
        if (own == 0 && each.hessian && query.near != nullptr)
            quadrics.emplace_back(&each, query.near->size() - 1);
        sign = own == 0 ? 0 : sign;
    }
    for (auto a = quadrics.begin(); a != quadrics.end(); ++a) {
        for (auto b = a + 1; b != quadrics.end(); ++b) {
            const Point centre = query.box.centre();
            const Sample first = a->first->levelSet->at(centre);
            const Sample second = b->first->levelSet->at(centre);
            if (a->first->hessian != b->first->hessian || first.gradient.isApprox(second.gradient))
                continue;
            const auto plane = std::make_shared<const FlatLevelSet>(
                centre, Sample{first.value - second.value, first.gradient - second.gradient},
                a->first->levelSet->tolerance());
            (*query.near)[a->second].onlyWhere.emplace_back(plane, decisive);
            (*query.near)[b->second].onlyWhere.emplace_back(plane, -decisive);
            query.near->push_back({plane});
        }
    }
    return sign;
}

} // namespace ifelab
