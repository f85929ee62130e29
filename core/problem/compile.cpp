// Compiles the formulas of a scene into the fields of a Problem.

#include "core/mesh/generate.h"

#include "core/problem/definitions.h"
#include "core/problem/formula_warnings.h"
#include "core/problem/formulas.h"
#include "core/problem/motion.h"
#include "core/scene/unused.h"

namespace ifelab {
namespace {

/// Returns the formula that is zero where an operation makes a formula jump, if a cutter can follow that.
std::optional<Expression> seamOf(const Singularity& jump) {
    const auto switches = [](Op op) { return op == Op::Floor || op >= Op::Less; };
    if (jump.op != Op::Abs && !switches(jump.op))
        return std::nullopt;
    const Graph& graph = *jump.locus.graph;
    const bool isContinuous =
        std::ranges::none_of(graph.ancestors({jump.locus}), [&](int node) { return switches(graph.nodes()[node].op); });
    return isContinuous ? std::optional(jump.locus) : std::nullopt;
}

/// Whether a formula has a switch at some place, and changes in time, so that its seams may come, go or move.
bool mayMoveSeams(Expression beta) {
    const Graph& graph = *beta.graph;
    return beta.readsTime() && std::ranges::any_of(graph.ancestors({beta}), [&](int number) {
               const Node& node = graph.nodes()[number];
               return node.readsPlace && (node.op == Op::Floor || node.op == Op::Less || node.op == Op::LessOrEqual);
           });
}

} // namespace

class Problem::Compiler {
public:
    Compiler(Problem& problem, const Scene& scene, const Moment& moment, Formulas formulas)
        : problem_(problem), scene_(scene), sides_(scene.allSides()), formulas_(std::move(formulas)),
          changes_(problem.changes),
          step_(moment, problem.box, formulas_.insideOfAllBodies(scene), formulas_.boundariesMove(scene)),
          solutions_(sides_.size()) {}

    void compile() {
        for (const Side side : sides_) {
            problem_.tables.push_back(scene_.tableOf(side));
            if (!scene_.dataOf(side).isVoid)
                problem_.solids.push_back(side);
        }
        problem_.drawingFaults = formulas_.drawingFaults();
        compilePartition();
        problem_.materials.resize(sides_.size());
        for (std::vector<Field>* fields : {&problem_.initial, &problem_.exact, &problem_.exactWithGradient})
            fields->resize(sides_.size());
        for (const Side side : problem_.solids)
            compileSide(side);
        compileJumps();
        compileWalls();
        for (Notice& warning : unusedDataWarnings(scene_))
            problem_.warnings.push_back(std::move(warning));
    }

private:
    /// The exact solution of a material, and its flux beta du/dn.
    struct ExactParts {
        Expression value;
        Expression flux;
    };

    std::string keyOf(Side side, const std::string& name) const { return problem_.tables[side] + "." + name; }

    /// A material's formulas keep their branch on its own boundary, which for a region is not the interface.
    Surroundings surroundingsOf(Side side) const {
        return {problem_.dimension, problem_.box, boundaries_[std::max(side, Plus) - 1].levelSet};
    }

    SideFormula onSide(Expression formula, Side side) const {
        return {formula, std::min(side, Plus), surroundingsOf(side)};
    }

    Partition::Boundary boundaryOf(Expression formula, const std::string& key) const {
        return {formula, std::make_shared<FormulaLevelSet>(formula, problem_.box, problem_.dimension, key)};
    }

    void compilePartition() {
        changes_.interface = formulas_.boundariesMove(scene_);
        for (const Side side : scene_.shapedSides())
            boundaries_.push_back(boundaryOf(step_.atEnd(formulas_.levelSetOf(side)), scene_.shapeKeyOf(side)));
        problem_.levelSet = boundaries_.front().levelSet;
        std::vector<bool> voids(sides_.size(), true);
        std::vector<Partition::Seam> seams;
        for (const Side side : problem_.solids) {
            voids[side] = false;
            const std::string key = keyOf(side, "beta");
            changes_.interface = changes_.interface || mayMoveSeams(formulas_[key]);
            for (const Singularity& jump : betas_.emplace(side, onSide(now(key, changes_.coefficients), side))
                                               .first->second.breaksOf(Break::Jump))
                if (const std::optional<Expression> seam = seamOf(jump))
                    seams.push_back({side, boundaryOf(*seam, key)});
        }
        problem_.partition =
            std::make_shared<const Partition>(boundaries_, problem_.box, problem_.dimension, seams, std::move(voids));
        for (const auto& [side, beta] : betas_)
            if (std::optional<Notice> warning = warningOfJumpInBeta(beta, problem_, side))
                (std::ranges::count(seams, side, &Partition::Seam::side) > 0 ? problem_.seamWarnings
                                                                             : problem_.warnings)
                    .push_back(std::move(*warning));
    }

    /// Puts the present time into a formula, and sets `changes` if it depends on the time. No step reads the data at
    /// t = 0, so there they take their limit from above, which admits 1 / sqrt(t).
    Expression justNow(Expression expression, bool& changes) const {
        changes = changes || expression.readsTime();
        return atTime(expression, std::max(problem_.time, 1e-30 * problem_.endTime));
    }

