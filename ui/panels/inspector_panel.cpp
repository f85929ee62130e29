#include "ui/panels/inspector_panel.h"

#include "ui/math/math_label.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/views/shape_staging.h"

#include <QListWidget>
#include <QSlider>

namespace ifelab {
namespace {

constexpr int thumbnailSize = 44;
constexpr int paceMilliseconds = 200;

} // namespace

InspectorPanel::InspectorPanel(Workspace& workspace)
    : workspace_(workspace), title_(new MathLabel({}, "heading", "inspector title")),
      mode_(makeCombo(
          {tr("Shape function"), tr("Standard function"), tr("Difference from standard"), tr("Global function")},
          tr("What the surface shows"), "inspector mode")),
      solidKind_(
          makeCombo({tr("Pieces"), tr("Slice across x"), tr("Slice across y"), tr("Slice across z"), tr("Isosurfaces")},
                    tr("How to look into the tetrahedron"), "inspector solid")),
      section_(new QSlider(Qt::Horizontal)), solidRow_(new QWidget), view_(new ShapeView),
      caption_(new MathLabel({}, "note", "inspector caption")), thumbnails_(new QListWidget), column_(makeColumn()) {
    view_->setObjectName("shape view");
    section_->setRange(2, 98);
    section_->setValue(40);
    describe(section_, tr("Where to slice"));
    makeRow({solidKind_, section_}, solidRow_);
    thumbnails_->setObjectName("thumbnails");
    thumbnails_->setViewMode(QListView::IconMode);
    thumbnails_->setMovement(QListView::Static);
    thumbnails_->setResizeMode(QListView::Adjust);
    thumbnails_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    thumbnails_->setFrameShape(QFrame::NoFrame);
    thumbnails_->setAccessibleName(tr("The cell's functions"));
    thumbnails_->installEventFilter(this);

    column_->addLayout(makeHeader());
    column_->addWidget(makeControls());
    column_->addWidget(solidRow_);
    column_->addWidget(view_, 5);
    column_->addWidget(caption_);
    column_->addWidget(makeInspectorDetails(workspace), 4);
    QHBoxLayout* row = makeRow({}, this);
    row->setContentsMargins(6, 6, 6, 6);
    row->addLayout(column_, 2);
    arrange();
    setMinimumWidth(300);

    due_.setSingleShot(true);
    sinceRefresh_.start();
    connect(&due_, &QTimer::timeout, this, &InspectorPanel::refresh);
    connect(&workspace, &Workspace::inspectionChanged, this, &InspectorPanel::schedule);
    connect(&workspace, &Workspace::focusChanged, this, [this] { due_.start(0); });
    connect(solidKind_, qOverload<int>(&QComboBox::activated), this, &InspectorPanel::schedule);
    connect(section_, &QSlider::valueChanged, this, &InspectorPanel::schedule);
    connect(&Theme::instance(), &Theme::changed, this, &InspectorPanel::schedule);
    connect(thumbnails_, &QListWidget::currentRowChanged, this,
            [this](int row) { workspace_.setFocus(&Focus::function, std::max(row, 0)); });
    refresh();
}

void InspectorPanel::setFilling(bool filling) {
    if (std::exchange(filling_, filling) == filling)
        return;
    arrange();
    emit fillingChanged(filling);
    schedule();
}

void InspectorPanel::arrange() {
    column_->removeWidget(thumbnails_);
    layout()->removeWidget(thumbnails_);
    thumbnails_->setMinimumHeight(0);
    thumbnails_->setMaximumHeight(filling_ ? QWIDGETSIZE_MAX : thumbnailSize + 6);
    if (filling_)
        static_cast<QBoxLayout*>(layout())->insertWidget(0, thumbnails_, 3);
    else
        column_->insertWidget(column_->count() - 1, thumbnails_);
}

bool InspectorPanel::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize && filling_)
        schedule();
    return false;
}

/// When filling, the largest at which all fit.
int InspectorPanel::thumbnailSide(int count) const {
    int side = thumbnailSize;
    for (int columns = 1; filling_ && columns <= count; ++columns)
        side = std::max(side, std::min((thumbnails_->width() - 20) / columns,
                                       (thumbnails_->height() - 4) / runCount(count, columns)) -
                                  3);
    return side;
}

