// Compiles the formulas of a scene into the fields of a Problem.

#include "core/mesh/generate.h"
#include "core/problem/definitions.h"
#include "core/problem/formulas.h"
#include "core/problem/motion.h"
#include "core/problem/problem.h"
#include "core/problem/side_formula.h"
#include "core/scene/unused.h"

namespace ifelab {
namespace {

std::string keyOf(Side side, const std::string& name) {
    return std::string(nameOf(side)) + "." + name;
}

void checkBeta(const SideFormula& beta, Side side, int dimension, std::vector<Notice>& warnings) {
    const std::vector<Point> jumps = beta.placesOf(Break::Jump);
    if (jumps.empty())
        return;
    const Place place{jumps[jumps.size() / 2], dimension};
    warnings.push_back({"rough-data",
                        keyOf(side, "beta"),
                        "The coefficient jumps inside its own side, near " + place.text() +
                            ". No method here follows a second interface, so the error falls slowly.",
                        "Let the level set take in that line, or smooth the jump.",
                        {place, {}}});
}

/// Where beta jumps a solution must have a kink, so one is no fault there.
void checkExact(const SideFormula& exact, Expression beta, Side side, const Region& region,
                std::vector<Notice>& warnings) {
    std::vector<Point> places = exact.placesOf(Break::Jump);
    const bool jumps = !places.empty();
    if (const std::vector<Point> kinks = jumps ? std::vector<Point>() : exact.placesOf(Break::Kink); !kinks.empty()) {
        const std::vector<Break> ofBeta = breaksAt(beta, kinks, region.box);
        for (std::size_t k = 0; k < kinks.size(); ++k)
            if (ofBeta[k] != Break::Jump)
                places.push_back(kinks[k]);
    }
    if (places.empty())
        return;
    const Place place{(places[places.size() / 2] / region.skin()).array().round() * region.skin(), region.dimension};
    warnings.push_back({"not-a-solution",
                        keyOf(side, "exact"),
                        std::string("The exact solution has a ") + (jumps ? "jump" : "kink") +
                            " inside its own side, near " + place.text() +
                            ". The difference from it is not the method's error, and falls slowly or not at all.",
                        "Give a smooth one; psi is a smooth stand-in for phi.",
                        {place, {{Remedy::MakeExact}}}});
}

} // namespace

class Problem::Compiler {
public:
    Compiler(Problem& problem, const Scene& scene, const Moment& moment, Formulas formulas)
        : problem_(problem), scene_(scene), formulas_(std::move(formulas)), changes_(problem.changes),
          step_(moment, problem.box, insideOfBodies(scene.interface, formulas_.levelSet()),
                formulas_.levelSet().readsTime() || isMoving(scene.interface)) {}

    void compile() {
        changes_.interface = formulas_.levelSet().readsTime() || (scene_.time && isMoving(scene_.interface));
        problem_.levelSet = std::make_shared<FormulaLevelSet>(
            step_.atEnd(formulas_.levelSet()), problem_.box, problem_.dimension,
            scene_.interface.curves.empty() ? "interface.level_set" : "interface.curves");
        problem_.drawingFaults = formulas_.drawingFaults();
        for (const Side side : bothSides)
            compileSide(side);
        compileJumps();
        compileWalls();
        for (Notice& warning : unusedDataWarnings(scene_))
            problem_.warnings.push_back(std::move(warning));
    }

private:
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
               std::ranges::all_of(bothSides, [&](Side side) {
                   const auto read = [&](const std::string& name) { return formulas_[keyOf(side, name)]; };
                   return !MaterialFormulas(read, problem_.dimension).removesHeat();
               });
    }

    /// Returns a typed formula as this step reads it, and sets `changes` if it depends on the time.
    Expression now(const std::string& key, bool& changes) {
        const Expression typed = formulas_[key];
        const FormulaKey& declared = *findFormulaKey(key);
        if (!typed.readsTime() || (problem_.time == 0 && declared.range == Field::Range::Finite))
            return justNow(typed, changes);
        changes = true;
        return declared.name == "source" || declared.name == "flux"
                   ? step_.load(typed, isClosed(), scene_.time && !scene_.time->steps)
                   : step_.held(typed);
    }

    /// Compiles a formula, with the range of values that its key declares.
    Field field(Expression expression, const std::string& key) const {
        const FormulaKey& declared = *findFormulaKey(key);
        return {{expression},
                key,
                declared.range == Field::Range::Finite ? "the formula" : declared.name,
                problem_,
                declared.range};
    }

    Field typed(const std::string& key, Side side, bool& changes) {
        return field(SideFormula(now(key, changes), side, problem_).expression(), key);
    }

    /// Reads a formula of a side's equation, and notes which part of the problem it makes depend on the time.
    Expression termOf(Side side, const std::string& name) {
        bool& changes = name == "source"     ? changes_.sources
                        : name == "capacity" ? changes_.capacity
                                             : changes_.coefficients;
        const SideFormula formula(now(keyOf(side, name), changes), side, problem_);
        changes_.coefficients = changes_.coefficients || changes_.capacity;
        if (name == "beta")
            checkBeta(formula, side, problem_.dimension, problem_.warnings);
        return formula.expression();
    }

