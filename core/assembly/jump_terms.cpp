#include "core/assembly/jump_terms.h"

#include "core/base/dense.h"

#include <map>

namespace ifelab {

JumpTerms::JumpTerms(const Problem& problem, const Discretisation& discretisation, const CellTerms& cellTerms,
                     const Control& control)
    : problem_(problem), space_(discretisation.space), form_(discretisation.form) {
    listFaces();
    if (form_.interfaceTerms || form_.hasFluxJump)
        for (const Contact& contact : form_.loadGeometry->interface())
            joints_.push_back({contact.cells, -1, &contact});
    std::vector<Id> both;
    for (const Joint& joint : joints_) {
        both.clear();
        for (const Id cell : joint.cells)
            if (cell != none)
                both.insert(both.end(), space_.cellDofs[cell].begin(), space_.cellDofs[cell].end());
        std::sort(both.begin(), both.end());
        dofs_.add({both.begin(), std::unique(both.begin(), both.end())});
        if (dofs_.count() % 4096 == 0)
            control.check();
    }
    if (form_.penalty != Form::Penalty::Given)
        whitenCells(cellTerms, control);
}

bool JumpTerms::isTouched(Id cell, int face) const {
    const Simplex simplex = space_.mesh->face(cell, face);
    const LevelSet& curved = form_.geometry->levelSet();
    const int sign = curved.at(simplex.corners[0]).sign;
    const auto agrees = [&](const Point& corner) { return curved.at(corner).sign == sign; };
    if (sign == 0 || !std::all_of(simplex.points().begin(), simplex.points().end(), agrees))
        return true;
    return form_.geometry->shape() == CutMesh::Shape::Curved && form_.geometry->contacts(cell, face, 1).size() > 1;
}

void JumpTerms::listFaces() {
    const Mesh& mesh = *space_.mesh;
    const bool all = form_.faces == Form::Faces::All;
    const auto listed = [&](Id cell) { return all || form_.geometry->isCut(cell); };
    const Id cells = form_.faces == Form::Faces::None ? 0
                     : all                            ? mesh.cellCount()
                                                      : countOf(form_.geometry->cutCells());
    for (Id k = 0; k < cells; ++k) {
        const Id cell = all ? k : form_.geometry->cutCells()[k];
        for (int face = 0; face < mesh.faceCount(cell); ++face) {
            const Id other = mesh.neighbour(cell, face);
            const bool seenFromOther = other != none && other < cell && listed(other);
            if (!seenFromOther && (form_.faces != Form::Faces::Touched || isTouched(cell, face)))
                joints_.push_back({{cell, other}, face, nullptr});
        }
    }
}

/// Every cell's first shape function has a part in the constant, so the others span a complement of it.
void JumpTerms::whitenCells(const CellTerms& cellTerms, const Control& control) {
    std::vector<Id> cells;
    for (const Joint& joint : joints_)
        for (const Id cell : joint.cells)
            if (cell != none && (joint.interface == nullptr || form_.interfaceTerms) &&
                whitening_.try_emplace(cell).second)
                cells.push_back(cell);
    forEach(countOf(cells), 8, control, [&](Id k) {
        const Matrix stiffness = cellTerms.stiffness(cells[k]);
        const Eigen::Index rank = stiffness.rows() - 1;
        Matrix energy = stiffness.block(1, 1, rank, rank);
        std::optional<Matrix> factor = inverseCholeskyFactor(energy);
        for (int digits = 14; !factor && digits > 0; digits -= 2) { // rounding can cost the least energies their sign
            energy.diagonal() *= 1 + std::pow(10.0, -digits);
            factor = inverseCholeskyFactor(energy);
        }
        if (!factor || !factor->allFinite())
            throw unsolvable("method.name", "the shape functions near " +
                                                placeText(space_.mesh->centroid(cells[k]), problem_.dimension) +
                                                " are degenerate. Choose a finer mesh or a lower contrast.");
        whitening_.at(cells[k]) = std::move(*factor);
    });
}

JumpTerms::Traces JumpTerms::traces(Id joint, const Contact& contact) const {
    const Rule& rule = contact.rule;
    const std::span<const Id> all = dofs_[joint];
    const Id known = countOf(all);
    const int pieces = contact.onBoundary() ? 1 : 2;
    std::array<Vector, 2> betas;
    for (int k = 0; k < pieces; ++k)
        betas[k] = problem_.beta[contact.sides[k]](rule.points);
    std::array<Vector, 2> shares;
    for (int k = 0; k < pieces; ++k)
        shares[k] = contact.onInterface() && form_.weightedAverages
                        ? Vector(betas[1 - k].cwiseQuotient(betas[0] + betas[1]))
                        : Vector(Vector::Constant(rule.size(), 1.0 / pieces));
    const Vector fluxData =
        contact.onInterface()
            ? Vector(problem_.fluxJump(rule.points, rule.normals).cwiseProduct(asVector(rule.weights)))
            : Vector();

    Traces result{
        Matrix::Zero(rule.size(), known + 1), Matrix::Zero(rule.size(), known + 1), {}, Vector::Zero(known + 1)};
    for (int k = 0; k < pieces; ++k) {
        const Piece piece = space_.piece(contact.cells[k], contact.sides[k]);
        const std::span<const Id> own = space_.cellDofs[contact.cells[k]];
        const Matrix values = space_.monomials().values(piece.frame, rule.points) * piece.coefficients;
        Matrix& flux = result.fluxShares[k];
        flux = shares[k].cwiseProduct(betas[k]).asDiagonal() *
               space_.monomials().along(piece.frame, rule.points, rule.normals, piece.coefficients);
        const Vector load = contact.onInterface() ? Vector(values.transpose() * shares[1 - k].cwiseProduct(fluxData))
                                                  : Vector(Vector::Zero(values.cols()));
        for (Id j = 0; j <= countOf(own); ++j) {
            const Eigen::Index column =
                j == countOf(own) ? known : std::lower_bound(all.begin(), all.end(), own[j]) - all.begin();
            result.jump.col(column) += (k == 0 ? 1.0 : -1.0) * values.col(j);
            result.flux.col(column) += flux.col(j);
            result.load[column] += load[j];
        }
        result.largestBetas[k] = result.largestBetas[1] = betas[k].maxCoeff();
    }
    if (contact.onBoundary())
        result.jump.col(known) -= problem_.boundaryValues(contact.sides[0], rule.points);
    else if (contact.onInterface())
        result.jump.col(known) -= problem_.valueJump(rule.points, rule.normals);
    return result;
}

std::vector<std::pair<Id, Matrix>> JumpTerms::whitenedShares(const Contact& contact, const Traces& traces) const {
    std::vector<std::pair<Id, Matrix>> shares;
    for (int k = 0; k < (contact.onBoundary() ? 1 : 2); ++k) {
        const Matrix& whitening = whitening_.at(contact.cells[k]);
        Matrix share = traces.fluxShares[k].middleCols(1, whitening.rows()) * whitening;
        if (k == 1 && contact.cells[0] == contact.cells[1])
            shares[0].second += share;
        else
            shares.emplace_back(contact.cells[k], std::move(share));
    }
    return shares;
}

double JumpTerms::penalty(const Joint& joint, const Contact& contact, const Traces& traces) const {
    if (form_.penalty == Form::Penalty::Given) {
        const Mesh& mesh = *space_.mesh;
        const double length = joint.interface != nullptr
                                  ? std::min(mesh.penaltyLength(joint.cells[0]), mesh.penaltyLength(joint.cells[1]))
                                  : mesh.penaltyLength(joint.cells[0], joint.face);
        return form_.given(contact, length, traces.largestBetas);
    }
    double traceConstant = 0;
    if (form_.penalty == Form::Penalty::Trace)
        for (const auto& [cell, share] : whitenedShares(contact, traces))
            traceConstant +=
                largestSingularValueSquared(asVector(contact.rule.weights).cwiseSqrt().asDiagonal() * share);
    return form_.factor * traceConstant;
}

Matrix JumpTerms::term(Id joint) const {
    const Joint& where = joints_[joint];
    const Id n = countOf(dofs_[joint]);
    Matrix sum = Matrix::Zero(n, n + 1);
    std::map<Id, Matrix> liftings; // of the whole face's jump, in each cell's orthonormal gradients
    const auto add = [&](const Contact& contact) {
        const Traces found = traces(joint, contact);
        sum.col(n) -= found.load.head(n);
        if (contact.onInterface() && !form_.interfaceTerms)
            return;
        const Matrix weightedJump = asVector(contact.rule.weights).asDiagonal() * found.jump;
        sum.noalias() +=
            weightedJump.leftCols(n).transpose() * (penalty(where, contact, found) * found.jump - found.flux);
        if (form_.symmetry != 0)
            sum.noalias() += form_.symmetry * found.flux.leftCols(n).transpose() * weightedJump;
        if (form_.penalty == Form::Penalty::Lifting)
            for (const auto& [cell, share] : whitenedShares(contact, found))
                liftings.try_emplace(cell, Matrix::Zero(share.cols(), n + 1)).first->second +=
                    share.transpose() * weightedJump;
    };
    if (where.interface != nullptr)
        add(*where.interface);
    else
        for (const Contact& contact : form_.geometry->contacts(where.cells[0], where.face, space_.degree + 1))
            if (!contact.onInterface())
                add(contact);
    for (const auto& [cell, lifting] : liftings)
        sum.noalias() += form_.factor * lifting.leftCols(n).transpose() * lifting;
    return sum;
}

} // namespace ifelab
