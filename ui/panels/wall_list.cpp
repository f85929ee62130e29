#include "core/base/text.h"
#include "core/editing/edits.h"
#include "core/scene/formula_keys.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QApplication>
#include <QScrollArea>

namespace ifelab {
namespace {

QWidget* makeWallEditor(Workspace& workspace, int wall) {
    auto* editor = new QWidget;
    const std::string table = wallTable(wall);
    QComboBox* kind = makeCombo(
        {wallKindInWords(WallKind::Dirichlet), wallKindInWords(WallKind::Neumann), wallKindInWords(WallKind::Robin)},
        QObject::tr("The condition on the %1 wall").arg(wallNames.at(wall)), qt(table + ".kind"));
    QLabel* name = makeLabel(sentence(wallNames.at(wall)));
    name->setWordWrap(false);
    QHBoxLayout* top = makeRow({name, kind});
    top->setStretch(1, 1);
    QVBoxLayout* column = makeColumn(editor);
    column->addLayout(top);
    for (const FormulaKey& key : formulaKeys()) {
        if (key.table != table)
            continue;
        column->addWidget(makeFieldsWhile(workspace, {key.key()}, [&key, wall](const Scene& scene) {
            return !key.of(scene).empty() ||
                   (usesFormula(scene.walls.at(wall).settledKind(), key.name) && !(key.isDerived && scene.hasExact()));
        }));
    }
    QObject::connect(kind, qOverload<int>(&QComboBox::activated), editor, [&workspace, wall](int index) {
        workspace.document().setWallKind(wall, static_cast<WallKind>(index));
    });
    followScene(workspace, editor, [kind, wall](const Scene& scene) {
        kind->setCurrentIndex(static_cast<int>(scene.walls.at(wall).settledKind()));
    });
    QObject::connect(&workspace, &Workspace::wallChosen, editor, [editor, wall](int chosen) {
        for (QWidget* holder = editor; chosen == wall && holder != nullptr; holder = holder->parentWidget())
            if (auto* scroller = qobject_cast<QScrollArea*>(holder))
                QTimer::singleShot(50, editor, [=] { scroller->ensureWidgetVisible(editor); }); // once it is laid out
    });
    return editor;
}

} // namespace

QWidget* makeWallList(Workspace& workspace) {
    auto* list = new QWidget;
    QVBoxLayout* column = makeColumn(list);
    followScene(workspace, list,
                [=, &workspace, editors = std::array<QWidget*, wallNames.size()>{}](const Scene& scene) mutable {
                    for (int wall = 0, place = 0; wall < countOf(editors); ++wall) {
                        QWidget*& editor = editors.at(wall);
                        const bool isOwn = wall < scene.wallCount() && scene.walls.at(wall) != Wall{};
                        if (isOwn && editor == nullptr)
                            column->insertWidget(place, editor = makeWallEditor(workspace, wall));
                        if (editor == nullptr)
                            continue;
                        editor->setVisible(isOwn || editor->isAncestorOf(QApplication::focusWidget()));
                        ++place;
                    }
                });
    return list;
}

} // namespace ifelab