    void compileSide(Side side) {
        if (scene_.sides[side].exact.empty() && !scene_.sides[opposite(side)].exact.empty())
            throw badInput(keyOf(side, "exact"),
                           "only the other side has an exact solution. Give one for both sides, or for neither.");
        MaterialFormulas terms([&](const std::string& name) { return termOf(side, name); }, problem_.dimension);
        if (problem_.hasExact)
            deriveFromExact(side, terms);
        else if (bool ignored = false; problem_.time == 0)
            problem_.initial[side] = typed(keyOf(side, "initial"), side, ignored);
        problem_.materials[side] = Material(terms, [&](Expression formula, const std::string& name) {
            return name == "source" && problem_.hasExact
                       ? Field({formula}, keyOf(side, "exact"), "the source derived from it", problem_)
                       : field(formula, keyOf(side, name));
        });
    }

    void deriveFromExact(Side side, MaterialFormulas& terms) {
        const std::string key = keyOf(side, "exact");
        bool changes = changes_.coefficients;
        const auto onOwnSide = [&](Expression formula) {
            return SideFormula(justNow(formula, changes), side, problem_);
        };
        const SideFormula exact = onOwnSide(formulas_[key]);
        checkExact(exact, terms.beta, side, problem_, problem_.warnings);
        const Expression solution = solutions_[side] = exact.expression();
        fluxes_[side] = terms.normalFlux(solution);
        terms.deriveSource(solution, onOwnSide(formulas_[key].derivative(Graph::timeInput)).expression());
        problem_.exact[side] = field(solution, key);
        if (problem_.time == 0)
            problem_.initial[side] = problem_.exact[side];
        std::vector<Expression> jet{solution};
        for (int axis = 0; axis < problem_.dimension; ++axis)
            jet.push_back(solution.derivative(axis));
        problem_.exactWithGradient[side] = Field(jet, key, "the formula", problem_);
        for (bool* derived : {&changes_.sources, &changes_.jumps, &changes_.walls})
            *derived = *derived || changes;
    }

    void compileJumps() {
        const Expression resistance = now("jumps.resistance", changes_.coefficients);
        problem_.contact.resistance = field(resistance, "jumps.resistance");
        problem_.contact.valueJump = field(now("jumps.value", changes_.jumps), "jumps.value");
        problem_.contact.fluxJump = field(now("jumps.flux", changes_.jumps), "jumps.flux");
        if (!problem_.hasExact)
            return;
        const std::string keys = "minus.exact, plus.exact";
        const Expression meanFlux = formulas_.graph().constant(0.5) * (fluxes_[Minus] + fluxes_[Plus]);
        problem_.contact.valueJump = Field({solutions_[Minus] - solutions_[Plus] + resistance * meanFlux}, keys,
                                           "the jump between them", problem_);
        problem_.contact.fluxJump = Field({fluxes_[Minus] - fluxes_[Plus]}, keys, "the jump of their fluxes", problem_);
    }

    void compileWalls() {
        PerSide<Field> common;
        for (const Side side : bothSides)
            common[side] = typed("boundary.value", side, changes_.walls);
        bool hasOwnValues = false;
        for (int wall = 0; wall < scene_.wallCount(); ++wall) {
            problem_.walls.push_back(wallCondition(wall, problem_.hasExact ? problem_.exact : common));
            if (problem_.isDirichlet(wall)) {
                problem_.sharedValue_ = wall;
                hasOwnValues = hasOwnValues || !scene_.walls.at(wall).value.empty();
            }
        }
        if (hasOwnValues && !problem_.hasExact)
            problem_.sharedValue_ = none;
    }

    WallCondition wallCondition(int wall, const PerSide<Field>& common) {
        const std::string table = wallTable(wall);
        WallCondition condition{scene_.walls.at(wall).settledKind(), common, {}, {}};
        for (const Side side : bothSides) {
            if (usesFormula(condition.kind, "value") && !problem_.hasExact && !scene_.walls.at(wall).value.empty())
                condition.value[side] = typed(table + ".value", side, changes_.walls);
            if (usesFormula(condition.kind, "flux"))
                condition.flux[side] = problem_.hasExact ? Field({fluxes_[side]}, keyOf(side, "exact"),
                                                                 "the flux derived from it", problem_)
                                                         : typed(table + ".flux", side, changes_.walls);
            if (usesFormula(condition.kind, "transfer"))
                condition.transfer[side] = typed(table + ".transfer", side, changes_.coefficients);
        }
        return condition;
    }

    Problem& problem_;
    const Scene& scene_;
    Formulas formulas_;
    Changes& changes_;
    StepData step_;
    /// The exact solution on each side, and its flux beta du/dn.
    PerSide<Expression> solutions_;
    PerSide<Expression> fluxes_;
};

Problem::Problem(const Scene& scene, const Moment& moment)
    : Region{scene.domain.dimension, boxOf(scene.domain), {}}, time(moment.time), endTime(scene.endTime()),
      readsInitialState(scene.time && time == 0), hasExact(scene.hasExact()) {
    checkLimits(scene);
    Formulas formulas(scene, time);
    if (scene.time && !isMoving(scene.interface))
        formulas_ = std::make_shared<const Formulas>(formulas);
    Compiler(*this, scene, moment, std::move(formulas)).compile();
}

Problem::Problem(const Problem& earlier, const Scene& scene, const Moment& moment)
    : Region{earlier.dimension, earlier.box, {}}, time(moment.time), endTime(earlier.endTime), initial(earlier.initial),
      readsInitialState(earlier.readsInitialState && !moment.spans.empty() && moment.spans.back().from == 0),
      hasExact(earlier.hasExact), formulas_(earlier.formulas_) {
    Compiler(*this, scene, moment, formulas_ ? Formulas(*formulas_) : Formulas(scene, time)).compile();
}

} // namespace ifelab
