#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/parse.h"
#include "core/solution/edits.h"
#include "ui/panels/formula_field.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

#include <QSpinBox>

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
        workspace, key,
        [axis](const Scene& scene) {
            return exactText(scene.domain.min[axis]) + ", " + exactText(scene.domain.max[axis]);
        },
        [axis, key](Scene& scene, const std::string& text) {
            const std::array<double, 2> ends = parseRange(text, key);
            scene.domain.min[axis] = ends[0];
            scene.domain.max[axis] = ends[1];
        });
    field->setToolTip(QObject::tr("Where the box begins and ends along this axis"));
    return field;
}

} // namespace

QWidget* makeMeshSection(Workspace& workspace) {
    auto* section = new QWidget;
    QComboBox* kind = makeCombo({QObject::tr("Triangles, rising"), QObject::tr("Triangles, falling"),
                                 QObject::tr("Delaunay"), QObject::tr("Voronoi"), QObject::tr("Tetrahedra (3D)")},
                                QObject::tr("The kind of mesh. Tetrahedra make the scene 3D."), "mesh.kind");
    auto* size = new QSpinBox;
    size->setObjectName("mesh.n");
    size->setToolTip(QObject::tr("Squares along the longest side"));
    size->setRange(1, limits::meshSize2d);
    size->setKeyboardTracking(false);
    ignoreWheel(size);
    QToolButton* coarser = makeButton("÷2", QObject::tr("Coarser"), "coarser");
    QToolButton* finer = makeButton("×2", QObject::tr("Finer"), "finer");
    QFormLayout* form = makeForm(section);
    form->addRow(QObject::tr("kind"), kind);
    form->addRow("n", makeRow({size, coarser, finer}));
    std::array<FormulaField*, 3> ranges{};
    for (int axis = 0; axis < 3; ++axis)
        form->addRow(QString("xyz").at(axis), ranges[axis] = makeRangeField(workspace, axis));

    QObject::connect(kind, qOverload<int>(&QComboBox::activated), section, [&workspace](int index) {
        const MeshChoice& chosen = kinds.at(index);
        Scene scene = withDimension(workspace.scene(), chosen.kind == MeshKind::Tetrahedra ? 3 : 2);
        scene.mesh = {chosen.kind, scene.mesh.n, chosen.diagonal};
        workspace.document().replace(QObject::tr("Change the mesh"), scene);
    });
    QObject::connect(size, qOverload<int>(&QSpinBox::valueChanged), section, [&workspace](int n) {
        workspace.document().edit(QObject::tr("Change the mesh size"), [&](Scene& scene) { scene.mesh.n = n; });
    });
    QObject::connect(coarser, &QToolButton::clicked, size, [size] { size->setValue(size->value() / 2); });
    QObject::connect(finer, &QToolButton::clicked, size, [size] { size->setValue(2 * size->value()); });
    followScene(workspace, section, [=](const Scene& scene) {
        const QSignalBlocker quiet(size);
        if (size->value() != scene.mesh.n)
            size->setValue(scene.mesh.n);
        kind->setCurrentIndex(scene.mesh.kind == MeshKind::Triangles ? static_cast<int>(scene.mesh.diagonal)
                                                                     : 1 + static_cast<int>(scene.mesh.kind));
        setRowVisible(form, ranges[2], scene.domain.dimension == 3);
    });
    return section;
}

} // namespace ifelab
