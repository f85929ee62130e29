#include "core/methods/patch_dg.h"

#include "core/algebra/dense.h"
#include "core/methods/patches.h"

#include <unordered_map>

namespace ifelab {
namespace {

/// For each cell and side: the uncut cell whose polynomial it has, and its own unknown. Either may be `none`.
struct Roles {
    std::vector<PerSide<Id>> hosts;
    std::vector<PerSide<Id>> dofs;
    std::vector<Id> cellOfDof;
};

Fault tooCoarse(const Setup& setup, Id cell, Side side, const std::string& lack) {
    const Place place{setup.mesh().centroid(cell), setup.settings.dimension};
    return unsolvable("mesh.n", "patch-dg finds " + lack + " on the " + nameOf(side) + " side near " + place.text() +
                                    ". Choose a finer mesh, a lower degree, or cauchy.")
        .at(place)
        .offering({{Remedy::FinerMesh}, {Remedy::LowerDegree}, {Remedy::UseMethod, "cauchy"}});
}

class Builder {
public:
    Builder(const Setup& setup, const Control& control)
        : setup_(setup), geometry_(*setup.geometry), control_(control),
          finder_(geometry_, setup.degree(), static_cast<int>(setup.settings.number("patch_size")), control),
          patches_(setup.mesh().cellCount()) {
        roles.hosts.assign(patches_.size(), {none, none});
        roles.dofs = roles.hosts;
        forEach(countOf(patches_), 64, control, [&](Id cell) { findPatchOrHosts(cell); });
    }

    Space space() {
        Space result(geometry_.sharedMesh(), setup_.lagrange());
        numberUnknowns(result);
        result.hosts = hosts();
        std::vector<Id> owners;
        std::vector<Id> ownerOf(patches_.size());
        std::unordered_map<const Matrix*, Id> firstWithFit;
        std::vector<Id> dofs;
        for (Id cell = 0; cell < countOf(patches_); ++cell) {
            control_.checkAt(cell);
            listDofs(cell, dofs);
            result.cellDofs.add(dofs);
            const Matrix* fit = patches_[cell].fit.get();
            ownerOf[cell] = fit == nullptr ? cell : firstWithFit.try_emplace(fit, cell).first->second;
            if (ownerOf[cell] == cell)
                owners.push_back(cell);
        }
        result.reserveElements(owners);
        for (Id cell = 0; cell < countOf(patches_); ++cell)
            result.shareElement(cell, ownerOf[cell]);
        forEach(countOf(owners), 256, control_,
                [&](Id k) { fillElement(owners[k], countOf(result.cellDofs[owners[k]]), result.element(owners[k])); });
        return result;
    }

    /// beta (u_K - p_host(x_K)) (v_K - q_host(x_K)) for each unknown of a cut cell, times h in 3D.
    std::vector<Form::Term> ties(const Space& space) const {
        std::vector<Form::Term> terms;
        for (const Id cell : geometry_.cutCells()) {
            for (const Side side : bothSides) {
                if (roles.dofs[cell][side] == none)
                    continue;
                const Id host = roles.hosts[cell][side];
                std::vector<Id> dofs(space.cellDofs[host].begin(), space.cellDofs[host].end());
                Vector miss = space.piece(host, side).tabulate(Points(&finder_.barycentres()[cell], 1)).transpose();
                const auto own = std::ranges::find(dofs, roles.dofs[cell][side]) - dofs.begin();
                if (own == countOf(dofs)) // in the place of the known function, which is zero
                    dofs.push_back(roles.dofs[cell][side]);
                miss[own] -= 1;
                const double weight = interfaceBetas(*setup_.problem, geometry_, cell)[side] *
                                      std::pow(setup_.mesh().size(cell), setup_.settings.dimension - 2);
                terms.push_back({dofs, {}, std::sqrt(weight) * miss.head(countOf(dofs))});
            }
        }
        return terms;
    }