    /// Whether no heat can be lost.
    bool isClosed() {
        return std::ranges::all_of(std::span(scene_.walls).first(scene_.wallCount()),
                                   [](const Wall& wall) { return wall.settledKind() == WallKind::Neumann; }) &&
               std::ranges::all_of(sides_, [&](Side side) {
                   const auto read = [&](const std::string& name) { return formulas_[keyOf(side, name)]; };
                   return scene_.dataOf(side).isVoid ? scene_.dataOf(side).surfaceKind() == WallKind::Neumann
                                                     : !MaterialFormulas(read, problem_.dimension).removesHeat();
               });
    }

    /// Returns a typed formula as this step reads it, and sets `changes` if it depends on the time.
    Expression now(const std::string& key, bool& changes) {
        const Expression typed = formulas_[key];
        if (!typed.readsTime() || (problem_.time == 0 && formulas_.rangeOf(key) == Field::Range::Finite))
            return justNow(typed, changes);
        changes = true;
        return key.ends_with(".source") || key.ends_with(".flux")
                   ? step_.load(typed, isClosed(), scene_.time && !scene_.time->steps)
                   : step_.held(typed);
    }

    /// Compiles a formula, with the range of values that its key declares.
    Field field(Expression expression, const std::string& key, Side side = Plus) const {
        const Field::Range range = formulas_.rangeOf(key);
        return {{expression},
                key,
                range == Field::Range::Finite ? "the formula" : key.substr(key.rfind('.') + 1),
                surroundingsOf(side),
                range};
    }

    Field typed(const std::string& key, Side side, bool& changes) {
        return field(onSide(now(key, changes), side).expression(), key, side);
    }

    /// Compiles a datum of a wall for each material.
    std::vector<Field> typedForAll(const std::string& key, bool& changes) {
        std::vector<Field> fields(sides_.size(), typed(key, Minus, changes));
        for (const Side side : problem_.solids)
            if (side != Minus && !fields[side].constant())
                fields[side] = typed(key, side, changes);
        return fields;
    }

    /// Reads a formula of a side's equation, and notes which part of the problem it makes depend on the time.
    Expression termOf(Side side, const std::string& name) {
        if (name == "beta")
            return betas_.at(side).expression();
        bool& changes = name == "source"     ? changes_.sources
                        : name == "capacity" ? changes_.capacity
                                             : changes_.coefficients;
        const SideFormula formula = onSide(now(keyOf(side, name), changes), side);
        changes_.coefficients = changes_.coefficients || changes_.capacity;
        return formula.expression();
    }

    void compileSide(Side side) {
        const auto hasExact = [&](Side other) { return scene_.isSolved(other) && !scene_.dataOf(other).exact.empty(); };
        if (scene_.isSolved(side) && !hasExact(side) && std::ranges::any_of(sides_, hasExact))
            throw badInput(
                keyOf(side, "exact"),
                scene_.regions.empty()
                    ? "only the other side has an exact solution. Give one for both sides, or for neither."
                    : "only other materials have an exact solution. Give one for every material, or for none.");
        MaterialFormulas terms([&](const std::string& name) { return termOf(side, name); }, problem_.dimension);
        if (problem_.hasExact)
            deriveFromExact(side, terms);
        else if (bool ignored = false; problem_.time == 0)
            problem_.initial[side] = typed(keyOf(side, "initial"), side, ignored);
        problem_.materials[side] = Material(terms, [&](Expression formula, const std::string& name) {
            return name == "source" && problem_.hasExact
                       ? Field({formula}, keyOf(side, "exact"), "the source derived from it", surroundingsOf(side))
                       : field(formula, keyOf(side, name), side);
        });
    }

    void deriveFromExact(Side side, MaterialFormulas& terms) {
        const std::string key = keyOf(side, "exact");
        bool changes = changes_.coefficients;
        const SideFormula exact = onSide(justNow(formulas_[key], changes), side);
        if (std::optional<Notice> warning = warningOfBreakInExact(exact, terms.beta, problem_, side))
            problem_.warnings.push_back(std::move(*warning));
        const Expression solution = exact.expression();
        solutions_[side] = {solution, terms.normalFlux(solution)};
        terms.deriveSource(solution,
                           onSide(justNow(formulas_[key].derivative(Graph::timeInput), changes), side).expression());
        problem_.exact[side] = field(solution, key, side);
        if (problem_.time == 0)
            problem_.initial[side] = problem_.exact[side];
        std::vector<Expression> jet{solution};
        for (int axis = 0; axis < problem_.dimension; ++axis)
            jet.push_back(solution.derivative(axis));
        problem_.exactWithGradient[side] = Field(jet, key, "the formula", surroundingsOf(side));
        for (bool* derived : {&changes_.sources, &changes_.jumps, &changes_.walls})
            *derived = *derived || changes;
    }

