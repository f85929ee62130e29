#include "core/assembly/joint.h"

#include "core/base/dense.h"

namespace ifelab {
namespace {

constexpr int resized(int size, int change) {
    return size == Eigen::Dynamic ? size : size + change;
}

/// The sizes are the points of each contact, and the unknowns of each cell and of the joint. With fixed ones nothing
/// is allocated, which makes the smallest terms several times as fast.
template <int Nodes, int Own, int All>
class JointSum {
public:
    JointSum(const Problem& problem, const Space& space, const Form& form, const Joint& joint, std::span<const Id> dofs)
        : problem_(problem), space_(space), form_(form), joint_(joint), dofs_(dofs), n_(countOf(dofs)) {}

    void write(std::span<const Contact> contacts, double* out) const { // NOLINT(*-non-const-parameter): Map writes it
        Eigen::Map<Block<All, resized(All, 1)>> sum(out, n_, n_ + 1);
        sum.setZero();
        // Of the whole face's jump, in each cell's orthonormal gradients.
        std::array<Block<resized(Own, -1), resized(All, 1)>, 2> liftings;
        const int lifted = form_.penalty == Form::Penalty::Lifting ? whitenedCells() : 0;
        for (int k = 0; k < lifted; ++k)
            liftings[k].setZero(joint_.whitening[k]->cols(), n_ + 1);
        for (const Contact& contact : contacts) {
            if (contact.onInterface())
                sum.col(n_) -= fluxJumpLoad(contact);
            if (contact.onInterface() && !form_.interfaceTerms)
                continue;
            const Traces found = traces(contact);
            const OnAll weightedJump = weightsOf(contact).asDiagonal() * found.jump;
            const OnAll penalised = penalty(contact, found) * found.jump - found.flux;
            sum.noalias() += unknownsOf(weightedJump).transpose() * penalised;
            if (form_.symmetry != 0)
                sum.noalias() += form_.symmetry * unknownsOf(found.flux).transpose() * weightedJump;
            for (int k = 0; k < lifted; ++k)
                liftings[k].noalias() += whitenedShare(contact, found, k).transpose() * weightedJump;
        }
        for (int k = 0; k < lifted; ++k)
            sum.noalias() += form_.factor * unknownsOf(liftings[k]).transpose() * liftings[k];
    }

private:
    template <int Rows, int Columns>
    using Block = Eigen::Matrix<double, Rows, Columns>;
    using AtNodes = Block<Nodes, 1>;
    using OnOwn = Block<Nodes, resized(Own, 1)>;
    using OnAll = Block<Nodes, resized(All, 1)>;

    /// The shape functions at the points of one contact: a row for each point.
    struct Traces {
        OnAll jump; ///< with the data taken off its last column
        OnAll flux;
        std::array<OnOwn, 2> fluxShares; ///< each piece's share of the average, over its own cell's unknowns

        std::array<double, 2> largestBetas{};
    };

    template <class WithKnown>
    auto unknownsOf(const WithKnown& matrix) const {
        return matrix.template leftCols<All>(n_);
    }

    static Eigen::Map<const AtNodes> weightsOf(const Contact& contact) {
        return {contact.rule.weights.data(), contact.rule.size(), 1};
    }

    static int piecesOf(const Contact& contact) { return contact.onBoundary() ? 1 : 2; }

    int whitenedCells() const {
        return joint_.whitening[0] == nullptr                                  ? 0
               : joint_.cells[1] == none || joint_.cells[1] == joint_.cells[0] ? 1
                                                                               : 2;
    }

    Eigen::Index columnOf(Id dof) const { return std::lower_bound(dofs_.begin(), dofs_.end(), dof) - dofs_.begin(); }

    /// Beta on each piece, and that piece's share in the averaged flux.
    struct Average {
        std::array<AtNodes, 2> betas;
        std::array<AtNodes, 2> shares;
    };

    Average averageOn(const Contact& contact) const {
        const Rule& rule = contact.rule;
        Average average;
        auto& [betas, shares] = average;
        for (int k = 0; k < piecesOf(contact); ++k) {
            if (const Field& beta = problem_.beta[contact.sides[k]]; beta.constant())
                betas[k].setConstant(rule.size(), *beta.constant());
            else
                betas[k] = beta(rule.points);
        }
        for (int k = 0; k < piecesOf(contact); ++k) {
            if (contact.onInterface() && form_.weightedAverages)
                shares[k] = betas[1 - k].cwiseQuotient(betas[0] + betas[1]);
            else
                shares[k].setConstant(rule.size(), 1.0 / piecesOf(contact));
        }
        return average;
    }

    Vector fluxJumpLoad(const Contact& contact) const {
        const Rule& rule = contact.rule;
        const Average average = averageOn(contact);
        const Matrix data = problem_.fluxJump(rule.points, rule.normals);
        Vector load = Vector::Zero(n_);
        for (int k = 0; k < 2; ++k) {
            const Vector weighted = data.col(0).cwiseProduct(weightsOf(contact)).cwiseProduct(average.shares[1 - k]);
            const Vector moments = space_.piece(contact.cells[k], contact.sides[k]).moments(rule.points, weighted);
            const std::span<const Id> own = space_.cellDofs[contact.cells[k]];
            for (Id j = 0; j < countOf(own); ++j)
                load[columnOf(own[j])] += moments[j];
        }
        return load;
    }

