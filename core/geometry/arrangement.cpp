#include "core/geometry/arrangement.h"

#include "core/geometry/flat_part.h"

namespace ifelab {
namespace {

/// Adds one simplex to an arrangement.
class Arranger {
public:
    Arranger(Arrangement& result, const Branches& branches, const Accuracy& accuracy, bool isFace)
        : result_(result), branches_(branches), accuracy_(accuracy), isFace_(isFace) {}

    /// Clips by the flat branches from the number `next` on. `signs` has those of the earlier ones.
    void clip(const Simplex& simplex, double measure, unsigned innerFaces, std::size_t next, Signs signs) const {
        while (next < branches_.size() &&
               !(branches_[next].levelSet->isFlat() && matters(branches_[next], simplex.centroid())))
            ++next;
        if (next == branches_.size())
            return cutByCurved(simplex, measure, innerFaces, signs);
        forUncrossedParts(FlatPart(*branches_[next].levelSet, simplex, measure, innerFaces), [&](const FlatPart& part) {
            signs.set(next, isFace_ && part.values.isZero(0) ? 0 : part.sign());
            const unsigned inPlane = part.apex() ? 1U << *part.apex() : 0;
            clip(part.simplex, part.measure, part.innerFaces & ~inPlane, next + 1, signs);
        });
    }

    /// The section of the simplex by a flat branch is cut, as a face, by the others.
    void addFlatSheet(const Simplex& simplex, unsigned innerFaces, std::size_t branch) const {
        const LevelSet& plane = *branches_[branch].levelSet;
        const Point normal = plane.at(simplex.corners[0]).gradient.stableNormalized();
        Arrangement section;
        forUncrossedParts(FlatPart(plane, simplex, 0, innerFaces), [&](const FlatPart& part) {
            if (part.sign() < 0 && part.apex() && (part.innerFaces >> *part.apex() & 1U) != 0)
                section.addFace(branches_, part.simplex.without(*part.apex()), accuracy_);
        });
        for (auto& [signs, rule] : section.bands) {
            bool isLeftOut = (signs.zero >> branch & 1U) == 0; // where the branch does not matter
            for (std::size_t k = 0; k < branch; ++k)
                isLeftOut = isLeftOut || ((signs.zero >> k & 1U) != 0 && branches_[k].levelSet->isFlat());
            if (isLeftOut)
                continue;
            const Point& point = rule.points[rule.heaviest()];
            const Point step = simplex.diameter() * normal;
            rule.normals.assign(rule.points.size(), normal);
            result_.sheet(signsAt(branches_, point, -step), signsAt(branches_, point, step), branch)
                .absorb(std::move(rule));
        }
    }

private:
    /// On a face that lies in a plane, a branch counts if it matters on either side of that plane.
    bool matters(const Branch& branch, const Point& point) const {
        return std::ranges::all_of(branch.onlyWhere, [&](const auto& condition) {
            return condition.first->at(point).sign != -condition.second;
        });
    }

    void cutByCurved(const Simplex& simplex, double measure, unsigned innerFaces, Signs signs) const {
        std::vector<const Branch*> crossing;
        for (std::size_t k = 0; k < branches_.size(); ++k) {
            const Branch& branch = branches_[k];
            if (branch.levelSet->isFlat() || !matters(branch, simplex.centroid()))
                continue;
            if (const int sign = branches_.size() > 1 ? provenSign(*branch.levelSet, simplex) : 0; sign != 0)
                signs.set(k, sign);
            else
                crossing.push_back(&branch);
        }
        if (!(measure > 0))
            return;
        if (crossing.empty()) {
            const int count = simplex.dimension == 1 ? accuracy_.along : accuracy_.across;
            return result_.band(signs).addMapped(referenceRule(simplex.dimension, count), simplex, measure);
        }
        const auto numberOf = [&](std::size_t k) { return static_cast<std::size_t>(crossing[k] - branches_.data()); };
        const auto among = [&](const Signs& ofCrossing) {
            Signs all = signs;
            for (std::size_t k = 0; k < crossing.size(); ++k)
                all.set(numberOf(k), ofCrossing.isNegative(k)                      ? -1
                                     : isFace_ && (ofCrossing.zero >> k & 1U) != 0 ? 0
                                                                                   : 1);
            return all;
        };
        if (crossing.size() == 1 && !crossing[0]->ridge && !isFace_)
            return cutByOne(simplex, innerFaces, numberOf(0), among({1}), among({}));
        const SheetSink onSheet = [&](const SheetCrossing& point) {
            result_.sheet(among(point.behind), among(point.ahead), numberOf(point.branch))
                .add(point.at, point.weight, point.normal);
        };
        const BandSink onBand = [&](const Signs& own, const Point& point, double weight) {
            result_.band(among(own)).add(point, weight);
        };
        result_.singular |=
            cutByBranches(crossing, simplex, accuracy_, innerFaces, onBand, isFace_ ? SheetSink() : onSheet);
    }

    void cutByOne(const Simplex& simplex, unsigned innerFaces, std::size_t branch, const Signs& behind,
                  const Signs& ahead) const {
        Cut cut;
        cutSimplex(*branches_[branch].levelSet, simplex, accuracy_, cut, innerFaces);
        for (const Side side : bothSides)
            if (!cut.pieces[side].empty())
                result_.band(side == Minus ? behind : ahead).absorb(std::move(cut.pieces[side]));
        if (!cut.interface.empty())
            result_.sheet(behind, ahead, branch).absorb(std::move(cut.interface));
        result_.singular |= cut.singular;
    }

    Arrangement& result_;
    const Branches& branches_;
    const Accuracy& accuracy_;
    bool isFace_;
};

} // namespace

void Arrangement::addCell(const Branches& branches, const Simplex& simplex, const Accuracy& accuracy,
                          unsigned innerFaces) {
    const Arranger arranger(*this, branches, accuracy, false);
    arranger.clip(simplex, simplex.measure(), innerFaces, 0, {});
    for (std::size_t k = 0; k < branches.size(); ++k)
        if (branches[k].levelSet->isFlat())
            arranger.addFlatSheet(simplex, innerFaces, k);
}

void Arrangement::addFace(const Branches& branches, const Simplex& face, const Accuracy& accuracy) {
    Arranger(*this, branches, accuracy, true).clip(face, face.measure(), 0, 0, {});
}

Rule& Arrangement::band(const Signs& signs) {
    const auto found = std::ranges::find(bands, signs, &Band::signs);
    return found != bands.end() ? found->rule : bands.emplace_back(Band{signs, {}}).rule;
}

Rule& Arrangement::sheet(const Signs& behind, const Signs& ahead, std::size_t branch) {
    const auto found =
        std::ranges::find_if(sheets, [&](const Sheet& each) { return each.behind == behind && each.ahead == ahead; });
    return found != sheets.end() ? found->rule : sheets.emplace_back(Sheet{behind, ahead, branch, {}}).rule;
}

} // namespace ifelab
