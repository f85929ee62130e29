#include "core/editing/edits.h"
#include "core/scene/formula_keys.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

#include "core/editing/region_edits.h"
#include <QMenu>
#include <QPushButton>

namespace ifelab {
namespace {

bool hasAny(const Scene& scene, const std::vector<std::string>& keys) {
    return std::ranges::any_of(keys, [&](const std::string& key) { return !findFormulaKey(key)->of(scene).empty(); });
}

std::vector<std::string> onBothSides(const std::string& name) {
    return {"minus." + name, "plus." + name};
}

bool isGivenExactly(const Scene& scene) {
    return hasAny(scene, onBothSides("exact"));
}

/// The names of the terms that a side's equation has only if they are given, such as "reaction".
std::vector<std::string> optionalTerms() {
    std::vector<std::string> names;
    for (const FormulaKey& key : formulaKeys())
        if (key.table == "minus" && key.fallback == "0" && !key.isDerived)
            names.push_back(key.name);
    return names;
}

/// A term that is there while any of its formulas is.
void addTerm(Workspace& workspace, QMenu* menu, const QString& words, const QString& name,
             const std::vector<std::string>& keys, const std::string& value) {
    QAction* action = addToggle(menu, words, name, [=, &workspace](bool on) {
        workspace.document().edit(words, [&](Scene& scene) {
            for (const std::string& key : keys)
                findFormulaKey(key)->of(scene) = on ? value : "";
        });
    });
    followScene(workspace, action, [=](const Scene& scene) { action->setChecked(hasAny(scene, keys)); });
}

/// A button whose menu adds terms to the problem, and takes them away.
QWidget* makeTermsButton(Workspace& workspace) {
    auto* menu = new QMenu;
    for (const std::string& name : optionalTerms()) {
        const QString word = QString::fromStdString(name);
        addTerm(workspace, menu, word.left(1).toUpper() + word.mid(1), "with " + word, onBothSides(name), "1");
    }
    addTerm(workspace, menu, QObject::tr("Contact resistance"), "with resistance", {"jumps.resistance"}, "0.1");
    QAction* time = addToggle(menu, QObject::tr("Time"), "with time", [&workspace](bool on) {
        workspace.document().transform(on ? QObject::tr("Add time") : QObject::tr("Remove time"),
                                       on ? withTime : withoutTime);
    });
    followScene(workspace, time, [time](const Scene& scene) { time->setChecked(scene.time.has_value()); });
    menu->addSeparator();
    addCommand(menu, QObject::tr("A region, by a formula"), "add region", [&workspace] {
        workspace.document().transform(QObject::tr("Add a region"), withTypedRegion);
        emit workspace.regionChosen(countOf(workspace.scene().regions) - 1);
    });
    for (const Side side : bothSides) {
        const QString words = QObject::tr("The %1 side is a hole").arg(nameOf(side));
        QAction* action = addToggle(menu, words, QString("with %1 void").arg(nameOf(side)), [=, &workspace](bool on) {
            workspace.document().edit(words, [&](Scene& scene) { scene.sides[side].isVoid = on; });
        });
        followScene(workspace, action, [=](const Scene& scene) { action->setChecked(scene.sides[side].isVoid); });
    }
    menu->addSeparator();
    for (int wall = 0; wall < countOf(wallNames); ++wall) {
        const QString words = QObject::tr("A condition for the %1 wall").arg(wallNames.at(wall));
        QAction* action =
            addToggle(menu, words, QString("with %1 wall").arg(wallNames.at(wall)), [=, &workspace](bool on) {
                workspace.document().edit(
                    words, [&](Scene& scene) { scene.walls.at(wall) = on ? Wall{WallKind::Neumann} : Wall{}; });
            });
        followScene(workspace, action, [=](const Scene& scene) {
            action->setVisible(wall < scene.wallCount());
            action->setChecked(scene.walls.at(wall) != Wall{});
        });
    }
    QToolButton* button = makeMenuButton(
        QObject::tr("More terms"),
        QObject::tr("Reaction, contact resistance, time, regions, holes, and other conditions on the walls"), menu,
        "more terms");
    menu->setParent(button, menu->windowFlags());
    return button;
}

} // namespace

QWidget* makeProblemSection(Workspace& workspace) {
    auto* section = new QWidget;
    QVBoxLayout* column = makeColumn(section);
    const auto add = [&](const std::vector<std::string>& keys, const std::function<bool(const Scene&)>& isNeeded) {
        column->addWidget(makeFieldsWhile(workspace, keys,
                                          [=](const Scene& scene) { return isNeeded(scene) || hasAny(scene, keys); }));
    };
    const auto never = [](const Scene&) { return false; };
    QComboBox* given =
        makeCombo({QObject::tr("Given by an exact solution"), QObject::tr("Given by its data")},
                  QObject::tr("An exact solution determines the source, the boundary values and the jumps"), "given");
    auto* make = new QPushButton(QObject::tr("Make an exact solution"));
    make->setObjectName("make exact");
    make->setToolTip(QObject::tr("One without jumps, which follows the interface wherever it goes"));

    add(onBothSides("beta"), [](const Scene&) { return true; });
    add(onBothSides("capacity"), [](const Scene& scene) { return scene.time.has_value(); });
    for (const std::string& name : optionalTerms())
        add(onBothSides(name), never);
    add({"jumps.resistance"}, never);
    column->addWidget(given);
    add(onBothSides("exact"), never);
    add({"minus.source", "plus.source", "boundary.value", "jumps.value", "jumps.flux"}, std::not_fn(isGivenExactly));
    add(onBothSides("initial"), [](const Scene& scene) { return scene.time && !isGivenExactly(scene); });
    for (const Side side : bothSides)
        column->addWidget(makeSurfaceEditor(workspace, nameOf(side)));
    column->addWidget(makeRegionList(workspace));
    column->addWidget(makeWallList(workspace));
    QHBoxLayout* buttons = makeRow({make, makeTermsButton(workspace)});
    buttons->setStretch(0, 1);
    column->addLayout(buttons);
    column->addWidget(makeTimeSection(workspace));

    const auto makeExact = [&workspace] { workspace.document().makeExact(); };
    QObject::connect(make, &QPushButton::clicked, section, makeExact);
    QObject::connect(given, qOverload<int>(&QComboBox::activated), section, [&workspace, makeExact](int index) {
        if (index == 0 && !workspace.scene().hasExact())
            makeExact();
        if (index == 1)
            workspace.document().transform(QObject::tr("Give the problem by its data"), withoutExactSolution);
    });
    followScene(workspace, section,
                [given](const Scene& scene) { given->setCurrentIndex(isGivenExactly(scene) ? 0 : 1); });
    return section;
}

} // namespace ifelab