QLayout* InspectorPanel::makeHeader() {
    QToolButton* zoom = makeButton(tr("Zoom"), tr("Zoom the main view to this cell"), "zoom to cell");
    QToolButton* playground = makeButton(
        tr("Playground"), tr("Take this cell out of the mesh, and drag its cut and its corners"), "playground");
    playground->setCheckable(true);
    title_->keepOnOneLine();
    title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    connect(playground, &QToolButton::clicked, this,
            [this](bool on) { on ? workspace_.openPlayground() : workspace_.setPlayground({}); });
    const auto follow = [=, this] {
        playground->setChecked(workspace_.playground().has_value());
        playground->setEnabled(workspace_.playground() || workspace_.inspection());
        zoom->setVisible(!workspace_.playground());
        zoom->setEnabled(workspace_.inspection() != nullptr);
    };
    connect(&workspace_, &Workspace::playgroundChanged, this, follow);
    connect(&workspace_, &Workspace::inspectionChanged, this, follow);
    connect(zoom, &QToolButton::clicked, &workspace_, &Workspace::zoomToCell);
    QToolButton* fill = makeButton("⤢", tr("Fill the window with all the functions (F4)"), "fill window");
    fill->setCheckable(true);
    connect(fill, &QToolButton::clicked, this, &InspectorPanel::setFilling);
    connect(this, &InspectorPanel::fillingChanged, fill, &QToolButton::setChecked);
    for (const QToolButton* button : {zoom, playground}) // both show in the main view
        connect(button, &QToolButton::clicked, this, [this] { setFilling(false); });
    auto* buttons = new QWidget;
    makeRow({zoom, playground}, buttons)->setSpacing(0);
    connect(&Theme::instance(), &Theme::changed, buttons,
            [buttons] { buttons->setVisible(!Theme::instance().isPresenting()); });
    QHBoxLayout* row = makeRow({title_, buttons, fill});
    row->setStretch(0, 1);
    return row;
}

QWidget* InspectorPanel::makeControls() {
    connect(mode_, qOverload<int>(&QComboBox::activated), this,
            [this](int index) { workspace_.setFocus(&Focus::mode, static_cast<InspectorMode>(index)); });
    auto* menu = new QMenu(this);
    const QStringList labels{
        tr("Nodes"),        tr("Quadrature points"), tr("Normals"),           tr("Chord"), tr("Fictitious element"),
        tr("Extended arc"), tr("Patches and hosts"), tr("Frenet coordinates")};
    for (int k = 0; k < labels.size(); ++k) {
        const auto choice = static_cast<OverlayChoice>(k);
        QAction* action = addToggle(this, labels[k], "overlay " + qt(overlayNames[k]), [this, choice](bool on) {
            Focus focus = workspace_.focus();
            if (on)
                focus.overlays.insert(choice);
            else
                focus.overlays.erase(choice);
            workspace_.setFocus(focus);
        });
        menu->addAction(action);
        const auto follow = [this, action, choice] {
            action->setChecked(workspace_.focus().overlays.contains(choice));
        };
        connect(&workspace_, &Workspace::focusChanged, this, follow);
        follow();
    }
    auto* row = new QWidget;
    makeRow(
        {mode_, makeMenuButton(tr("Overlays"), tr("What to draw over the cell in the main view"), menu, "overlays")},
        row)
        ->setStretch(0, 1);
    return row;
}

void InspectorPanel::schedule() {
    if (!due_.isActive())
        due_.start(workspace_.playground() ? 0
                                           : std::max(0, paceMilliseconds - static_cast<int>(sinceRefresh_.elapsed())));
}