    Roles roles;

private:
    void findPatchOrHosts(Id cell) {
        for (const Side side : bothSides) {
            if (!geometry_.has(cell, side))
                continue;
            roles.hosts[cell][side] = geometry_.isCut(cell) ? finder_.host(cell, side) : cell;
            if (roles.hosts[cell][side] == none)
                throw tooCoarse(setup_, cell, side, "no uncut cell");
            if (geometry_.isCut(cell))
                continue;
            std::optional<Patch> patch = finder_.patch(cell);
            if (!patch)
                throw tooCoarse(setup_, cell, side, "too few cells for a patch");
            patches_[cell] = std::move(*patch);
        }
    }

    /// A cut cell that is in no patch of a side has no unknown there.
    void numberUnknowns(Space& space) {
        for (Id cell = 0; cell < countOf(patches_); ++cell)
            for (const Id member : patches_[cell].cells)
                roles.dofs[member][geometry_.sideOf(cell)] = 0;
        for (Id cell = 0; cell < countOf(patches_); ++cell) {
            for (const Side side : bothSides) {
                if (roles.dofs[cell][side] == none)
                    continue;
                roles.dofs[cell][side] = space.freeCount++;
                roles.cellOfDof.push_back(cell);
                space.dofs.push_back({finder_.barycentres()[cell], side});
            }
        }
    }

    std::shared_ptr<const Hosts> hosts() const {
        Hosts all{roles.hosts, finder_.barycentres(), finder_.toSteps()};
        for (Id cell = 0; cell < countOf(all.ofCell); ++cell)
            if (!geometry_.isCut(cell))
                all.ofCell[cell] = {cell, cell};
        return std::make_shared<const Hosts>(std::move(all));
    }

    void listDofs(Id cell, std::vector<Id>& dofs) const {
        dofs.clear();
        for (const Side side : bothSides)
            if (const Id host = roles.hosts[cell][side]; host != none)
                for (const Id member : patches_[host].cells)
                    dofs.push_back(roles.dofs[member][side]);
    }

    /// That of an uncut cell serves either side, and is stored as the minus one's.
    void fillElement(Id cell, Id unknowns, Element& element) const {
        Eigen::Index first = 0;
        for (const Side side : bothSides) {
            if (const Id host = roles.hosts[cell][side]; host != none) {
                const Matrix& fit = *patches_[host].fit;
                Matrix& coefficients = element.coefficients[host == cell ? Minus : side];
                coefficients = Matrix::Zero(fit.rows(), unknowns + 1);
                coefficients.middleCols(first, fit.cols()) = fit;
                first += fit.cols();
            }
        }
    }

