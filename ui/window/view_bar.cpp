#include "ui/window/view_bar.h"

#include "core/base/text.h"
#include "core/mesh/generate.h"
#include "ui/panels/method_editor.h"
#include "ui/style/dialogs.h"
#include "ui/style/numbers.h"
#include "ui/style/widgets.h"

#include <QActionGroup>
#include <QSlider>
#include <QToolBar>

namespace ifelab {

ViewBar::ViewBar(Workspace& workspace, Stage& stage)
    : workspace_(workspace), stage_(stage), bar_(new QToolBar), displayMenu_(new QMenu(tr("Display"), this)) {
    QVBoxLayout* column = makeColumn(this, 0, 0);
    column->addWidget(bar_);
    addQuantities();
    bar_->addSeparator();
    QAction* surface = displayToggle(tr("Surface"), "surface", &Display::surface, Qt::Key_S);
    surface->setToolTip(tr("Raise the field as a surface (S)"));
    connect(surface, &QAction::triggered, this, [this](bool on) {
        if (on && workspace_.display().quantity == Quantity::Mesh)
            workspace_.setDisplay(&Display::quantity, Quantity::Solution);
    });
    bar_->addAction(surface);
    makeDisplayMenu();
    bar_->addWidget(
        makeMenuButton(tr("Display"), tr("Contours, flux lines and the colour scale"), displayMenu_, "display"));
    bar_->addSeparator();

    QAction* compare = addToggle(
        bar_, tr("Compare"), "compare",
        [this](bool on) {
            const Scene& scene = workspace_.scene();
            const bool polygons = scene.mesh.kind == MeshKind::Voronoi;
            const MethodChoice other = polygons                            ? MethodChoice{"patch-dg", 1, {}}
                                       : scene.method.name == "ppife-free" ? MethodChoice{"ife", 1, {}}
                                                                           : MethodChoice{"ppife-free", 1, {}};
            workspace_.setComparison(on ? std::optional(other) : std::nullopt);
        },
        QKeySequence("Ctrl+2"));
    compare->setToolTip(tr("A second method or degree, side by side"));
    QAction* solid = addToggle(
        bar_, tr("3D"), "3d", [this](bool on) { workspace_.document().setDimension(on ? 3 : 2); },
        QKeySequence("Ctrl+3"));
    solid->setToolTip(tr("Pose the problem in three dimensions"));
    QWidget* solidRow = makeSolidRow();
    QWidget* comparisonRow = makeComparisonRow();
    column->addWidget(solidRow);
    column->addWidget(comparisonRow);
    follow([=, this] {
        const bool isSolid = workspace_.scene().domain.dimension == 3;
        solid->setChecked(isSolid);
        surface->setEnabled(!isSolid);
        solidRow->setVisible(isSolid);
        compare->setChecked(workspace_.comparison().has_value());
        comparisonRow->setVisible(compare->isChecked());
    });
}

void ViewBar::addTo(QMenu& menu) const {
    for (QAction* action : bar_->actions())
        if (action->isSeparator() || action->isCheckable())
            menu.addAction(action);
    menu.addMenu(displayMenu_);
}

void ViewBar::follow(const std::function<void()>& show) {
    connect(&workspace_, &Workspace::displayChanged, this, show);
    connect(&workspace_, &Workspace::comparisonChanged, this, show);
    connect(&workspace_.document(), &Document::sceneChanged, this, show);
    show();
}

QAction* ViewBar::displayToggle(const QString& text, const QString& name, bool Display::*member,
                                const QKeySequence& shortcut) {
    QAction* action = addToggle(
        this, text, name, [this, member](bool on) { workspace_.setDisplay(member, on); }, shortcut);
    follow([this, action, member] { action->setChecked(workspace_.display().*member); });
    return action;
}

void ViewBar::addQuantities() {
    const std::array<std::pair<QString, QString>, 6> words{
        {{tr("Mesh"), tr("The two sides and the cut cells")},
         {tr("Solution"), tr("The computed solution")},
         {tr("Error"), tr("The signed error at each point")},
         {tr("Cell error"), tr("The L² error of each cell")},
         {tr("Flux"), tr("The size and direction of the flux")},
         {tr("Estimate"), tr("The estimated energy error of each cell")}}};
    auto* group = new QActionGroup(this);
    for (int k = 0; k < countOf(words); ++k) {
        const auto quantity = static_cast<Quantity>(k);
        QAction* action = addToggle(
            bar_, words[k].first, "view " + qt(quantityNames[k]),
            [this, quantity](bool) {
                workspace_.setPlayground({});
                workspace_.setDisplay(&Display::quantity, quantity);
            },
            Qt::Key_1 + k);
        action->setToolTip(QString("%1 (%2)").arg(words[k].second).arg(k + 1));
        group->addAction(action);
        follow([this, action, quantity] { action->setChecked(workspace_.display().quantity == quantity); });
    }
}

void ViewBar::makeDisplayMenu() {
    displayMenu_->addAction(displayToggle(tr("Mesh edges"), "edges", &Display::edges));
    displayMenu_->addAction(displayToggle(tr("Chords"), "chords", &Display::chords));
    displayMenu_->addAction(displayToggle(tr("Contour lines"), "contours", &Display::contours));
    QAction* outflow = displayToggle(tr("Outflow through the walls"), "outflow", &Display::outflow);
    displayMenu_->addAction(outflow);
    follow([this, outflow] {
        outflow->setChecked(workspace_.showsOutflow());
        outflow->setEnabled(!workspace_.scene().hasOwnWalls());
    });
    displayMenu_->addSeparator();
    auto* group = new QActionGroup(this);
    const std::array<std::pair<QString, const char*>, 3> lines{{{tr("Flux without lines"), "flux plain"},
                                                                {tr("Flux with arrows"), "flux arrows"},
                                                                {tr("Flux with streamlines"), "flux streamlines"}}};
    for (int k = 0; k < countOf(lines); ++k) {
        const auto choice = static_cast<PictureRequest::FluxLines>(k);
        QAction* action = group->addAction(addToggle(this, lines[k].first, lines[k].second, [this, choice](bool) {
            Display changed = workspace_.display();
            changed.fluxLines = choice;
            changed.quantity = Quantity::Flux;
            workspace_.setDisplay(changed);
        }));
        displayMenu_->addAction(action);
        follow([this, action, choice] { action->setChecked(workspace_.display().fluxLines == choice); });
    }
    displayMenu_->addSeparator();
    displayMenu_->addAction(displayToggle(tr("Logarithmic colours"), "log scale", &Display::logScale));
    QAction* lock = addToggle(this, tr("Lock the colour range"), "lock range", [this](bool on) {
        const std::optional<ColourScale>& scale = stage_.view().scale();
        workspace_.setDisplay(&Display::lockedRange,
                              on && scale ? std::optional(std::array{scale->min, scale->max}) : std::nullopt);
    });
    QAction* range = addCommand(this, tr("Set the colour range…"), "set range", [this] { editRange(); });
    displayMenu_->addActions({lock, range});
    follow([=, this] {
        lock->setChecked(workspace_.display().lockedRange.has_value());
        for (QAction* action : {lock, range})
            action->setEnabled(workspace_.display().quantity != Quantity::Mesh);
    });
    displayMenu_->addSeparator();
    displayMenu_->addAction(addCommand(
        this, tr("Reset the camera"), "reset camera", [this] { workspace_.setCamera({}); }, Qt::Key_0));
}

void ViewBar::editRange() {
    const ColourScale scale = stage_.view().scale().value_or(ColourScale{});
    askRange(this, tr("Colour range"), tr("Its ends, with a comma between them:"),
             qt(roundedText(scale.min, 3) + ", " + roundedText(scale.max, 3)), "colour range",
             [&](const std::array<double, 2>& ends) {
                 if (scale.logarithmic && ends[0] <= 0)
                     throw badInput("colour range", "a logarithmic one must be positive.");
                 workspace_.setDisplay(&Display::lockedRange, ends);
             });
}

QWidget* ViewBar::makeSolidRow() {
    constexpr int steps = 200;
    auto* row = new QToolBar;
    QComboBox* axis =
        makeCombo({tr("across x"), tr("across y"), tr("across z")}, tr("Which way the slice faces"), "slice axis");
    auto* position = new QSlider(Qt::Horizontal);
    position->setObjectName("slice position");
    position->setAccessibleName(tr("Position of the slice"));
    position->setRange(0, steps);
    position->setMinimumWidth(80);
    position->setToolTip(tr("Where to slice. The square knob in the view drags it too."));
    QLabel* coordinate = makeLabel({}, "note");
    coordinate->setWordWrap(false);
    coordinate->setMinimumWidth(64);
    QComboBox* side = makeCombo({tr("minus values"), tr("plus values")},
                                tr("From which side to read the field on the interface"), "interface side");
    row->addAction(displayToggle(tr("Slice"), "show slice", &Display::showSlice));
    for (QWidget* widget : std::initializer_list<QWidget*>{axis, position, coordinate})
        row->addWidget(widget);
    row->addAction(displayToggle(tr("Interface"), "show interface", &Display::showInterface));
    QAction* sideHolder = row->addWidget(side);
    QAction* cutCells = displayToggle(tr("Cut cells"), "show cut cells", &Display::showCutCells);
    row->addAction(cutCells);

    connect(axis, qOverload<int>(&QComboBox::activated), this, [this](int index) {
        workspace_.setDisplay(&Display::slice, {index, workspace_.display().slice.fraction});
    });
    connect(position, &QSlider::valueChanged, this, [this](int value) {
        workspace_.setDisplay(&Display::slice, {workspace_.display().slice.axis, static_cast<double>(value) / steps});
    });
    connect(side, qOverload<int>(&QComboBox::activated), this,
            [this](int index) { workspace_.setDisplay(&Display::interfaceSide, bothSides[index]); });
    follow([=, this] {
        const Display& display = workspace_.display();
        const QSignalBlocker quiet(position);
        axis->setCurrentIndex(display.slice.axis);
        position->setValue(qRound(steps * display.slice.fraction));
        coordinate->setText(QString(" %1 = %2")
                                .arg(QString("xyz").at(display.slice.axis),
                                     prettyNumber(display.slice.position(boxOf(workspace_.scene().domain)))));
        side->setCurrentIndex(display.interfaceSide);
        sideHolder->setVisible(display.quantity != Quantity::Mesh);
        cutCells->setVisible(display.quantity == Quantity::Mesh);
    });
    return row;
}

QWidget* ViewBar::makeComparisonRow() {
    auto* row = new QWidget;
    auto* editor = new MethodEditor(workspace_, "comparison");
    editor->setFixedWidth(300);
    QLabel* label = makeLabel(tr("On the right"), "note");
    label->setWordWrap(false);
    makeRow({nullptr, label, editor, editor->foldOptions()}, row)->setContentsMargins(6, 2, 6, 2);
    connect(editor, &MethodEditor::chosen, this,
            [this](const MethodChoice& choice) { workspace_.setComparison(choice); });
    follow([this, editor] {
        if (workspace_.comparison())
            editor->present(*workspace_.comparison());
    });
    return row;
}

} // namespace ifelab
