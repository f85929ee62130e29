// Discontinuous Galerkin by patch reconstruction (Li and Yang, 2020): one unknown a cell, at any degree.
//
// The polynomial of an uncut cell is the least-squares fit to the values at the barycentres of a patch of cells on its
// side. Each piece of a cut cell borrows the polynomial of an uncut host, which keeps small pieces stable. Symmetric
// interior penalties join all faces and the interface. The orders are p + 1 in L2 and p in H1.
//
// We depart from the paper in three ways. Patches take the nearest barycentres rather than whole layers. A cut cell's
// unknown is tied to its host's polynomial, without which coarse meshes can be singular. Penalties scale with beta.

#include "core/algebra/dense.h"
#include "core/methods/patches.h"
#include "core/methods/rows.h"

namespace ifelab {
namespace {

/// For each piece of each cell: the uncut cell whose polynomial it has, and its own unknown. Either may be `none`.
class Roles {
public:
    struct Role {
        Id host = none;
        Id dof = none;
    };

    explicit Roles(std::shared_ptr<const CutMesh> cut)
        : geometry(std::move(cut)), firsts_(geometry->mesh().cellCount() + 1) {
        for (Id cell = 0; cell < geometry->mesh().cellCount(); ++cell)
            firsts_[cell + 1] = firsts_[cell] + (geometry->isCut(cell) ? geometry->cut(cell).count() : 1);
        roles_.resize(firsts_.back());
    }

    /// A cell has one piece of a side at most.
    Role& of(Id cell, Side side) { return roles_[placeOf(cell, side)]; }
    const Role& of(Id cell, Side side) const { return roles_[placeOf(cell, side)]; }

    std::shared_ptr<const CutMesh> geometry;
    std::vector<Id> cellOfDof;

private:
    Id placeOf(Id cell, Side side) const {
        Id place = firsts_[cell];
        while (place + 1 < firsts_[cell + 1] && geometry->sideOf(cell, place - firsts_[cell]) != side)
            ++place;
        return place;
    }

    std::vector<Id> firsts_;
    std::vector<Role> roles_;
};

Fault tooCoarse(const Setup& setup, Id cell, Side side, const std::string& lack) {
    const Place place{setup.mesh().centroid(cell), setup.settings.dimension};
    return unsolvable("mesh.n", "patch-dg finds " + lack + " on " + setup.problem->wordsFor(side) + " near " +
                                    place.text() + ". Choose a finer mesh, a lower degree, or cauchy.")
        .at(place)
        .offering({{Remedy::FinerMesh}, {Remedy::LowerDegree}, {Remedy::UseMethod, "cauchy"}});
}

class Builder {
public:
    Builder(const Setup& setup, const Control& control)
        : roles(setup.geometry), setup_(setup), geometry_(*setup.geometry), control_(control),
          finder_(geometry_, setup.degree(), static_cast<int>(setup.settings.number("patch_size")), control),
          patches_(setup.mesh().cellCount()) {

        forEach(countOf(patches_), 64, control, [&](Id cell) { findPatchOrHosts(cell); });
    }

