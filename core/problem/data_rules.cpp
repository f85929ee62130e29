#include "core/problem/data_rules.h"

namespace ifelab {
namespace {

/// Makes the rule of one cell.
class CellDivider {
public:
    CellDivider(Surveys surveys, const CutMesh& geometry, Id cell, Side side, int count)
        : surveys_(std::move(surveys)), geometry_(geometry), cell_(cell), side_(side), count_(std::max(count, 3)),
          smallest_(geometry.mesh().measure(cell) / (geometry.mesh().dimension() == 2 ? 250 : 7)) {
        std::erase_if(surveys_, [&](const auto& survey) { return !survey->cells.contains(cell); });
    }

    /// Returns a rule for each piece, of which those of other sides are empty.
    std::vector<Rule> rules() && {
        for (int k = 0; k < geometry_.mesh().partCount(cell_); ++k)
            add(geometry_.mesh().part(cell_, k));
        std::vector<Rule> all =
            geometry_.isCut(cell_) ? geometry_.cutWithin(cell_, parts_).pieces : std::vector<Rule>(2);
        for (const Simplex& part : geometry_.isCut(cell_) ? std::span<const Simplex>() : parts_)
            all[geometry_.onlyPieceOf(cell_)].addMapped(referenceRule(part.dimension, count_), part);
        for (int piece = 0; piece < countOf(all); ++piece)
            if (geometry_.sideOf(cell_, piece) != side_)
                all[piece] = {};
        return all;
    }

private:
    /// A Gauss rule loses its order across a crease or a jump, so a whole cell is also halved towards those.
    bool needsHalving(const Simplex& part) const {
        return std::ranges::any_of(surveys_, [&](const auto& survey) {
            return survey->halved.contains(part.key()) ||
                   (!geometry_.isCut(cell_) && part.measure() > smallest_ &&
                    survey->datum.steepnessOver(Box::around(part.points())) == Steepness::Broken);
        });
    }

    void add(const Simplex& part) {
        if (needsHalving(part))
            for (const Simplex& half : part.halves())
                add(half);
        else
            parts_.push_back(part);
    }

    Surveys surveys_;
    const CutMesh& geometry_;
    Id cell_;
    Side side_;
    int count_;
    double smallest_;
    std::vector<Simplex> parts_;
};

} // namespace

Surveys surveyData(const Problem& problem, const CutMesh& geometry, Side side, const Surveys& earlier,
                   const Control& control) {
    const Material& material = problem.materials[side];
    std::vector<Material::Datum> data = material.dataOnCells(problem.isSteady());
    if (problem.readsInitialState)
        data.push_back({&problem.initial[side], "the initial state"});
    Surveys surveys;
    for (const Material::Datum& datum : data) {
        const auto same = std::ranges::find(earlier, datum.noun, &Survey::noun);
        if (same != earlier.end() && !(datum.field == &material.source() && problem.changes.sources))
            surveys.push_back(*same);
        else if (!datum.field->constant())
            surveys.push_back(std::make_shared<const Survey>(problem, datum, geometry, side, control));
    }
    return surveys;
}

bool divideAlike(Surveys a, Surveys b) {
    for (Surveys* surveys : {&a, &b})
        std::erase_if(*surveys, [](const auto& survey) { return survey->cells.empty(); });
    return std::ranges::equal(a, b, [](const auto& first, const auto& second) {
        return first == second || (first->cells == second->cells && first->halved == second->halved);
    });
}

DataRules::DataRules(const Surveys& surveys, const CutMesh& geometry, Side side, int count, const Control& control) {
    std::vector<Id> cells;
    for (const auto& survey : surveys)
        for (const Id cell : survey->cells)
            if (geometry.has(cell, side) && rules_.try_emplace(cell).second)
                cells.push_back(cell);
    forEach(countOf(cells), 1, control,
            [&](Id k) { rules_.at(cells[k]) = CellDivider(surveys, geometry, cells[k], side, count).rules(); });
}

} // namespace ifelab
