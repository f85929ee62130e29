// The list of a scene's regions, over the fields of the chosen one.

#include "core/base/text.h"

#include "core/editing/region_edits.h"
#include "core/scene/formula_keys.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/material_colours.h"
#include "ui/style/widgets.h"
#include <QCheckBox>
#include <QColorDialog>
#include <QComboBox>
#include <QLabel>
#include <QListWidget>
#include <QPainter>
#include <QToolButton>
#include <QVBoxLayout>

namespace ifelab {
namespace {

QIcon swatchOf(const Scene& scene, Side side) {
    QPixmap pixmap(24, 24);
    pixmap.fill(scene.dataOf(side).isVoid ? colours().paper : tintsOf(scene, side).cut);
    QPainter painter(&pixmap);
    painter.setPen(QPen(colours().faint, 3));
    painter.drawRect(pixmap.rect());
    painter.end();
    return pixmap;
}

/// Whether the fields of a region should have this one, which is no datum of a surface.
bool isAskedFor(const Scene& scene, const std::string& name) {
    const std::optional<FormulaKey> key = findFormulaKey(scene, name);
    if (!key || !key->side || scene.dataOf(*key->side).isVoid)
        return false;
    const auto isGivenOn = [&](Side side) {
        return !findFormulaKey(nameOf(side) + ("." + key->name))->of(scene).empty();
    };
    if (!key->of(scene).empty())
        return true;
    if (key->name == "exact" || key->name == "reaction")
        return std::ranges::any_of(bothSides, isGivenOn);
    return (!key->needsTime || scene.time) && !(key->isDerived && scene.hasExact());
}

/// The shape and the data of the region that has this table.
QWidget* makeRegionFields(Workspace& workspace, Side side) {
    const std::string table = workspace.scene().tableOf(side);
    auto* fields = new QWidget;
    QVBoxLayout* column = makeColumn(fields);
    QLabel* drawn = makeLabel({}, "note", "region drawn");
    column->addWidget(makeFieldsWhile(workspace, {table + ".level_set"}, [](const Scene&) { return true; }));
    column->addWidget(drawn);
    for (const FormulaKey& key : formulaKeysOf(workspace.scene(), side))
        if (key.side)
            column->addWidget(makeFieldsWhile(
                workspace, {key.key()}, [name = key.key()](const Scene& scene) { return isAskedFor(scene, name); }));
    column->addWidget(makeSurfaceEditor(workspace, table));
    followScene(workspace, drawn, [=](const Scene& scene) {
        if (const std::optional<Side> now = scene.sideWithTable(table))
            showText(drawn, curvesInWords(scene.shapeOf(*now).curves));
    });
    return fields;
}

class RegionList : public QWidget {
public:
    explicit RegionList(Workspace& workspace) : workspace_(workspace), column_(makeColumn(this)) {
        list_->setObjectName("regions");
        list_->setIconSize({14, 14});
        list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        describe(list_, tr("The regions. Each is painted over those above it."));
        hole_->setObjectName("region void");
        hole_->setToolTip(tr("Nothing is solved in a hole"));
        name_ = new FormulaField(
            workspace, "regions.name",
            [this](const Scene& scene) { return has(scene) ? scene.regions[chosen_].name : ""; },
            [this](Scene& scene, const std::string& text) { rename(scene, text); });
        QHBoxLayout* header = makeRow({makeLabel(tr("Regions"), "heading"), nullptr, earlier_, later_, remove_});
        header->setSpacing(0);
        column_->addLayout(header);
        column_->addWidget(list_);
        column_->addLayout(makeRow({colour_, name_, hole_}));
        connectControls();
        followScene(workspace, this, [this](const Scene&) { follow(); });
    }

private:
    bool has(const Scene& scene) const { return chosen_ < scene.regions.size(); }

    void connectControls() {
        Document& document = workspace_.document();
        connect(list_, &QListWidget::currentRowChanged, this, [this](int row) { choose(std::max(row, 0)); });
        connect(&workspace_, &Workspace::regionChosen, this, [this](int region) { choose(region); });
        connect(&Theme::instance(), &Theme::changed, this, [this] {
            listed_.clear();
            follow();
        });
        for (const auto& [button, step] : {std::pair{earlier_, -1}, {later_, 1}})
            connect(button, &QToolButton::clicked, this, [this, &document, step = step] {
                document.transform(tr("Reorder the regions"), [&](const Scene& scene) {
                    return withRegionsSwapped(scene, chosen_, chosen_ + step);
                });
                choose(chosen_ + step);
            });
        connect(remove_, &QToolButton::clicked, this, [this, &document] {
            document.transform(tr("Remove a region"),
                               [&](const Scene& scene) { return withoutRegion(scene, chosen_); });
        });
        connect(hole_, &QCheckBox::clicked, this, [this, &document](bool on) {
            document.edit(on ? tr("Make a hole") : tr("Fill a hole"),
                          [&](Scene& scene) { scene.regions[chosen_].data.isVoid = on; });
        });
        connect(colour_, &QToolButton::clicked, this, [this, &document] {
            const QColor colour = QColorDialog::getColor(QColor(qt(colourOf(document.scene(), chosen_))), this,
                                                         tr("The region's colour"));
            if (colour.isValid() && has(document.scene()))
                document.edit(tr("Change a colour"),
                              [&](Scene& scene) { scene.regions[chosen_].colour = colour.name().toStdString(); });
        });
    }