    const Setup& setup_;
    const CutMesh& geometry_;
    const Control& control_;
    PatchFinder finder_;
    std::vector<Patch> patches_;
};

/// The misses of each side's fit at the barycentres of its patch, or their sums against each monomial.
Requirement fitRequirement(const Space& space, Id cell, bool againstMonomials) {
    std::vector<Dof> dofs;
    PerSide<std::vector<Point>> places;
    for (const Id dof : space.cellDofs[cell])
        places[space.dofs[dof].side].push_back(dofs.emplace_back(space.dofs[dof]).at);
    return {againstMonomials ? R"(\sum_j (v_i(x_j) - \delta_{ij}) \, q(x_j) = 0)" : R"(v_i(x_j) = \delta_{ij})",
            againstMonomials ? "for every polynomial q of the degree" : "in least squares, at the patch's barycentres",
            againstMonomials, [dofs, places, againstMonomials](const PerSide<Piece>& pieces, const Rule&) {
                const Eigen::Index size = pieces[Minus].monomials.size();
                Matrix misses = -Matrix::Identity(countOf(dofs), countOf(dofs) + 1);
                Matrix sums = Matrix::Zero(2 * size, misses.cols());
                const PerSide<Frame> frames{scaledTo(places[Minus], pieces[Minus].frame),
                                            scaledTo(places[Plus], pieces[Plus].frame)};
                for (Id j = 0; j < countOf(dofs); ++j) {
                    const Piece& piece = pieces[dofs[j].side];
                    const Points at(&dofs[j].at, 1);
                    misses.row(j) += piece.tabulate(at);
                    sums.middleRows(dofs[j].side * size, size) +=
                        piece.monomials.values(frames[dofs[j].side], at).transpose() * Matrix(misses.row(j));
                }
                return againstMonomials ? sums : misses;
            }};
}

Construction explain(const Roles& roles, const Space& space, Id cell) {
    Construction result{1,
                        "the least-squares fit on the patch",
                        {},
                        {},
                        {fitRequirement(space, cell, false), fitRequirement(space, cell, true)}};
    for (const Side side : bothSides) {
        const Id host = roles.hosts[cell][side];
        if (host == none)
            continue;
        std::vector<Point> points;
        for (const Id dof : space.cellDofs[host]) {
            points.push_back(space.dofs[dof].at);
            result.overlays.push_back({Overlay::Kind::Patch, side, space.mesh->corners(roles.cellOfDof[dof]), true});
        }
        result.overlays.push_back({Overlay::Kind::Host, side, space.mesh->corners(host), true});
        result.conditionNumber = std::max(
            result.conditionNumber,
            conditionNumber(space.monomials().values(scaledTo(points, space.piece(host, side).frame), points)));
    }
    return result;
}

Discretisation buildPatches(const Setup& setup, const Control& control) {
    Builder builder(setup, control);
    Discretisation result;
    result.space = builder.space();
    Form& form = result.form;
    form.geometry = form.loadGeometry = setup.settings.is("geometry", "flat")
                                            ? setup.geometry->flattened(setup.degree(), infinity, control)
                                            : setup.geometry;
    form.faces = Form::Faces::All;
    form.interfaceTerms = true;
    form.stabilisingKey = "method.penalty";
    form.terms = builder.ties(result.space);
    form.given = [factor = setup.settings.number("penalty")](const Facet&, double length,
                                                             const std::array<double, 2>& betas) {
        return factor * harmonicMean(betas) / length;
    };
    const auto roles = std::make_shared<const Roles>(std::move(builder.roles));
    result.explain = [roles](const Space& space, Id cell) { return explain(*roles, space, cell); };
    return result;
}

} // namespace

Method patchDgMethod() {
    Option size = Option::number("patch_size", 3, 200, "The least number of cells in a patch",
                                 [](const MethodSettings& settings) {
                                     return settings.dimension == 2 ? std::array{5, 9, 15, 25}.at(settings.degree - 1)
                                                                    : std::array{9, 18, 38}.at(settings.degree - 1);
                                 });
    size.whole = true;
    return {.name = "patch-dg",
            .title = "Patch-reconstruction DG",
            .family = families::unfitted,
            .idea =
                "One unknown a cell. Each cell's polynomial is fitted to the values on a patch of its neighbours, and "
                "each piece of a cut cell borrows one from an uncut host.",
            .definition = "On each piece, the polynomial of degree $p$ that best fits 1 at one barycentre of its "
                          "host's patch and 0 at the others.",
            .form = formWithFluxes("all edges, and the arcs"),
            .orders = optimalOrders,
            .citation = "R. Li and F. Yang, A discontinuous Galerkin method by patch reconstruction for elliptic "
                        "interface problem on unfitted mesh (2020)",
            .highestDegree = 4,
            .highestDegree3d = 3,
            .layout = Method::Layout::OnePerCell,
            .takesPolygons = true,
            .takesResistance = true,
            .options = {size.called("Cells in a patch").forEveryone(),
                        Option::number("penalty", 0, 1e8, "Times beta, over the face's length",
                                       [](const MethodSettings& settings) {
                                           return (settings.degree + 1) * (settings.degree + 1);
                                       })
                            .called("Penalty", R"(\sigma)"),
                        Option::choice("geometry", {"curved", "flat"},
                                       "Whether to integrate on the true pieces, or on those cut by chords or planes")
                            .called("Shape of the pieces")},
            .build = buildPatches};
}

} // namespace ifelab
