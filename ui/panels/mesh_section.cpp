#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/parse.h"
#include "core/solution/edits.h"
#include "ui/panels/formula_field.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

namespace ifelab {
namespace {

/// The kinds that the list offers, in its order.
constexpr std::array<MeshChoice, 5> kinds{{{MeshKind::Triangles, 0, Diagonal::Rising},
                                           {MeshKind::Triangles, 0, Diagonal::Falling},
                                           {MeshKind::Delaunay},
                                           {MeshKind::Voronoi},
                                           {MeshKind::Tetrahedra}}};

/// "-1, 1"
FormulaField* makeRangeField(Workspace& workspace, int axis) {
    const std::string key = std::string("domain.") + "xyz"[axis];
    auto* field = new FormulaField(
        workspace, key, QObject::tr("Ends of the box along %1").arg("xyz"[axis]),
        [axis](const Scene& scene) {
            return exactText(scene.domain.min[axis]) + ", " + exactText(scene.domain.max[axis]);
        },
        [axis, key](Scene& scene, const std::string& text) {
            const std::array<double, 2> ends = parseRange(text, key);
            scene.domain.min[axis] = ends[0];
            scene.domain.max[axis] = ends[1];
        });

    return field;
}

} // namespace

QWidget* makeMeshSection(Workspace& workspace) {
    auto* section = new QWidget;
    QComboBox* kind = makeCombo({QObject::tr("Triangles, rising"), QObject::tr("Triangles, falling"),
                                 QObject::tr("Delaunay"), QObject::tr("Voronoi"), QObject::tr("Tetrahedra (3D)")},
                                QObject::tr("The kind of mesh. Tetrahedra make the scene 3D."), "mesh.kind");
    auto* size = new FormulaField(
        workspace, "mesh.n", QObject::tr("Squares along the longest side"),
        [](const Scene& scene) { return std::to_string(scene.mesh.n); },
        [](Scene& scene, const std::string& text) {
            const double n = parseConstant(text, "mesh.n");
            if (n < 1 || n > limits::meshSize2d || n != std::round(n))
                throw badInput("mesh.n", "give a whole number from 1 to " + std::to_string(limits::meshSize2d) + ".");
            scene.mesh.n = static_cast<int>(n);
        });
    QToolButton* coarser = makeButton("÷2", QObject::tr("Coarser"), "coarser");
    QToolButton* finer = makeButton("×2", QObject::tr("Finer"), "finer");
    QFormLayout* form = makeForm(section);
    form->addRow(QObject::tr("kind"), kind);
    QHBoxLayout* sizeRow = makeRow({size, coarser, finer});
    sizeRow->setStretch(0, 1);
    form->addRow("n", sizeRow);
    std::array<FormulaField*, 3> ranges{};
    for (int axis = 0; axis < 3; ++axis)
        form->addRow(QString("xyz").at(axis), ranges[axis] = makeRangeField(workspace, axis));

    QObject::connect(kind, qOverload<int>(&QComboBox::activated), section, [&workspace](int index) {
        const MeshChoice& chosen = kinds.at(index);
        workspace.document().transform(QObject::tr("Change the mesh"), [&](Scene scene) {
            scene = withDimension(scene, chosen.kind == MeshKind::Tetrahedra ? 3 : 2);
            scene.mesh = {chosen.kind, scene.mesh.n, chosen.diagonal};
            return scene;
        });
    });
    for (const auto& [button, factor] : {std::pair{coarser, 0.5}, {finer, 2.0}})
        QObject::connect(button, &QToolButton::clicked, section, [&workspace, factor = factor] {
            workspace.document().edit(QObject::tr("Change the mesh size"), [&](Scene& scene) {
                scene.mesh.n = std::clamp(static_cast<int>(factor * scene.mesh.n), 1, limits::meshSize2d);
            });
        });
    followScene(workspace, section, [=](const Scene& scene) {
        kind->setCurrentIndex(scene.mesh.kind == MeshKind::Triangles ? static_cast<int>(scene.mesh.diagonal)
                                                                     : 1 + static_cast<int>(scene.mesh.kind));
        setRowVisible(form, ranges[2], scene.domain.dimension == 3);
    });
    return section;
}

} // namespace ifelab