    void rename(Scene& scene, const std::string& name) const {
        if (!has(scene))
            return;
        scene.regions[chosen_].name = name;
        if (const std::string fault = faultInRegionName(scene, chosen_); !fault.empty())
            throw badInput("regions.name", fault);
    }

    void choose(std::size_t region) {
        if (region == chosen_)
            return;
        workspace_.document().commitTyping();
        chosen_ = region;
        follow();
    }

    void follow() {
        const Scene& scene = workspace_.scene();

        if (scene.regions.empty())
            return;
        chosen_ = std::min(chosen_, scene.regions.size() - 1);
        const Side side = sideOfRegion(chosen_);
        fillList(scene);
        name_->present(scene.nameOf(side));
        colour_->setIcon(list_->currentItem()->icon());
        colour_->setEnabled(!scene.dataOf(side).isVoid);
        hole_->setChecked(scene.dataOf(side).isVoid);
        earlier_->setEnabled(chosen_ > 0);
        later_->setEnabled(chosen_ + 1 < scene.regions.size());
        if (std::exchange(fieldsOf_, scene.tableOf(side)) == fieldsOf_)
            return;
        if (fields_ != nullptr) {
            fields_->hide();
            fields_->deleteLater();
        }
        column_->addWidget(fields_ = makeRegionFields(workspace_, side));
    }

    /// The rows are made afresh only when they would look different, which a drag never makes them.
    void fillList(const Scene& scene) {
        constexpr int mostRows = 6;
        const QSignalBlocker quiet(list_);
        std::string listed;
        for (const Region& region : scene.regions)
            listed += region.name + region.colour + (region.data.isVoid ? "0\n" : "1\n");
        if (std::exchange(listed_, listed) != listed) {
            list_->clear();
            for (std::size_t k = 0; k < scene.regions.size(); ++k)
                list_->addItem(new QListWidgetItem(swatchOf(scene, sideOfRegion(k)), qt(scene.regions[k].name)));
            list_->setFixedHeight(std::min(list_->count(), mostRows) * list_->sizeHintForRow(0) +
                                  2 * list_->frameWidth());
        }
        list_->setCurrentRow(static_cast<int>(chosen_));
    }

    Workspace& workspace_;
    std::size_t chosen_ = 0;
    QVBoxLayout* column_;
    QListWidget* list_ = new QListWidget;
    QToolButton* earlier_ = makeButton("↑", tr("Paint the region earlier, under the one before it"), "region earlier");
    QToolButton* later_ = makeButton("↓", tr("Paint the region later, over the next one"), "region later");
    QToolButton* remove_ = makeButton("×", tr("Remove the region"), "remove region");
    QToolButton* colour_ = makeButton({}, tr("Choose the region's colour"), "region colour");
    QCheckBox* hole_ = new QCheckBox(tr("Hole"));
    FormulaField* name_ = nullptr;
    QWidget* fields_ = nullptr;
    std::string fieldsOf_; ///< the table that the fields edit
    std::string listed_;   ///< all that the rows show
};

} // namespace

QWidget* makeRegionList(Workspace& workspace) {
    auto* holder = new QWidget;
    QVBoxLayout* column = makeColumn(holder);
    followScene(workspace, holder, [=, &workspace](const Scene& scene) {
        if (!scene.regions.empty() && column->count() == 0)
            column->addWidget(new RegionList(workspace));
        showIfPlaced(holder, !scene.regions.empty());
    });
    return holder;
}

QWidget* makeSurfaceEditor(Workspace& workspace, const std::string& table) {
    auto* editor = new QWidget;
    QComboBox* kind =
        makeCombo({QObject::tr("Held surface (Dirichlet)"), QObject::tr("Insulated or heated surface (Neumann)"),
                   QObject::tr("Cooled surface (Robin)")},
                  QObject::tr("The condition on the surface of the hole"), qt(table + ".surface.kind"));
    QVBoxLayout* column = makeColumn(editor);
    column->addWidget(kind);
    for (const std::string name : {"value", "flux", "transfer"}) {
        const std::string key = joined({table, "surface", name}, ".");
        column->addWidget(makeFieldsWhile(workspace, {key}, [=](const Scene& scene) {
            const std::optional<Side> side = scene.sideWithTable(table);
            return side && scene.dataOf(*side).isVoid && usesFormula(scene.dataOf(*side).surfaceKind(), name);
        }));
    }
    QObject::connect(kind, qOverload<int>(&QComboBox::activated), editor, [&workspace, table](int index) {
        workspace.document().transform(QObject::tr("Change a hole's surface"), [&](const Scene& scene) {
            const std::optional<Side> side = scene.sideWithTable(table);
            return side ? withSurfaceKind(scene, *side, static_cast<WallKind>(index)) : scene;
        });
    });
    followScene(workspace, editor, [=](const Scene& scene) {
        const std::optional<Side> side = scene.sideWithTable(table);
        showIfPlaced(editor, side && scene.dataOf(*side).isVoid);
        if (side)
            kind->setCurrentIndex(static_cast<int>(scene.dataOf(*side).surfaceKind()));
    });
    return editor;
}

} // namespace ifelab