    /// The shape functions of an uncut cell are monomials, and their coefficients are a group of dependent degrees of
    /// freedom. A cut cell has the groups of its pieces' hosts.
    Space space() {
        const Mesh& mesh = setup_.mesh();
        Space space(geometry_.sharedMesh(), ReferenceElement::onSimplex(mesh.dimension(), setup_.degree(),
                                                                        ReferenceElement::Unknown::Coefficient));
        const Id size = space.monomials().size();
        numberUnknowns(space);
        std::vector<Id> firstDofs(patches_.size());
        std::vector<Id> dofs;
        for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
            control_.checkAt(cell);
            if (geometry_.isCut(cell) || geometry_.isVoid(cell))
                continue;
            dofs.clear();
            for (const Id member : patches_[cell].cells)
                dofs.push_back(roles.of(member, geometry_.sideOf(cell)).dof);
            firstDofs[cell] = space.constraints.addGroup(dofs, patches_[cell].fit);
        }
        std::vector<Id> special; // the reference element has no frame for a polygon
        for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
            dofs.clear();
            geometry_.forPieces(cell, [&](int, Side side) {
                for (Id k = 0, first = firstDofs[roles.of(cell, side).host]; k < size; ++k)
                    dofs.push_back(first + k);
            });
            space.cellDofs.add(dofs);
            if (!dofs.empty() && (geometry_.isCut(cell) || mesh.shape() != CellShape::Simplex))
                special.push_back(cell);
        }
        space.reserveElements(special);
        forEach(countOf(special), 256, control_, [&](Id k) {
            space.element(special[k]) = elementOf(special[k], size, countOf(space.cellDofs[special[k]]));
        });
        return space;
    }

    /// Ties each unknown of a cut cell to its host's polynomial, by the term beta (u_K - p_host(x_K))^2, times h in 3D.
    /// The difference becomes the first degree of freedom of one more group, whose others are zero.
    std::vector<Form::Term> addTies(Space& space) const {
        const Id size = space.monomials().size();
        std::vector<Form::Term> terms;
        for (const Id cell : geometry_.cutCells()) {
            geometry_.forPieces(cell, [&](int piece, Side side) {
                const Id unknown = roles.of(cell, side).dof;
                if (unknown == none)
                    return;
                const Id host = roles.of(cell, side).host;
                std::vector<Id> unknowns = space.constraints.resolved(space.cellDofs[host]);
                unknowns.push_back(unknown);
                sortUnique(unknowns);
                Matrix weights = Matrix::Zero(size, countOf(unknowns));
                weights.row(0) = space.piece(host, 0).tabulate(Points(&space.dofs[unknown].at, 1)).leftCols(size) *
                                 space.constraints.localWeights(space.cellDofs[host], unknowns);
                weights(0, std::ranges::find(unknowns, unknown) - unknowns.begin()) -= 1;
                const Id first =
                    space.constraints.addGroup(unknowns, std::make_shared<const Matrix>(std::move(weights)));
                Form::Term& term = terms.emplace_back(Form::Term{consecutive(first, size), Matrix::Zero(size, size)});
                term.matrix(0, 0) = borderBeta(*setup_.problem, geometry_, cell, piece) *
                                    std::pow(setup_.mesh().size(cell), setup_.settings.dimension - 2);
            });
        }
        return terms;
    }

    Roles roles;

private:
    void findPatchOrHosts(Id cell) {
        geometry_.forPieces(cell, [&](int piece, Side side) {
            if ((roles.of(cell, side).host = geometry_.isCut(cell) ? finder_.host(cell, piece) : cell) == none)
                throw tooCoarse(setup_, cell, side, "no uncut cell");
            if (geometry_.isCut(cell))
                return;
            std::optional<Patch> patch = finder_.patch(cell);
            if (!patch)
                throw tooCoarse(setup_, cell, side, "too few cells for a patch");
            patches_[cell] = std::move(*patch);
        });
    }

    /// A cut cell that is in no patch of a side has no unknown there.
    void numberUnknowns(Space& space) {
        for (Id cell = 0; cell < countOf(patches_); ++cell)
            for (const Side side = geometry_.sideOf(cell); const Id member : patches_[cell].cells)
                roles.of(member, side).dof = 0;
        for (Id cell = 0; cell < countOf(patches_); ++cell) {
            geometry_.forPieces(cell, [&](int, Side side) {
                if (roles.of(cell, side).dof == none)
                    return;
                roles.of(cell, side).dof = countOf(space.dofs);
                roles.cellOfDof.push_back(cell);
                space.dofs.push_back({finder_.barycentres()[cell], side});
            });
        }
        space.constraints = Constraints(countOf(space.dofs));
    }