    Traces traces(const Contact& contact) const {
        const Rule& rule = contact.rule;
        const auto [betas, shares] = averageOn(contact);
        Traces result;
        result.jump.setZero(rule.size(), n_ + 1);
        result.flux.setZero(rule.size(), n_ + 1);
        for (int k = 0; k < piecesOf(contact); ++k) {
            addPiece(contact, k, shares[k].cwiseProduct(betas[k]), result);
            result.largestBetas[k] = result.largestBetas[1] = betas[k].maxCoeff();
        }
        if (contact.onBoundary())
            result.jump.col(n_) -= problem_.boundaryValues(contact.sides[0], rule.points);
        else if (contact.onInterface())
            result.jump.col(n_) -= problem_.valueJump(rule.points, rule.normals);
        return result;
    }

    void addPiece(const Contact& contact, int k, const AtNodes& fluxWeights, Traces& traces) const {
        const Rule& rule = contact.rule;
        const std::span<const Id> own = space_.cellDofs[contact.cells[k]];
        OnOwn values(rule.size(), countOf(own) + 1);
        traces.fluxShares[k].resize(values.rows(), values.cols());
        space_.piece(contact.cells[k], contact.sides[k])
            .tabulate(rule.points, rule.normals, values, traces.fluxShares[k]);
        traces.fluxShares[k].array().colwise() *= fluxWeights.array();
        for (Id j = 0; j <= countOf(own); ++j) {
            const Eigen::Index column = j == countOf(own) ? n_ : columnOf(own[j]);
            traces.jump.col(column) += (k == 0 ? 1.0 : -1.0) * values.col(j);
            traces.flux.col(column) += traces.fluxShares[k].col(j);
        }
    }

    /// The share in the averaged flux of an orthonormal basis of the gradients in one of the joint's cells.
    Block<Nodes, resized(Own, -1)> whitenedShare(const Contact& contact, const Traces& traces, int cell) const {
        constexpr int fixedRank = resized(Own, -1);
        const Eigen::Index rank = joint_.whitening[cell]->rows();
        Block<Nodes, fixedRank> share = Block<Nodes, fixedRank>::Zero(contact.rule.size(), rank);
        for (int k = 0; k < piecesOf(contact); ++k)
            if (contact.cells[k] == joint_.cells[cell])
                share += traces.fluxShares[k].template middleCols<fixedRank>(1, rank);
        return share * Eigen::Map<const Block<fixedRank, fixedRank>>(joint_.whitening[cell]->data(), rank, rank);
    }

    double penalty(const Contact& contact, const Traces& traces) const {
        if (form_.penalty == Form::Penalty::Given) {
            const Mesh& mesh = *space_.mesh;
            const double length = joint_.interface != nullptr ? std::min(mesh.penaltyLength(joint_.cells[0]),
                                                                         mesh.penaltyLength(joint_.cells[1]))
                                                              : mesh.penaltyLength(joint_.cells[0], joint_.face);
            return form_.given(contact, length, traces.largestBetas);
        }
        double traceConstant = 0;
        for (int k = 0; form_.penalty == Form::Penalty::Trace && k < whitenedCells(); ++k)
            traceConstant += largestSingularValueSquared(weightsOf(contact).cwiseSqrt().asDiagonal() *
                                                         whitenedShare(contact, traces, k));
        return form_.factor * traceConstant;
    }

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    const Joint& joint_;
    std::span<const Id> dofs_;
    Id n_;
};

} // namespace

void writeJointTerm(const Problem& problem, const Space& space, const Form& form, const Joint& joint,
                    std::span<const Id> dofs, double* out) {
    using AnyJoint = JointSum<Eigen::Dynamic, Eigen::Dynamic, Eigen::Dynamic>;
    if (joint.interface != nullptr)
        return AnyJoint(problem, space, form, joint, dofs).write({joint.interface, 1}, out);
    std::vector<Contact> contacts = form.geometry->contacts(joint.cells[0], joint.face, space.degree + 1);
    std::erase_if(contacts, std::mem_fn(&Contact::onInterface)); // those are joints of their own
    const auto hasThreeUnknowns = [&](Id cell) { return space.cellDofs[cell].size() == 3; };
    const auto hasThreePoints = [](const Contact& contact) { return contact.rule.size() == 3; };
    if (dofs.size() == 4 && joint.cells[1] != none && std::ranges::all_of(joint.cells, hasThreeUnknowns) &&
        std::ranges::all_of(contacts, hasThreePoints))
        JointSum<3, 3, 4>(problem, space, form, joint, dofs).write(contacts, out);
    else
        AnyJoint(problem, space, form, joint, dofs).write(contacts, out);
}

} // namespace ifelab
