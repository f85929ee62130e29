#include "core/methods/requirements.h"

#include "core/space/readings.h"

namespace ifelab {
namespace {

constexpr const char* valueStatement = "[v] = 0";
constexpr const char* fluxStatement = R"([\beta \partial_n v] = 0)";

} // namespace

Requirement unitUnknowns(const Space& space, const CutMesh& geometry, Id cell) {
    std::vector<std::vector<Reading>> unknowns(space.cellDofs[cell].size());
    for (int k = 0; k < countOf(unknowns); ++k)
        unknowns[k] = readingsOf(space, geometry, cell, k);
    const bool byMeans = space.reference().unknown == ReferenceElement::Unknown::FaceMean;
    return {byMeans ? R"(\frac{1}{|e_j|} \int_{e_j} v_i = \delta_{ij})" : R"(v_i(x_j) = \delta_{ij})",
            byMeans ? "on the edges" : "at the nodes", true, [unknowns](const PerSide<Piece>& pieces, const Rule&) {
                Matrix defects = -Matrix::Identity(countOf(unknowns), countOf(unknowns) + 1);
                for (int k = 0; k < countOf(unknowns); ++k)
                    for (const Reading& reading : unknowns[k])
                        defects.row(k) +=
                            reading.weight * pieces[std::min(reading.side, Plus)].tabulate(Points(&reading.at, 1));
                return defects;
            }};
}

Requirement unitValuesOn(Side side, std::vector<Point> nodes) {
    return {side == Minus ? R"(v_i^-(x_j) = \delta_{ij})" : R"(v_i^+(x_j) = \delta_{ij})",
            "at the nodes, on whichever side they lie", true,
            [side, nodes = std::move(nodes)](const PerSide<Piece>& pieces, const Rule&) -> Matrix {
                return pieces[side].tabulate(nodes) -
                       Matrix::Identity(countOf(nodes), pieces[side].coefficients.cols());
            }};
}

std::string pieceName(const Setup& setup, Id cell, int piece) {
    const std::string& table = setup.problem->tables[setup.geometry->sideOf(cell, piece)];
    return table.substr(table.find('.') + 1);
}

std::vector<Requirement> noJumpsOnInterface(const Setup& setup, Id cell, const std::string& how, bool valueIsExact,
                                            bool fluxIsExact) {
    const std::string place = setup.settings.dimension == 2 ? "on the arc" : "on the interface";
    return {{valueStatement, (valueIsExact ? "" : how) + place, valueIsExact,
             [](const PerSide<Piece>& pieces, const Rule& arc) -> Matrix {
                 return pieces[Minus].tabulate(arc.points) - pieces[Plus].tabulate(arc.points);
             }},
            {fluxStatement, (fluxIsExact ? "" : how) + place, fluxIsExact,
             [problem = setup.problem, sides = setup.geometry->cut(cell).sides](const PerSide<Piece>& pieces,
                                                                                const Rule& arc) -> Matrix {
                 const auto flux = [&](Side side) -> Matrix {
                     return pieces[side].tabulate(arc.points,
                                                  problem->materials[sides[side]].conormals(arc.points, arc.normals));
                 };
                 return flux(Minus) - flux(Plus);
             }}};
}

std::vector<Requirement> noJumpsOnFlat(const CutMesh& flat, Id cell, const PerSide<double>& betas) {
    const bool solid = flat.mesh().dimension() == 3;
    const Rule& rule = flat.cut(cell).interface();
    const std::string place = solid ? "the plane" : "the chord";
    return {{valueStatement, "on " + place, true,
             [corners = solid ? flat.flatIn(cell).crossings() : flat.chordOf(cell)](const PerSide<Piece>& pieces,
                                                                                    const Rule&) -> Matrix {
                 return pieces[Minus].tabulate(corners) - pieces[Plus].tabulate(corners);
             }},
            {fluxStatement, "at the middle of " + place, true,
             [betas, centre = std::array{rule.centroid()},
              normal = std::array{rule.normals.front()}](const PerSide<Piece>& pieces, const Rule&) -> Matrix {
                 return betas[Minus] * pieces[Minus].tabulate(centre, normal) -
                        betas[Plus] * pieces[Plus].tabulate(centre, normal);
             }}};
}

} // namespace ifelab