    Element elementOf(Id cell, Id size, Id count) const {
        const std::size_t pieces = geometry_.isCut(cell) ? geometry_.cut(cell).count() : 2;
        Element element{std::vector<Frame>(pieces), std::vector<Matrix>(pieces)};
        Id first = 0;
        geometry_.forPieces(cell, [&](int piece, Side side) {
            element.frames[piece] = frameOfHost(setup_.mesh(), roles.of(cell, side).host);
            element.coefficients[piece] =
                Matrix::Identity(count, count + 1).middleRows(std::exchange(first, first + size), size);
        });
        return element;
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
    for (const Id dof : space.constraints.resolved(space.cellDofs[cell]))
        places[space.dofs[dof].side].push_back(dofs.emplace_back(space.dofs[dof]).at);
    return {againstMonomials ? R"(\sum_j (v_i(x_j) - \delta_{ij}) \, q(x_j) = 0)" : R"(v_i(x_j) = \delta_{ij})",
            againstMonomials ? "for every polynomial q of the degree" : "in least squares, at the patch's barycentres",
            againstMonomials,
            [dofs, places, againstMonomials, mesh = space.mesh](const PerSide<Piece>& pieces, const Rule&) {
                const Eigen::Index size = pieces[Minus].monomials.size();
                Matrix misses = -Matrix::Identity(countOf(dofs), countOf(dofs) + 1);
                Matrix sums = Matrix::Zero(2 * size, misses.cols());
                const PerSide<Frame> frames{frameRound(*mesh, pieces[Minus].frame.origin, places[Minus]),
                                            frameRound(*mesh, pieces[Plus].frame.origin, places[Plus])};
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
    Construction result{1, "the least-squares fit on the patch", {}, {}};
    if (roles.geometry->partition().sideCount() == 2 && !roles.geometry->partition().hasVoids())
        result.requirements = {fitRequirement(space, cell, false), fitRequirement(space, cell, true)};
    roles.geometry->forPieces(cell, [&](int, Side side) {
        const Id host = roles.of(cell, side).host;
        std::vector<Point> points;
        for (const Id dof : space.constraints.resolved(space.cellDofs[host])) {
            points.push_back(space.dofs[dof].at);
            result.overlays.push_back({Overlay::Kind::Patch, side, space.mesh->corners(roles.cellOfDof[dof]), true});
        }
        result.overlays.push_back({Overlay::Kind::Host, side, space.mesh->corners(host), true});
        result.conditionNumber =
            std::max(result.conditionNumber, conditionNumber(space.monomials().values(
                                                 frameRound(*space.mesh, space.mesh->centroid(host), points), points)));
    });
    return result;
}

Discretisation buildPatches(const Setup& setup, const Control& control) {
    if (setup.settings.is("geometry", "flat") && (setup.needs.regions || setup.needs.voids))
        throw unsolvable("method.geometry",
                         "chords are drawn only between two materials. Choose curved for regions and voids.");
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
    Space& space = result.space;
    form.terms = builder.addTies(space);
    space.one = Vector::Zero(space.dofCount());
    space.one.head(space.unknownCount()).setOnes();
    for (Id cell = 0; cell < setup.mesh().cellCount(); ++cell)
        if (!setup.geometry->isCut(cell) && !setup.geometry->isVoid(cell))
            space.one[space.cellDofs[cell].front()] = 1; // the coefficient of the constant monomial
    form.given = [factor = setup.settings.number("penalty")](const Facet&, double length,
                                                             const std::array<double, 2>& betas) {
        return factor * harmonicMean(betas) / length;
    };
    const auto roles = std::make_shared<const Roles>(std::move(builder.roles));
    result.explain = [roles](const Space& built, Id cell) { return explain(*roles, built, cell); };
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
            .takesRegions = true,
            .options = {std::move(size).called("Cells in a patch").forEveryone(),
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
