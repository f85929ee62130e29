#include "core/methods/method.h"

#include "core/base/text.h"

namespace ifelab {

double MethodSettings::number(const std::string& option) const {
    return parseNumber(options.at(option)).value();
}

int MethodSettings::symmetry() const {
    return is("scheme", "symmetric") ? -1 : is("scheme", "incomplete") ? 0 : 1;
}

Option Option::choice(std::string name, std::vector<std::string> choices, std::string help) {
    const auto first = [word = choices.front()](const MethodSettings&) { return word; };
    return {.name = std::move(name), .help = std::move(help), .choices = std::move(choices), .fallback = first};
}

Option Option::number(std::string name, double min, double max, std::string help,
                      std::function<double(const MethodSettings&)> fallback) {
    const auto text = [value = std::move(fallback)](const MethodSettings& settings) {
        return std::isnan(value(settings)) ? std::string() : exactText(value(settings));
    };
    return {.name = std::move(name), .help = std::move(help), .choices = {}, .min = min, .max = max, .fallback = text};
}

Option Option::number(std::string name, double min, double max, std::string help, double fallback) {
    return number(std::move(name), min, max, std::move(help), [fallback](const MethodSettings&) { return fallback; });
}

Option Option::scheme() {
    return choice("scheme", {"symmetric", "incomplete", "nonsymmetric"},
                  "The sign of the term that mirrors the flux term: minus, none or plus")
        .called("Symmetry of the form");
}

const Option* Method::option(const std::string& name) const {
    const auto found = std::ranges::find(options, name, &Option::name);
    return found == options.end() ? nullptr : &*found;
}

std::string formWithFluxes(const std::string& faces, const std::string& last) {
    return plainForm +
           std::string(R"( \\ - \sum_e \int_e (\{\beta \partial_n u\}[v] + \{\beta \partial_n v\}[u]) \\ )") + last +
           R"( \\ e \text{: )" + faces + "}";
}

double borderBeta(const Problem& problem, const CutMesh& geometry, Id cell, int piece) {
    const CellPieces& cut = geometry.cut(cell);
    const Field& beta = problem.materials[cut.sides[piece]].conductivity();
    if (beta.constant())
        return *beta.constant();
    const Rule& border = std::ranges::find_if(cut.borders, [&](const auto& each) {
                             return std::ranges::count(each.pieces, piece) > 0;
                         })->rule;
    return beta(border.points).col(0).dot(asVector(border.weights)) / border.measure();
}

PerSide<double> interfaceBetas(const Problem& problem, const CutMesh& geometry, Id cell) {
    return {borderBeta(problem, geometry, cell, 0), borderBeta(problem, geometry, cell, 1)};
}

double largerBeta(const Problem& problem, const CutMesh& geometry, const Facet& facet) {
    double larger = 0;
    for (const Id cell : facet.cells)
        if (cell != none && geometry.isCut(cell))
            for (const double beta : interfaceBetas(problem, geometry, cell))
                larger = std::max(larger, beta);
    return larger;
}

} // namespace ifelab
