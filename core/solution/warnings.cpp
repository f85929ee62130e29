#include "core/solution/warnings.h"

#include "core/base/text.h"
#include "core/geometry/resolution.h"
#include "core/problem/wall_tiles.h"
#include "core/solution/tolerance.h"

namespace ifelab {
namespace {

/// `relative` is the estimate, if there is one.
Notice underResolved(const Model& model, const std::string& finding, const std::optional<Place>& place,
                     std::optional<double> relative) {
    const Scene& scene = model.scene;
    if (toleranceOf(scene))
        return {"under-resolved", "", finding, "", {place, {}}};
    const std::string tolerance = roundedText(suggestedTolerance(relative));
    const std::string finer = "mesh.n = " + std::to_string(2 * scene.mesh.squares());
    if (!whyNotBisectable(scene).empty())
        return {"under-resolved", "", finding, "Try " + finer + ".", {place, {{Remedy::FinerMesh}}}};
    return {"under-resolved",
            "",
            finding,
            "Refine where it is needed, with mesh.tolerance = " + tolerance + ", or try " + finer + ".",
            {place, {{Remedy::Refine, tolerance}, {Remedy::FinerMesh}}}};
}

std::optional<Notice> thinSideWarning(const Model& model) {
    const Grid& grid = model.mesh().grid();
    for (int axis = 0; axis < grid.dimension && !model.mesh().isGraded(); ++axis)
        if (const int count = grid.counts[axis];
            count < 4 && count * model.setup.degree() <= 6 && 2 * count < model.scene.mesh.squares())
            return underResolved(model,
                                 "The box is so thin that only " + std::to_string(count) +
                                     " cells lie across it, along " + "xyz"[axis] +
                                     ". That is too few to trust, unless the solution is nearly linear across it.",
                                 {}, {});
    return std::nullopt;
}

std::optional<Notice> sharpCellsWarning(const Model& model, const std::vector<Id>& cells, const Estimate* estimate) {
    if (cells.empty())
        return std::nullopt;
    const Id shown =
        estimate == nullptr ? cells[0] : std::ranges::max(cells, {}, [&](Id cell) { return estimate->perCell[cell]; });
    const Place place{model.geometry().cut(shown).interface().centroid(), model.mesh().dimension()};
    const std::string where = cells.size() == 1 ? "1 cell, near "
                                                : groupedText(countOf(cells)) + " cells, the " +
                                                      (estimate == nullptr ? "first" : "worst") + " near ";
    return underResolved(
        model,
        "The interface has a corner, a crossing or a feature finer than the mesh in " + where + place.text() +
            (estimate == nullptr
                 ? ". The error may be larger there."
                 : ". The error gathers there, and is about " + roundedText(100 * estimate->relative, 2) + "% in all."),
        place, estimate == nullptr ? std::nullopt : std::optional(estimate->relative));
}

std::vector<Notice> drawingWarnings(const Problem& problem) {
    std::vector<Notice> warnings;
    std::vector<std::string> reasons;
    for (const DrawingFault& fault : problem.drawingFaults) {
        if (std::find(reasons.begin(), reasons.end(), fault.reason) != reasons.end())
            continue;
        reasons.push_back(fault.reason);
        const Place place{fault.at};
        warnings.emplace_back("under-resolved", "",
                              "Near " + place.text() + " " + fault.reason +
                                  ". Check that the interface is what you meant, or move or add points.",
                              "", Help{place, {}});
    }
    return warnings;
}

std::vector<Id> withDrawingFaults(std::vector<Id> cells, const Model& model) {
    for (const DrawingFault& fault : model.problem().drawingFaults)
        cells.push_back(model.mesh().locate(fault.at));
    sortUnique(cells);
    return cells;
}

/// Whether the estimate of a sharp cell stands out from those of the ordinary cells within two steps of it. Half of
/// each jump goes to the next cell, so the comparison is with their root mean square, and not with the largest.
bool standsOut(const Mesh& mesh, const std::vector<Id>& sharp, Id cell, const Estimate& estimate) {
    std::vector<Id> near;
    for (const Id next : mesh.touching(cell))
        for (const Id other : mesh.touching(next))
            near.push_back(other);
    sortUnique(near);
    std::erase_if(near, [&](Id other) { return std::ranges::binary_search(sharp, other); });
    const Vector theirs = asVector(estimate.perCell)(near);
    // Where a corner or a fine feature does no harm the ratio is mostly below 2.4, and where it does, above 3.
    constexpr double usualExcess = 2.5;
    return near.empty() || estimate.perCell[cell] * std::sqrt(countOf(near)) > usualExcess * theirs.stableNorm();
}

/// The solution's warnings, with one for these sharp cells in place of the one for them all.
Doubts doubtsAbout(const Solution& solution, const std::vector<Id>& cells, const Estimate* estimate, bool isAccurate) {
    const Model& model = solution.model;
    Doubts doubts{solution.warnings, withDrawingFaults(cells, model)};
    for (const std::optional<Notice>& dropped :
         {sharpCellsWarning(model, model.sharpCells, nullptr), isAccurate ? thinSideWarning(model) : std::nullopt})
        std::erase_if(doubts.warnings, [&](const Notice& each) { return dropped && each.message == dropped->message; });
    // The estimate sees data that are narrower than the mesh, so they do no harm once the tolerance is met.
    std::erase_if(doubts.warnings, [&](const Notice& each) {
        return isAccurate && each.code == "rough-data" && !each.help.remedies.empty();
    });
    if (std::optional<Notice> warning = sharpCellsWarning(model, cells, estimate))
        doubts.warnings.push_back(std::move(*warning));
    return doubts;
}

void addWarningsOfHiddenRegions(Model& model) {
    const CutMesh& geometry = model.geometry();
    std::vector<bool> isSeen(model.problem().materials.size());
    for (Id cell = 0; cell < model.mesh().cellCount() && !model.scene.regions.empty(); ++cell)
        for (int piece = 0; piece < (geometry.isCut(cell) ? geometry.cut(cell).count() : 1); ++piece)
            isSeen[geometry.sideOf(cell, piece)] = true;
    for (const Side side : model.scene.allSides())
        if (isRegion(side) && !isSeen[side])
            model.warnings.emplace_back("no-interface", model.scene.shapeKeyOf(side),
                                        "The region " + inQuotes(model.scene.nameOf(side)) +
                                            " has no part in the box, or later regions cover all of it.",
                                        "");
}

} // namespace

void setWarnings(Model& model) {
    model.warnings = model.problem().warnings;
    if (model.geometry().grouping() == Grouping::BySide)
        std::ranges::copy(model.problem().seamWarnings, std::back_inserter(model.warnings));
    addWarningsOfHiddenRegions(model);
    if (model.scene.interface.isAbsent()) {
        if (model.scene.sides[Minus] != SideData{})
            model.warnings.emplace_back("no-interface", "",
                                        "The scene has no interface, so all of the box is on the plus side, and the "
                                        "data of the minus side are not used.",
                                        "");
    } else if (model.geometry().interface().empty() && model.geometry().surfaces().empty() &&
               model.scene.regions.empty())
        model.warnings.emplace_back(
            "no-interface", "",
            std::string("The level set does not change sign in the box, so all of it is on the ") +
                nameOf(model.geometry().sideOf(0)) + " side.",
            "");
    model.wallJumps = wallJumpsOf(model.problem(), model.mesh());
    const std::vector<Id>& sharp = model.sharpCells = underResolvedCells(model.geometry());
    for (const std::optional<Notice>& warning :
         {model.wallJumps.warning, thinSideWarning(model), hiddenValueWarning(model.problem(), model.geometry()),
          sharpCellsWarning(model, sharp, nullptr)})
        if (warning)
            model.warnings.push_back(*warning);
    for (const Notice& warning : drawingWarnings(model.problem()))
        model.warnings.push_back(warning);
    model.underResolved = withDrawingFaults(sharp, model);
}

Doubts remainingDoubts(const Solution& solution, const Estimate& estimate) {
    constexpr double rounding = 1e-9;
    const Model& model = solution.model;
    const bool meetsTolerance = estimate.relative <= toleranceOf(model.scene).value_or(-1);
    const std::vector<Id> sharp = meetsTolerance || estimate.relative < rounding ? std::vector<Id>() : model.sharpCells;
    // A cell far better than the mesh's worst does no harm, whatever its neighbours are.
    const double harmless = sharp.empty() ? 0 : asVector(estimate.perCell).maxCoeff() / 3;
    std::vector<Id> cells;
    std::ranges::copy_if(sharp, std::back_inserter(cells), [&](Id cell) {
        return estimate.perCell[cell] > harmless && standsOut(model.mesh(), sharp, cell, estimate);
    });
    return doubtsAbout(solution, cells, &estimate, meetsTolerance);
}

void setEstimate(Solution& solution, Estimate estimate) {
    solution.estimate = std::make_shared<const Estimate>(std::move(estimate));
    Doubts doubts = remainingDoubts(solution, *solution.estimate);
    solution.warnings = std::move(doubts.warnings);
    solution.model.underResolved = std::move(doubts.underResolved);
}

Doubts certainDoubts(const Solution& solution) {
    return doubtsAbout(solution, {}, nullptr, false);
}

} // namespace ifelab
