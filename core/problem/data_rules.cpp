#include "core/problem/data_rules.h"

namespace ifelab {
namespace {

constexpr std::array surveyMembers{&Surveys::source, &Surveys::reaction, &Surveys::capacity, &Surveys::initial};

/// Makes the rule of one cell.
class CellDivider {
public:
    CellDivider(const Surveys& surveys, const CutMesh& geometry, Id cell, Side side, int count)
        : surveys_(surveys.all()), geometry_(geometry), cell_(cell), side_(side), count_(std::max(count, 3)),
          smallest_(geometry.mesh().measure(cell) / (geometry.mesh().dimension() == 2 ? 250 : 7)) {
        std::erase_if(surveys_, [&](const LoadParts* survey) { return !survey->cells().contains(cell); });
    }

    Rule rule() && {
        for (int k = 0; k < geometry_.mesh().partCount(cell_); ++k)
            add(geometry_.mesh().part(cell_, k));
        return std::move(cut_.pieces[side_]);
    }

private:
    /// A Gauss rule loses its order across a crease or a jump, so a whole cell is also halved towards those.
    bool needsHalving(const Simplex& part) const {
        return std::ranges::any_of(surveys_, [&](const LoadParts* survey) {
            return survey->halved().contains(part.key()) ||
                   (!geometry_.isCut(cell_) && part.measure() > smallest_ &&
                    survey->datum().steepnessOver(Box::around(part.points())) == Steepness::Broken);
        });
    }

    void add(const Simplex& part) {
        if (needsHalving(part))
            for (const Simplex& half : part.halves())
                add(half);
        else if (geometry_.isCut(cell_))
            geometry_.cutPart(cell_, part, cut_);
        else
            cut_.pieces[side_].addMapped(referenceRule(part.dimension, count_), part);
    }

    std::vector<const LoadParts*> surveys_;
    const CutMesh& geometry_;
    Id cell_;
    Side side_;
    int count_;
    double smallest_;
    Cut cut_;
};

} // namespace

void Surveys::complete(const Problem& problem, const CutMesh& geometry, Side side, const Control& control) {
    const auto survey = [&](std::shared_ptr<const LoadParts>& parts, const Field& datum, const char* noun) {
        if (!parts && !datum.constant())
            parts = std::make_shared<const LoadParts>(problem, datum, noun, geometry, side, control);
    };
    survey(source, problem.source[side], "the source");
    survey(reaction, problem.reaction[side], "the reaction");
    if (!problem.isSteady())
        survey(capacity, problem.capacity[side], "the capacity");
    if (problem.readsInitialState)
        survey(initial, problem.initial[side], "the initial state");
    else
        initial.reset();
}

Surveys Surveys::refined(std::span<const Id> ancestors, const Problem& problem, const CutMesh& geometry,
                         const Control& control) const {
    Surveys finer;
    for (const auto member : surveyMembers)
        if (this->*member)
            finer.*member = std::make_shared<const LoadParts>(*(this->*member), ancestors, problem, geometry, control);
    return finer;
}

std::vector<const LoadParts*> Surveys::all() const {
    std::vector<const LoadParts*> made;
    for (const auto member : surveyMembers)
        if (this->*member)
            made.push_back((this->*member).get());
    return made;
}

bool Surveys::dividesLike(const Surveys& other) const {
    return std::ranges::all_of(surveyMembers, [&](const auto member) {
        const LoadParts* a = (this->*member).get();
        const LoadParts* b = (other.*member).get();
        if (a == nullptr || b == nullptr)
            return a == b || (a != nullptr ? a : b)->cells().empty();
        return a == b || (a->cells() == b->cells() && a->halved() == b->halved());
    });
}

DataRules::DataRules(const Surveys& surveys, const CutMesh& geometry, Side side, int count, const Control& control) {
    std::vector<Id> cells;
    for (const LoadParts* survey : surveys.all())
        for (const Id cell : survey->cells())
            if (geometry.has(cell, side) && rules_.try_emplace(cell).second)
                cells.push_back(cell);
    forEach(countOf(cells), 1, control,
            [&](Id k) { rules_.at(cells[k]) = CellDivider(surveys, geometry, cells[k], side, count).rule(); });
    std::erase_if(rules_, [](const auto& item) { return item.second.empty(); }); // the parts of a sliver can vanish
}

} // namespace ifelab
