#include "ui/window/gallery.h"

#include "core/lesson/lesson.h"
#include "core/pictures/result.h"
#include "core/scene/examples.h"
#include "core/scene/scene_file.h"
#include "ui/style/colour_scale.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/views/annotations.h"

#include <QListWidget>

namespace ifelab {
namespace {

constexpr int side = 112;

/// The solution by a cheap method, with the interface over it. In 3D, on the middle slice.
QImage thumbnailOf(Scene scene, int pixels, const Control& control) {
    scene.method = {
        scene.resistance.empty() && scene.regions.empty() && !scene.hasVoids() ? "ppife-free" : "cauchy", 1, {}};
    scene.mesh.tolerance.reset();
    if (scene.time)
        scene.time = {scene.time->end / 4, 3};
    scene.mesh.n = scene.domain.dimension == 2 ? 32 : 12;
    const Result result = Result::of(scene, {}, control);
    const Tessellation& tiles = result.picture.domain.tiles;
    const Vector& values = result.picture.domain.fields.solution;
    const ColourScale scale = ColourScale::covering({}, values.minCoeff(), values.maxCoeff(), false);
    const Projection view(result.model.problem().box, 0, {}, true, QRectF(0, 0, pixels, pixels));
    QImage image(pixels, pixels, QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    painter.setPen(Qt::NoPen);
    for (std::size_t k = 0; k < tiles.simplices.size(); k += 3) {
        const std::span<const Id> corners = std::span(tiles.simplices).subspan(k, 3);
        painter.setBrush(
            scale.colourAt(scale.fraction((values[corners[0]] + values[corners[1]] + values[corners[2]]) / 3)));
        painter.drawConvexPolygon(view({tiles.points[corners[0]], tiles.points[corners[1]], tiles.points[corners[2]]}));
    }
    painter.setRenderHint(QPainter::Antialiasing);
    paintSegments(painter, view, tiles.interface, QPen(Qt::white, pixels / 80.0));
    return image;
}

} // namespace

Gallery::Gallery(QWidget* parent) : QDialog(parent), examples_(new QListWidget) {
    setWindowTitle(tr("Examples and lessons"));
    setObjectName("gallery");
    examples_->setObjectName("gallery examples");
    examples_->setViewMode(QListView::IconMode);
    examples_->setMovement(QListView::Static);
    examples_->setResizeMode(QListView::Adjust);
    examples_->setWordWrap(true);
    examples_->setIconSize({side, side});
    const QSize cell(side + 26, side + 2 * fontMetrics().height() + 14);
    examples_->setGridSize(cell);
    QPixmap blank(side, side);
    blank.fill(colours().window);
    for (const BuiltIn& example : builtIns("examples")) {
        const Scene scene = readScene(example.toml);
        auto* item =
            new QListWidgetItem(blank, qt(scene.title) + (scene.domain.dimension == 3 ? " (3D)" : ""), examples_);
        item->setData(Qt::UserRole, qt(example.name));
        item->setToolTip("<p>" + qt(scene.description).toHtmlEscaped() + "</p>");
        item->setSizeHint(cell - QSize(4, 4));
    }
    auto* lessons = new QListWidget;
    lessons->setObjectName("gallery lessons");
    lessons->setWordWrap(true);
    lessons->setSpacing(4);
    lessons->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    for (const BuiltIn& file : builtIns("lessons")) {
        const auto [title, summary] = lessonHeading(file.toml);
        (new QListWidgetItem(QString("%1.  %2\n%3").arg(lessons->count() + 1).arg(qt(title), qt(summary)), lessons))
            ->setData(Qt::UserRole, qt(file.name));
    }
    auto* grid = new QGridLayout(this);
    grid->addWidget(makeLabel(tr("Examples"), "heading"), 0, 0);
    grid->addWidget(makeLabel(tr("Lessons"), "heading"), 0, 1);
    grid->addWidget(examples_, 1, 0);
    grid->addWidget(lessons, 1, 1);
    grid->setColumnStretch(0, 7);
    grid->setColumnStretch(1, 3);
    resize(1060, 640);

    for (const auto& [list, signal] :
         {std::pair{examples_, &Gallery::exampleChosen}, {lessons, &Gallery::lessonChosen}}) {
        const auto choose = [this, signal = signal](const QListWidgetItem* item) {
            if (!isVisible())
                return;
            accept();
            emit(this->*signal)(item->data(Qt::UserRole).toString());
        };
        connect(list, &QListWidget::itemClicked, this, choose);
        connect(list, &QListWidget::itemActivated, this, choose);
    }
    paintThumbnails();
}

void Gallery::paintThumbnails() {
    worker_.start([this, ratio = devicePixelRatioF()](const Worker::Link& link) {
        const std::vector<BuiltIn> all = builtIns("examples");
        for (int k = 0; k < countOf(all); ++k) {
            QImage image = thumbnailOf(readScene(all[k].toml), qRound(side * ratio), link.control);
            image.setDevicePixelRatio(ratio);
            link.post([this, k, image] { examples_->item(k)->setIcon(QPixmap::fromImage(image)); });
        }
    });
}

} // namespace ifelab
