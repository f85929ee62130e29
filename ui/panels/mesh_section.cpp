#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/editing/edits.h"
#include "core/solution/tolerance.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QCheckBox>

namespace ifelab {
namespace {

/// The kinds that the list offers, in its order.
constexpr std::array<MeshChoice, 5> kinds{{{MeshKind::Triangles, 0, Diagonal::Rising},
                                           {MeshKind::Triangles, 0, Diagonal::Falling},
                                           {MeshKind::Delaunay},
                                           {MeshKind::Voronoi},
                                           {MeshKind::Tetrahedra}}};

QString whoChoosesMesh(const Scene& scene) {
    if (const std::optional<double> tolerance = toleranceOf(scene))
        return QObject::tr("Chosen mesh: starts at n = %1, and is refined until the estimated error is below %2%")
            .arg(scene.mesh.squares())
            .arg(qt(roundedText(100 * *tolerance)));
    return QObject::tr("Fixed mesh: n = %1").arg(scene.mesh.squares());
}

/// One switch, and its numbers once it is on.
void addRefinement(Workspace& workspace, QFormLayout* form) {
    auto* refine = new QCheckBox(QObject::tr("Refine to a tolerance"));
    refine->setObjectName("refine");
    refine->setAccessibleDescription("mesh.tolerance");
    form->addRow(refine);
    const std::array fields{addSceneField(workspace, form, "mesh.tolerance"),
                            addSceneField(workspace, form, "mesh.max_unknowns")};
    fields[0]->setToolTip(QObject::tr("The estimated error in energy, relative to the solution: 0.01 is 1%"));
    fields[1]->setToolTip(QObject::tr("The most unknowns that the last mesh may have"));
    QObject::connect(refine, &QCheckBox::clicked, refine, [&workspace](bool on) {
        const std::shared_ptr<const Result> result = workspace.primary().measured();
        const double tolerance =
            suggestedTolerance(result && result->estimate ? std::optional(result->estimate->relative) : std::nullopt);
        workspace.document().edit(on ? QObject::tr("Refine to a tolerance") : QObject::tr("Do not refine"),
                                  [&](Scene& scene) {
                                      scene.mesh.n = scene.mesh.squares();
                                      scene.mesh.tolerance = on ? std::optional(tolerance) : std::nullopt;
                                  });
    });
    followScene(workspace, refine, [=](const Scene& scene) {
        const std::string reason = methodNamed(scene.method.name) != nullptr ? whyNotBisectable(scene) : "";
        refine->setChecked(toleranceOf(scene).has_value());
        refine->setEnabled(refine->isChecked() || reason.empty());
        refine->setToolTip(reason.empty()
                               ? QObject::tr("Halve the cells whose estimated error is large, until it is small enough")
                               : inScreenWords(reason, scene.method.name));
        for (FormulaField* field : fields)
            setRowVisible(form, field, refine->isChecked());
    });
}

} // namespace

QWidget* makeMeshSection(Workspace& workspace) {
    auto* section = new QWidget;
    QComboBox* kind = makeCombo({QObject::tr("Triangles, rising"), QObject::tr("Triangles, falling"),
                                 QObject::tr("Delaunay"), QObject::tr("Voronoi"), QObject::tr("Tetrahedra (3D)")},
                                QObject::tr("The kind of mesh. Tetrahedra make the scene 3D."), "mesh.kind");
    FormulaField* size = makeSceneField(workspace, "mesh.n");
    size->setToolTip(QObject::tr("Squares along the longest side. Leave it empty to have the mesh chosen."));
    QLabel* standing = makeLabel({}, "note", "mesh standing");
    QToolButton* coarser = makeButton("÷2", QObject::tr("Coarser"), "coarser");
    QToolButton* finer = makeButton("×2", QObject::tr("Finer"), "finer");
    QFormLayout* form = makeForm(section);
    form->addRow(kind);
    QHBoxLayout* sizeRow = makeRow({size, coarser, finer});
    sizeRow->setStretch(0, 1);
    form->addRow(makeSymbol("$n$"), sizeRow);
    form->addRow(standing);
    addRefinement(workspace, form);
    std::array<FormulaField*, 3> ranges{};
    for (int axis = 0; axis < 3; ++axis)
        ranges[axis] = addSceneField(workspace, form, std::string("domain.") + "xyz"[axis]);

    QObject::connect(kind, qOverload<int>(&QComboBox::activated), section, [&workspace](int index) {
        const MeshChoice& chosen = kinds.at(index);
        workspace.document().transform(QObject::tr("Change the mesh"), [&](Scene scene) {
            scene = withDimension(scene, chosen.kind == MeshKind::Tetrahedra ? 3 : 2);
            scene.mesh.kind = chosen.kind;
            scene.mesh.diagonal = chosen.diagonal;
            return scene;
        });
    });
    for (const auto& [button, factor] : {std::pair{coarser, 0.5}, {finer, 2.0}})
        QObject::connect(button, &QToolButton::clicked, section, [&workspace, factor = factor] {
            workspace.document().edit(QObject::tr("Change the mesh size"), [&](Scene& scene) {
                scene.mesh.n = std::clamp(static_cast<int>(factor * scene.mesh.squares()), 1, limits::meshSize2d);
            });
        });
    followScene(workspace, section, [=](const Scene& scene) {
        kind->setCurrentIndex(scene.mesh.kind == MeshKind::Triangles ? static_cast<int>(scene.mesh.diagonal)
                                                                     : 1 + static_cast<int>(scene.mesh.kind));
        standing->setText(whoChoosesMesh(scene));
        setRowVisible(form, ranges[2], scene.domain.dimension == 3);
    });
    return section;
}

} // namespace ifelab
