#include "ui/math/math_label.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

#include <QApplication>

namespace ifelab {
namespace {

bool isGiven(const std::string& formula) {
    return !formula.empty() && formula != "0";
}

bool isInAnyMaterial(const Scene& scene, std::string SideData::*member) {
    return std::ranges::any_of(scene.allSides(),
                               [&](Side side) { return scene.isSolved(side) && isGiven(scene.dataOf(side).*member); });
}

/// In LaTeX, with the data marked as this term.
QString conditionOf(WallKind kind, bool hasValue, bool hasFlux, const QString& term) {
    const QString value = hasValue ? "g" : "0";
    const QString data = kind == WallKind::Dirichlet ? value
                         : kind == WallKind::Neumann
                             ? QString(hasFlux ? "j" : "0")
                             : QString(R"(%1\alpha (%2 - u))").arg(hasFlux ? "j + " : "", value);
    return QString(R"(%1 = \term{%2}{%3})")
        .arg(kind == WallKind::Dirichlet ? "u" : R"(\beta \partial_n u)", term, data);
}

/// A line for each kind of wall that the scene has.
QStringList wallLines(const Scene& scene) {
    QStringList lines;
    for (const WallKind kind : {WallKind::Dirichlet, WallKind::Neumann, WallKind::Robin}) {
        QStringList names;
        bool hasValue = scene.hasExact();
        bool hasFlux = scene.hasExact();
        for (int k = 0; k < scene.wallCount(); ++k) {
            const Wall& wall = scene.walls.at(k);
            if (wall.settledKind() != kind)
                continue;
            names << wallNames.at(k);
            hasValue = hasValue || isGiven(wall.value.empty() ? scene.boundaryValue : wall.value);
            hasFlux = hasFlux || isGiven(wall.flux);
        }
        const QString condition = conditionOf(kind, hasValue, hasFlux, "boundary");
        if (!names.empty())
            lines << QString("$%1$  %2")
                         .arg(condition,
                              names.size() == scene.wallCount() ? QObject::tr("on the walls") : names.join(", "));
    }
    return lines;
}

/// A line for the contact of regions, and one for each kind of surface that the voids have.
QStringList regionLines(const Scene& scene) {
    QStringList lines;
    if (std::ranges::any_of(scene.regions, [](const Region& region) { return !region.data.isVoid; }))
        lines << (scene.hasExact() ? QObject::tr(R"($[u], \; [\beta \partial_n u]$  given, at regions)")
                                   : QObject::tr(R"($[u] = [\beta \partial_n u] = 0$  at regions)"));
    for (const Side side : scene.allSides()) {
        const SideData& data = scene.dataOf(side);
        const bool hasFlux = scene.hasExact() || isGiven(data.surface.flux);
        if (data.isVoid)
            lines << QObject::tr("$%1$  on holes")
                         .arg(conditionOf(data.surfaceKind(), scene.hasExact() || isGiven(data.surface.value), hasFlux,
                                          "surface"));
    }
    lines.removeDuplicates();
    return lines;
}

QString statementOf(const Scene& scene, const Needs& needs) {
    const QString change = scene.time ? R"(\term{capacity}{c} \term{time}{\partial_t} u )" : "";
    const QString reaction = isInAnyMaterial(scene, &SideData::reaction) ? R"( + \term{reaction}{q} u)" : "";
    const QString resisted = isGiven(scene.resistance) ? R"(-\term{jumps.resistance}{R} \{\beta \partial_n u\})" : "";
    const QString jump = needs.valueJump      ? R"(\term{jumps.value}{J_D} )" + resisted
                         : resisted.isEmpty() ? R"(\term{jumps.value}{0})"
                                              : resisted;
    QStringList lines{
        QObject::tr(
            R"($%1-\nabla \cdot (\term{beta}{\beta} \nabla \term{exact}{u})%2 = \term{source}{%3}$  in $\term{domain}{\Omega^\pm}$)")
            .arg(change, reaction, scene.hasExact() || isInAnyMaterial(scene, &SideData::source) ? "f" : "0"),
        QObject::tr(
            R"($[u] = %1,%2[\term{beta}{\beta} \partial_n u] = \term{jumps.flux}{%3}$  on $\term{interface}{\varphi = 0}$)")
            .arg(jump, resisted.isEmpty() ? R"(\; )" : "$\n$", needs.fluxJump ? "J_N" : "0")};
    if (scene.interface.isAbsent() ? !scene.regions.empty() : !scene.isSolved(Minus) || !scene.isSolved(Plus))
        lines.removeLast();
    lines << regionLines(scene) << wallLines(scene);
    if (scene.time)
        lines << QObject::tr(R"($u = \term{initial}{%1}$  at $t = 0$)")
                     .arg(scene.hasExact() || isInAnyMaterial(scene, &SideData::initial) ? "u_0" : "0");
    return lines.join('\n');
}

QString termOfKey(const QString& key) {
    const QString table = key.section('.', 0, 0);
    if (table == "minus" || table == "plus" || table == "regions")
        return key.contains(".surface.") ? "surface" : key.section('.', -1);
    return table == "jumps" ? key : table;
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