void InspectorPanel::refresh() {
    sinceRefresh_.restart();
    const std::shared_ptr<const Inspection> inspection = workspace_.inspection();
    solidRow_->setVisible(inspection && inspection->geometry().mesh().dimension() == 3);
    if (!inspection) {
        worker_.stop();
        title_->setMarkup(tr("Element"));
        caption_->setMarkup({});
        thumbnailsOf_ = {};
        showThumbnails({}, thumbnailSize);
        return view_->present(nullptr, workspace_.inspectionRemark());
    }
    const int pieces = countOf(inspection->pieces());
    const QString name = workspace_.playground() ? tr("One element") : tr("Element %1").arg(inspection->cell());
    title_->setMarkup(name + (!inspection->isCut() ? ", " + plainInMarkup(qt(inspection->nameOf(0)))
                              : pieces > 2         ? tr(", in %1 pieces").arg(pieces)
                                                   : tr(", cut")));
    const InspectorMode mode = workspace_.focus().mode;
    const bool lacksStandard =
        !inspection->hasStandard() && (mode == InspectorMode::Standard || mode == InspectorMode::Difference);
    mode_->setCurrentIndex(mode == InspectorMode::Playground ? 0 : static_cast<int>(mode));
    const int solid = solidKind_->currentIndex();
    const ShapeRequest request{inspection,
                               mode,
                               std::min(workspace_.focus().function, inspection->functionCount() - 1),
                               solid == 0   ? ShapePicture::Kind::Pieces
                               : solid == 4 ? ShapePicture::Kind::Isosurfaces
                                            : ShapePicture::Kind::Section,
                               {std::clamp(solid - 1, 0, 2), section_->value() / 100.0}};
    section_->setVisible(request.solidKind == ShapePicture::Kind::Section);
    const int side = thumbnailSide(inspection->functionCount());
    const std::tuple wanted(inspection, request.show(), side, colours().ink.rgb());
    const int pixels = thumbnailsOf_ == wanted ? 0 : qRound(side * devicePixelRatioF());

    worker_.start([this, request, wanted, side, pixels, lacksStandard](const Worker::Link& link) {
        const Inspection& cell = *request.inspection;

        QString caption = tr("Function %1 of %2").arg(request.function + 1).arg(cell.functionCount()) +
                          (cell.isAdded(request.function) ? tr(", an added one")
                           : lacksStandard                ? tr("; it has no standard twin")
                                                          : QString());
        const std::shared_ptr<const ShapePicture> picture = pictureFor(request, caption);
        const std::vector<QImage> images =
            pixels > 0 ? shapeThumbnails(cell, request.show(), pixels, std::get<QRgb>(wanted)) : std::vector<QImage>{};
        link.post([=, this] {
            view_->present(picture);
            caption_->setMarkup(caption);
            if (pixels > 0)
                showThumbnails(images, side);
            thumbnailsOf_ = wanted;
            const QSignalBlocker quiet(thumbnails_);
            thumbnails_->setCurrentRow(request.function);
        });
    });
}

void InspectorPanel::showThumbnails(const std::vector<QImage>& images, int side) {
    const QSignalBlocker quiet(thumbnails_);
    thumbnails_->setIconSize({side, side});
    thumbnails_->setGridSize({side + 3, side + 3});
    while (thumbnails_->count() > countOf(images))
        delete thumbnails_->takeItem(thumbnails_->count() - 1);
    for (int k = 0; k < countOf(images); ++k) {
        if (k == thumbnails_->count())
            thumbnails_->addItem(QString());
        QPixmap pixmap = QPixmap::fromImage(images[k]);
        pixmap.setDevicePixelRatio(devicePixelRatioF());
        QIcon icon(pixmap);
        icon.addPixmap(pixmap, QIcon::Selected); // untinted
        thumbnails_->item(k)->setIcon(icon);
        thumbnails_->item(k)->setSizeHint({side + 2, side + 2});
        for (const int role : {Qt::ToolTipRole, Qt::AccessibleTextRole})
            thumbnails_->item(k)->setData(role, tr("Function %1").arg(k + 1));
    }
    if (filling_)
        return;
    const int perRow = std::max(1, (thumbnails_->width() - 16) / thumbnails_->gridSize().width());
    const int rows = std::clamp(runCount(countOf(images), perRow), 1, height() > 800 ? 5 : 2);
    thumbnails_->setFixedHeight(rows * thumbnails_->gridSize().height() + 3);
}

} // namespace ifelab