    /// The jumps that the exact solution has between two materials, of which the first has the lower number.
    Contact derivedContact(Side first, Side second, Expression resistance) {
        const std::string keys = keyOf(first, "exact") + ", " + keyOf(second, "exact");
        const ExactParts& a = solutions_[first];
        const ExactParts& b = solutions_[second];
        const Expression meanFlux = formulas_.graph().constant(0.5) * (a.flux + b.flux);
        return {
            Field({a.value - b.value + resistance * meanFlux}, keys, "the jump between them", surroundingsOf(second)),
            Field({a.flux - b.flux}, keys, "the jump of their fluxes", surroundingsOf(second)),
            field(resistance, "jumps.resistance")};
    }

    void compileJumps() {
        const Expression zero = formulas_.graph().constant(0);
        const Expression resistance = now("jumps.resistance", changes_.coefficients);
        const Field zeros = field(zero, "jumps.value");
        problem_.perfectContact_ = {zeros, zeros, zeros};
        problem_.contact = {field(now("jumps.value", changes_.jumps), "jumps.value"),
                            field(now("jumps.flux", changes_.jumps), "jumps.flux"),
                            field(resistance, "jumps.resistance")};
        if (!scene_.isSolved(Minus) || !scene_.isSolved(Plus))
            problem_.contact = problem_.perfectContact_;
        for (const Side second : problem_.solids)
            for (const Side first : problem_.solids)
                if (problem_.hasExact && first < second)
                    (isRegion(second) ? problem_.regionContacts_[{first, second}] : problem_.contact) =
                        derivedContact(first, second, isRegion(second) ? zero : resistance);
    }

    void compileWalls() {
        const std::vector<Field> common = typedForAll("boundary.value", changes_.walls);
        bool hasOwnValues = false;
        for (int wall = 0; wall < scene_.wallCount(); ++wall) {
            const Wall& typed = scene_.walls.at(wall);
            problem_.walls.push_back(
                conditionOf(problem_.hasExact ? Wall{} : typed, typed.settledKind(), wallTable(wall), common));
            if (problem_.isDirichlet(wall)) {
                problem_.sharedValue_ = wall;
                hasOwnValues = hasOwnValues || !typed.value.empty();
            }
        }
        if (hasOwnValues && !problem_.hasExact)
            problem_.sharedValue_ = none;
        for (const Side side : sides_)
            if (const SideData& data = scene_.dataOf(side); data.isVoid)
                problem_.surfaces[side] = conditionOf(data.surface, data.surfaceKind(), keyOf(side, "surface"), common);
    }

    /// An exact solution gives the value and the flux, unless `typed` has them.
    WallCondition conditionOf(const Wall& typed, WallKind kind, const std::string& table,
                              const std::vector<Field>& common) {
        const bool hasOwnValue = usesFormula(kind, "value") && !typed.value.empty();
        WallCondition condition{kind, hasOwnValue ? typedForAll(table + ".value", changes_.walls) : common, {}, {}};
        if (usesFormula(kind, "transfer"))
            condition.transfer = typedForAll(table + ".transfer", changes_.coefficients);
        if (usesFormula(kind, "flux"))
            condition.flux = typedForAll(table + ".flux", changes_.walls);
        for (const Side side : problem_.hasExact ? problem_.solids : std::vector<Side>()) {
            if (!hasOwnValue)
                condition.value[side] = problem_.exact[side];
            if (!usesFormula(kind, "flux") || !typed.flux.empty())
                continue;
            Expression flux = solutions_[side].flux;
            if (hasOwnValue)
                flux = flux + now(table + ".transfer", changes_.walls) *
                                  (solutions_[side].value - now(table + ".value", changes_.walls));
            condition.flux[side] =
                Field({flux}, keyOf(side, "exact"), "the flux derived from it", surroundingsOf(side));
        }
        return condition;
    }

    Problem& problem_;
    const Scene& scene_;
    std::vector<Side> sides_;
    Formulas formulas_;
    Changes& changes_;
    StepData step_;
    std::vector<Partition::Boundary> boundaries_;
    std::map<Side, SideFormula> betas_;
    std::vector<ExactParts> solutions_;
};

Problem::Problem(const Scene& scene, const Moment& moment)
    : Surroundings{scene.domain.dimension, boxOf(scene.domain), {}}, time(moment.time), endTime(scene.endTime()),
      readsInitialState(scene.time && time == 0) {
    checkLimits(scene);
    hasExact = scene.hasExact();
    Formulas formulas(scene, time);
    if (scene.time && !isMoving(scene))
        formulas_ = std::make_shared<const Formulas>(formulas);
    Compiler(*this, scene, moment, std::move(formulas)).compile();
}

Problem::Problem(const Problem& earlier, const Scene& scene, const Moment& moment)
    : Surroundings{earlier.dimension, earlier.box, {}}, time(moment.time), endTime(earlier.endTime),
      initial(earlier.initial),
      readsInitialState(earlier.readsInitialState && !moment.spans.empty() && moment.spans.back().from == 0),
      hasExact(earlier.hasExact), formulas_(earlier.formulas_) {
    Compiler(*this, scene, moment, formulas_ ? Formulas(*formulas_) : Formulas(scene, time)).compile();
}

} // namespace ifelab
