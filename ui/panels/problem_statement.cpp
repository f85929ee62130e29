#include "ui/math/math_label.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

#include <QApplication>

namespace ifelab {
namespace {

QString statementOf(const Scene& scene, const Needs& needs) {
    const auto unlessZero = [](const char* symbol, bool present) { return present ? symbol : "0"; };
    const auto isGiven = [&](const std::string& formula) {
        return scene.hasExact() || (!formula.empty() && formula != "0");
    };
    return QObject::
        tr(R"($-\nabla \cdot (\term{beta}{\beta} \nabla \term{exact}{u}) = \term{source}{%1}$  in $\term{domain}{\Omega^\pm}$)"
           "\n"
           R"($[u] = \term{jumps.value}{%2},\; [\term{beta}{\beta} \partial_n u] = \term{jumps.flux}{%3}$  on $\term{interface}{\varphi = 0}$)"
           "\n"
           R"($u = \term{boundary}{%4}$  on the walls)")
            .arg(unlessZero("f", isGiven(scene.sides[Minus].source) || isGiven(scene.sides[Plus].source)),
                 unlessZero("J_D", needs.valueJump), unlessZero("J_N", needs.fluxJump),
                 unlessZero("g", isGiven(scene.boundaryValue)));
}

QString termOfKey(const QString& key) {
    const QString table = key.section('.', 0, 0);
    return table == "minus" || table == "plus" ? key.section('.', 1) : table == "jumps" ? key : table;
}

} // namespace

QWidget* makeProblemStatement(Workspace& workspace) {
    auto* label = new MathLabel(statementOf(workspace.scene(), {}), "card", "problem statement");
    label->setAlignment(Qt::AlignCenter);
    label->setMargin(5);
    label->setToolTip(
        QObject::tr("Ω⁻ is where φ is negative. The normal n points out of it, and a jump [ ] is minus less plus."));
    QObject::connect(&workspace.primary(), &LiveSolve::resultChanged, label, [&workspace, label] {
        if (const std::shared_ptr<const Result>& result = workspace.primary().result())
            label->setMarkup(statementOf(result->model.scene, result->model.setup.needs));
    });
    QObject::connect(qApp, &QApplication::focusChanged, label, [label](const QWidget*, const QWidget* now) {
        label->setLit(now != nullptr ? termOfKey(now->objectName()) : QString());
    });
    return label;
}

} // namespace ifelab
