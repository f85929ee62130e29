#include "core/problem/formula_warnings.h"

namespace ifelab {

std::optional<Notice> warningOfJumpInBeta(const SideFormula& beta, const Problem& problem, Side side) {
    const std::vector<Point> jumps = beta.placesOf(Break::Jump, *problem.partition, side);
    if (jumps.empty())
        return std::nullopt;
    const Place place{jumps[jumps.size() / 2], problem.dimension};
    return Notice(
        "rough-data", problem.tables[side] + ".beta",
        "The coefficient jumps inside its own side, near " + place.text() +
            ". The method does not follow that jump, so the error falls slowly, and a thin layer may be missed.",
        "Choose cauchy, or make a region of it, or smooth the jump.", {place, {}});
}

std::optional<Notice> warningOfBreakInExact(const SideFormula& exact, Expression beta, const Problem& problem,
                                            Side side) {
    std::vector<Point> places = exact.placesOf(Break::Jump, *problem.partition, side);
    const bool jumps = !places.empty();
    if (const std::vector<Point> kinks =
            jumps ? std::vector<Point>() : exact.placesOf(Break::Kink, *problem.partition, side);
        !kinks.empty()) {
        const std::vector<Break> ofBeta = breaksAt(beta, kinks, problem.box);
        for (std::size_t k = 0; k < kinks.size(); ++k)
            if (ofBeta[k] != Break::Jump)
                places.push_back(kinks[k]);
    }
    if (places.empty())
        return std::nullopt;
    const Place place{(places[places.size() / 2] / problem.skin()).array().round() * problem.skin(), problem.dimension};
    return Notice("not-a-solution", problem.tables[side] + ".exact",
                  std::string("The exact solution has a ") + (jumps ? "jump" : "kink") + " inside its own side, near " +
                      place.text() +
                      ". The difference from it is not the method's error, and falls slowly or not at all.",
                  "Give a smooth one; psi is a smooth stand-in for phi.", {place, {{Remedy::MakeExact}}});
}

} // namespace ifelab
