#include "ui/panels/inspector_panel.h"

#include "ui/style/widgets.h"

#include <QListWidget>
#include <QSlider>

namespace ifelab {
namespace {

constexpr int thumbnailSize = 44;
constexpr int paceMilliseconds = 200;

struct Request {
    std::shared_ptr<const Inspection> inspection;
    InspectorMode mode;
    int function;
    ShapePicture::Kind solidKind;
    Slice slice;

    Inspection::Show show() const {
        return mode <= InspectorMode::Difference ? static_cast<Inspection::Show>(mode) : Inspection::Show::Function;
    }
};

ShapePicture globalPicture(const Request& request, QString& caption) {
    const Mesh& mesh = request.inspection->geometry().mesh();
    GlobalShape shape = globalShape(*request.inspection, request.function);
    ShapePicture picture{mesh.dimension() == 2 ? ShapePicture::Kind::Surface : ShapePicture::Kind::Isosurfaces,
                         std::move(shape.sheet),
                         0,
                         {}};
    for (const Id cell : shape.support)
        for (const Point& end : edgesOf(mesh, cell))
            picture.outline.push_back(end);
    caption += (shape.support.size() == 1 ? QObject::tr(", on 1 cell")
                                          : QObject::tr(", on %1 cells").arg(shape.support.size())) +
               (shape.largestJump < 1e-10
                    ? QObject::tr("; continuous across edges")
                    : QObject::tr("; jumps up to %1 across edges").arg(prettyNumber(shape.largestJump, 2)));
    return picture;
}

ShapePicture localPicture(const Request& request) {
    using Kind = ShapePicture::Kind;
    const Inspection& inspection = *request.inspection;
    const Mesh& mesh = inspection.geometry().mesh();
    ShapePicture picture{mesh.dimension() == 2 ? Kind::Surface : request.solidKind,
                         {},
                         request.function,
                         edgesOf(mesh, inspection.cell())};
    if (picture.kind == Kind::Section)
        picture.sheet = sectionShapes(inspection, request.show(), request.slice);
    else if (picture.kind == Kind::Isosurfaces)
        picture.sheet = solidShapes(inspection, request.show());
    else
        picture.sheet = cellShapes(inspection, request.show(), mesh.dimension() == 2 ? 28 : 12);
    if (picture.kind == Kind::Pieces && inspection.isCut())
        picture.apart = 0.2 * mesh.diameter(inspection.cell()) *
                        inspection.geometry().cut(inspection.cell()).interface.normals.front();
    return picture;
}

} // namespace

InspectorPanel::InspectorPanel(Workspace& workspace)
    : workspace_(workspace), title_(makeLabel({}, "heading", "inspector title")),
      mode_(makeCombo(
          {tr("Shape function"), tr("Standard function"), tr("Difference from standard"), tr("Global function")},
          tr("What the surface shows"), "inspector mode")),
      solidKind_(
          makeCombo({tr("Pieces"), tr("Slice across x"), tr("Slice across y"), tr("Slice across z"), tr("Isosurfaces")},
                    tr("How to look into the tetrahedron"), "inspector solid")),
      section_(new QSlider(Qt::Horizontal)), solidRow_(new QWidget), view_(new ShapeView),
      caption_(makeLabel({}, "note", "inspector caption")), thumbnails_(new QListWidget) {
    view_->setObjectName("shape view");
    section_->setRange(2, 98);
    section_->setValue(40);
    describe(section_, tr("Where to slice"));
    makeRow({solidKind_, section_}, solidRow_);
    thumbnails_->setObjectName("thumbnails");
    thumbnails_->setViewMode(QListView::IconMode);
    thumbnails_->setMovement(QListView::Static);
    thumbnails_->setResizeMode(QListView::Adjust);
    thumbnails_->setIconSize({thumbnailSize, thumbnailSize});
    thumbnails_->setGridSize({thumbnailSize + 3, thumbnailSize + 3});
    thumbnails_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    thumbnails_->setFrameShape(QFrame::NoFrame);
    thumbnails_->setFixedHeight(thumbnailSize + 6);

    QVBoxLayout* column = makeColumn(this, 6);
    column->addLayout(makeHeader());
    column->addLayout(makeControls());
    column->addWidget(solidRow_);
    column->addWidget(view_, 5);
    column->addWidget(caption_);
    column->addWidget(thumbnails_);
    column->addWidget(makeInspectorDetails(workspace), 4);
    setMinimumWidth(300);

    due_.setSingleShot(true);
    sinceRefresh_.start();
    connect(&due_, &QTimer::timeout, this, &InspectorPanel::refresh);
    connect(&workspace, &Workspace::inspectionChanged, this, &InspectorPanel::schedule);
    connect(&workspace, &Workspace::focusChanged, this, [this] { due_.start(0); });
    connect(solidKind_, qOverload<int>(&QComboBox::activated), this, &InspectorPanel::schedule);
    connect(section_, &QSlider::valueChanged, this, &InspectorPanel::schedule);
    connect(thumbnails_, &QListWidget::currentRowChanged, this, [this](int row) {
        Focus focus = workspace_.focus();
        focus.function = std::max(row, 0);
        workspace_.setFocus(focus);
    });
    refresh();
}

QLayout* InspectorPanel::makeHeader() {
    QToolButton* zoom = makeButton(tr("Zoom"), tr("Zoom the main view to this cell"), "zoom to cell");
    QToolButton* playground = makeButton(
        tr("Playground"), tr("Take this cell out of the mesh, and drag its cut and its corners"), "playground");
    playground->setCheckable(true);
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
    connect(zoom, &QToolButton::clicked, this, [this] {
        const Inspection& inspection = *workspace_.inspection();
        Box region = Box::around(inspection.geometry().mesh().corners(inspection.cell()));
        for (const Point& node : inspection.nodes())
            region.include(node);
        emit zoomRequested({region.min - 0.45 * region.extent(), region.max + 0.45 * region.extent()});
    });
    QHBoxLayout* row = makeRow({title_, zoom, playground});
    row->setStretch(0, 1);
    return row;
}

QLayout* InspectorPanel::makeControls() {
    connect(mode_, qOverload<int>(&QComboBox::activated), this, [this](int index) {
        Focus focus = workspace_.focus();
        focus.mode = static_cast<InspectorMode>(index);
        workspace_.setFocus(focus);
    });
    auto* menu = new QMenu(this);
    const QStringList labels{
        tr("Nodes"),        tr("Quadrature points"), tr("Normals"), tr("Chord"), tr("Fictitious element"),
        tr("Extended arc"), tr("Patches and hosts")};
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
        connect(menu, &QMenu::aboutToShow, this,
                [this, action, choice] { action->setChecked(workspace_.focus().overlays.contains(choice)); });
    }
    QHBoxLayout* row = makeRow(
        {mode_, makeMenuButton(tr("Overlays"), tr("What to draw over the cell in the main view"), menu, "overlays")});
    row->setStretch(0, 1);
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
        title_->setText(tr("Element"));
        caption_->clear();
        thumbnailsOf_ = {};
        showThumbnails({});
        return view_->present(nullptr, workspace_.inspectionRemark());
    }
    const QString name = workspace_.playground() ? tr("One element") : tr("Element %1").arg(inspection->cell());
    title_->setText(name + (inspection->isCut()
                                ? tr(", cut")
                                : QString(", ") + nameOf(inspection->geometry().sideOf(inspection->cell()))));
    const InspectorMode mode = workspace_.focus().mode;
    const bool lacksStandard =
        !inspection->hasStandard() && (mode == InspectorMode::Standard || mode == InspectorMode::Difference);
    mode_->setCurrentIndex(mode == InspectorMode::Playground ? 0 : static_cast<int>(mode));
    const int solid = solidKind_->currentIndex();
    const Request request{inspection,
                          mode,
                          std::min(workspace_.focus().function, inspection->functionCount() - 1),
                          solid == 0   ? ShapePicture::Kind::Pieces
                          : solid == 4 ? ShapePicture::Kind::Isosurfaces
                                       : ShapePicture::Kind::Section,
                          {std::clamp(solid - 1, 0, 2), section_->value() / 100.0}};
    section_->setVisible(request.solidKind == ShapePicture::Kind::Section);
    const int pixels =
        thumbnailsOf_ == std::pair(inspection, request.show()) ? 0 : qRound(thumbnailSize * devicePixelRatioF());

    worker_.start([this, request, pixels, lacksStandard](const Worker::Link& link) {
        const Inspection& cell = *request.inspection;
        const int dimension = cell.geometry().mesh().dimension();
        QString caption = tr("Function %1 of %2").arg(request.function + 1).arg(cell.functionCount()) +
                          (lacksStandard ? tr("; it has no standard twin") : QString());
        auto picture = std::make_shared<ShapePicture>(
            request.mode == InspectorMode::Global ? globalPicture(request, caption) : localPicture(request));
        picture->camera = cameraFor(cell);
        if (const Point& node = cell.nodes()[request.function];
            Box::around(picture->outline).contains(node, cell.geometry().levelSet().tolerance()) &&
            picture->apart.isZero(0))
            picture->node = node;
        const int divisions = std::min(3 + 2 * cell.solution().space().degree, dimension == 2 ? 12 : 4);
        const std::vector<QImage> images = pixels > 0 ? shapeThumbnails(cellShapes(cell, request.show(), divisions),
                                                                        dimension, picture->camera, pixels)
                                                      : std::vector<QImage>{};
        link.post([=, this] {
            view_->present(picture);
            caption_->setText(caption);
            if (pixels > 0)
                showThumbnails(images);
            thumbnailsOf_ = {request.inspection, request.show()};
            const QSignalBlocker quiet(thumbnails_);
            thumbnails_->setCurrentRow(request.function);
        });
    });
}

void InspectorPanel::showThumbnails(const std::vector<QImage>& images) {
    const QSignalBlocker quiet(thumbnails_);
    while (thumbnails_->count() > countOf(images))
        delete thumbnails_->takeItem(thumbnails_->count() - 1);
    for (int k = 0; k < countOf(images); ++k) {
        if (k == thumbnails_->count())
            thumbnails_->addItem(QString());
        QPixmap pixmap = QPixmap::fromImage(images[k]);
        pixmap.setDevicePixelRatio(devicePixelRatioF());
        thumbnails_->item(k)->setIcon(pixmap);
        thumbnails_->item(k)->setSizeHint({thumbnailSize + 2, thumbnailSize + 2});
        for (const int role : {Qt::ToolTipRole, Qt::AccessibleTextRole})
            thumbnails_->item(k)->setData(role, tr("Function %1").arg(k + 1));
    }
    const int perRow = std::max(1, (thumbnails_->width() - 16) / thumbnails_->gridSize().width());
    const int rows = std::clamp(runCount(countOf(images), perRow), 1, height() > 800 ? 5 : 2);
    thumbnails_->setFixedHeight(rows * thumbnails_->gridSize().height() + 3);
}

} // namespace ifelab
