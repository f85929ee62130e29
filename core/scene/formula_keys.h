#pragma once

#include "core/scene/scene.h"

#include <functional>
#include <string>
#include <vector>

namespace ifelab {

/// A formula of the problem's data. It is declared here once, for reading, writing, compiling, editing and help.
struct FormulaKey {
    enum class Range { Finite, NotNegative, Positive };

    std::string table; ///< such as "minus" or "boundary.left"
    std::string name;
    std::string words;  ///< what it is, as a reader would call it
    std::string symbol; ///< in LaTeX
    std::function<std::string&(Scene&)> member;
    /// The formula that is used when this one is absent. Empty if there is none, or if another key's formula is used.
    std::string fallback = "0";
    Range range = Range::Finite;
    bool isDerived = false; ///< whether a scene with an exact solution derives this datum, ignoring the formula
    bool needsTime = false;
    std::optional<Side> side{};      ///< the material that it is a datum of
    std::optional<Side> surfaceOf{}; ///< the void on whose surface it is a datum

    std::string key() const { return table + "." + name; }
    std::string& of(Scene& scene) const { return member(scene); }
    const std::string& of(const Scene& scene) const { return member(const_cast<Scene&>(scene)); }
};

/// The formulas that every scene has, table by table, in the order of a file.
const std::vector<FormulaKey>& formulaKeys();
/// Those, and then the formulas of a scene's regions.
std::vector<FormulaKey> formulaKeys(const Scene& scene);
/// The formulas of one material, and of its surface.
std::vector<FormulaKey> formulaKeysOf(const Scene& scene, Side side);
/// Looks up a key that every scene has, such as "minus.beta". Null if it is not a formula's.
const FormulaKey* findFormulaKey(const std::string& key);

/// The same, but also among the keys of a scene's regions.
std::optional<FormulaKey> findFormulaKey(const Scene& scene, const std::string& key);

/// Whether a kind of wall has a use for its "value", its "flux" or its "transfer".
inline bool usesFormula(WallKind kind, const std::string& name) {
    return kind == WallKind::Robin || name == (kind == WallKind::Dirichlet ? "value" : "flux");
}

/// "boundary.left" and so on.
inline std::string wallTable(int wall) {
    return std::string("boundary.") + wallNames.at(wall);
}

} // namespace ifelab
