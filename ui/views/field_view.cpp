// What FieldView draws.

#include "ui/views/field_view.h"

#include "core/mesh/generate.h"
#include "ui/style/material_colours.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"
#include "ui/views/annotations.h"
#include "ui/views/quantities.h"
#include "ui/views/wall_marks.h"

namespace ifelab {
namespace {

/// A colour for each material in uncut cells, and then one for each in cut cells.
std::vector<QColor> meshPalette(const Scene& scene) {
    std::vector<QColor> palette = tintsOfAll(scene, &Tints::plain);
    std::ranges::copy(tintsOfAll(scene, &Tints::cut), std::back_inserter(palette));
    return palette;
}

/// The same for the interface in 3D, which has one colour unless there are regions.
std::vector<QColor> interfacePalette(const Scene& scene) {
    if (scene.regions.empty())
        return {colours().strongSide[Minus]};
    std::vector<QColor> palette = tintsOfAll(scene, &Tints::strong);
    std::ranges::copy(tintsOfAll(scene, &Tints::strong), std::back_inserter(palette));
    return palette;
}

std::vector<double> contourLevels(const ColourScale& scale) {
    std::vector<double> levels;
    for (const Tick& tick : ticksFor(scale.min, scale.max, 20, scale.logarithmic))
        if (scale.map != ColourScale::Map::Diverging || tick.value != 0) // an error is zero all over the place
            levels.push_back(scale.fraction(tick.value));
    return levels;
}

/// One that stands out from a field in this scale, or from the plain mesh.
QColor lineColourOn(const std::optional<ColourScale>& scale) {
    if (!scale)
        return colours().ink;
    return scale->map == ColourScale::Map::Diverging ? QColor(0x20, 0x20, 0x20) : QColor(Qt::white);
}

QColor edgeColour(const QColor& line, const Result& result, bool onField) {
    return withAlpha(line, (onField ? 0.12 : 0.26) *
                               std::sqrt(std::min(1.0, 24.0 / result.model.mesh().grid().longestCount())));
}

/// A flat view has no multisampling, so the slanted edges of an unstructured mesh go in the overlay while they are few.
bool paintsEdges(const Result& result) {
    return result.model.mesh().period() == 0 && result.model.mesh().cellCount() <= 5500;
}

/// Those that the caption's remark is about.
std::vector<Id> markedCellsOf(const Result& result) {
    return result.solution ? result.solution->discretisation.markedCells : std::vector<Id>();
}

void paintLegend(QPainter& painter, QPointF at, const Result& result) {
    const double line = painter.fontMetrics().height();
    const auto entry = [&](const QString& text, const QBrush& left, const QBrush& right) {
        const QRectF swatch(at, QSizeF(line, 0.8 * line));
        painter.fillRect(swatch, left);
        painter.fillRect(swatch.adjusted(line / 2, 0, 0, 0), right);
        painter.setPen(colours().faint);
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(swatch);
        painter.setPen(colours().ink);
        painter.drawText(QRectF(swatch.topRight() + QPointF(4, -0.1 * line), QSizeF(4 * line, 3 * line)),
                         Qt::TextWordWrap, text);
        at.ry() += 1.4 * line;
    };
    constexpr std::size_t mostMaterials = 10;
    const Scene& scene = result.model.scene;
    std::vector<Side> shown = scene.allSides();
    std::erase_if(shown, [&](Side side) { return !scene.isSolved(side); });
    shown.resize(std::min(shown.size(), mostMaterials));
    for (const Side side : shown)
        entry(painter.fontMetrics().elidedText(qt(scene.nameOf(side)), Qt::ElideMiddle, static_cast<int>(4 * line)),
              tintsOf(scene, side).plain, tintsOf(scene, side).plain);
    entry("cut", tintsOf(scene, shown.front()).cut, tintsOf(scene, shown[shown.size() > 1 ? 1 : 0]).cut);
    if (!markedCellsOf(result).empty())
        entry("marked", withAlpha(seriesColour(2), 0.55), withAlpha(seriesColour(2), 0.55));
    if (!result.doubts.underResolved.empty())
        entry("under-resolved", withAlpha(colours().error, 0.6), withAlpha(colours().error, 0.6));
}

} // namespace

FieldView::FieldView(Workspace& workspace, LiveSolve& source)
    : Canvas(LayerCount), workspace_(workspace), source_(source) {
    setMinimumSize(200, 160);
    grace_.setSingleShot(true);
    grace_.setInterval(250);
    connect(&grace_, &QTimer::timeout, this, &FieldView::repaintOverlay);
    const auto follow = [this] {
        if (!std::exchange(behind_, !source_.isCurrent() || workspace_.document().hasRefusals()) && behind_)
            grace_.start();
        repaintOverlay();
    };
    connect(&source, &LiveSolve::stateChanged, this, follow);
    connect(&workspace.document(), &Document::refusalsChanged, this, follow);
    for (const auto signal : {&Workspace::inspectionChanged, &Workspace::focusChanged, &Workspace::profileLineChanged})
        connect(&workspace, signal, this, &FieldView::repaintOverlay);
}

void FieldView::present(const std::optional<ColourScale>& scale) {
    if (std::exchange(result_, source_.result()) != result_)
        grace_.start();
    sharedScale_ = scale;
    scale_ =
        result_ && valuesOf(result_->picture.domain, workspace_.display().quantity).size() > 0 ? scale : std::nullopt;
    for (int k = 0; k < LayerCount; ++k)
        layer(k).hide();
    if (result_)
        showLayers();
    if (hoveredPixel_)
        readOut(pick(*hoveredPixel_));
    redraw();
}

Box FieldView::world() const {
    return result_ ? result_->model.problem().box : boxOf({});
}

Box FieldView::stageBox() const {
    const Point half = world().extent() / world().longestSide() + Point(0, 0, isSolid() ? 0 : relief);
    return {-half, half};
}

Projection FieldView::projectionFor(const QSizeF& size) const {
    const double line = fontMetrics().height();
    const bool flat = !isSolid() && !isRaised();
    QMarginsF margins = flat ? QMarginsF(3.6 * line, 2 * line, 6.2 * line, 2.5 * line)
                             : QMarginsF(4 * line, 2 * line, 7.5 * line, 2 * line);
    if (flat && workspace_.comparison()) // as wide in all, so that the two pictures have one scale
        margins = line * (isSecond() ? QMarginsF(0.6, 2.7, 6.2, 2.5) : QMarginsF(5.9, 2.7, 0.9, 2.5));
    else if (workspace_.comparison())
        margins.setTop(2.7 * line);
    return {world(), isRaised() ? relief : 0, camera(), flat, QRectF({}, size).marginsRemoved(margins)};
}

Drawing FieldView::drawingOf(const Sheet& sheet) const {
    const Projection view = projection();
    const Vector values = valuesOf(sheet, workspace_.display().quantity);
    Drawing drawing{{}, sheet.tiles.simplices, 3, {}};
    drawing.points.reserve(sheet.tiles.points.size());
    drawing.fractions.reserve(sheet.tiles.points.size());
    const bool raised = isRaised();
    const double materials = countOf(result_->model.scene.allSides());
    for (const Tile& tile : sheet.tiles.tiles) {
        const bool cut = tile.cell != none && workspace_.display().quantity == Quantity::Mesh &&
                         result_->model.geometry().isCut(tile.cell);
        for (Id i = countOf(drawing.points); i < tile.endPoint; ++i) {
            const double fraction = scale_
                                        ? std::clamp(scale_->fraction(values[i]), 0.0, 1.0)
                                        : (static_cast<int>(tile.side) + (cut ? materials : 0) + 0.5) / (2 * materials);
            drawing.points.emplace_back(
                (view.toStage(sheet.tiles.points[i]) + Point(0, 0, raised ? relief * (2 * fraction - 1) : 0))
                    .cast<float>());
            drawing.fractions.push_back(static_cast<float>(fraction));
        }
    }
    return drawing;
}

Drawing FieldView::linesOf(const std::vector<Point>& segments) const {
    const Projection view = projection();
    Drawing drawing{{}, {}, 2, {}};
    drawing.points.reserve(segments.size());
    for (const Point& point : segments)
        drawing.points.emplace_back((view.toStage(point) - Point(0, 0, isRaised() ? relief : 0)).cast<float>());
    return drawing;
}

void FieldView::showLayers() {
    const Display& display = workspace_.display();
    const Picture& picture = result_->picture;
    const bool flat = projection().isFlat();
    const std::vector<QColor> palette = scale_ ? paletteOf(*scale_) : meshPalette(result_->model.scene);
    const QColor lineColour = isRaised() ? colours().ink : lineColourOn(scale_);
    if (!isSolid() || display.showSlice) {
        Drawing domain = drawingOf(picture.domain);
        layer(Domain).showSurface(domain, palette, isRaised());
        if (display.contours && scale_ && !isPerCell(display.quantity))
            layer(Contours).showContours(domain, contourLevels(*scale_),
                                         {withAlpha(isRaised() ? Qt::black : lineColour, 0.55)}, 1);
        if (!flat && !picture.domain.seams.empty())
            layer(Seams).showLines({std::move(domain.points), picture.domain.seams, 2, {}}, lineColourOn(scale_), 2);
        if (display.edges && !(flat && paintsEdges(*result_)))
            layer(Edges).showLines(linesOf(picture.edges), edgeColour(lineColour, *result_, scale_.has_value()), 1);
        if (isSolid())
            layer(FluxLines).showLines(linesOf(picture.fluxLines), Qt::white, 1.5);
    }
    if (isSolid() && display.showInterface)
        layer(InterfaceSurface)
            .showSurface(drawingOf(picture.interface), scale_ ? palette : interfacePalette(result_->model.scene), true);
    if (isSolid() && !scale_) {
        Drawing faces = linesOf(picture.cutCellFaces);
        faces.cornersEach = 3;
        layer(CutCells).showSurface(faces, {colours().cutSide[Plus]}, true);
        std::vector<Id> edges;
        for (Id k = 0; k < countOf(faces.points); ++k)
            edges.insert(edges.end(), {k, k % 3 == 2 ? k - 2 : k + 1});
        layer(CutCellEdges).showLines({std::move(faces.points), edges, 2, {}}, withAlpha(colours().ink, 0.3), 1);
    }
}

void FieldView::prepareFrame() {
    Drawing frame{{}, {}, 2, {}};
    if (!projection().isFlat())
        for (const Point& point : farEdges(projection(), stageBox()))
            frame.points.emplace_back(point.cast<float>());
    layer(Frame).showLines(frame, colours().faint, 1);
}

void FieldView::paintFlatMarks(QPainter& painter, const Projection& projection) const {
    const Picture& picture = result_->picture;
    const QColor lineColour = lineColourOn(scale_);
    if (workspace_.display().edges && paintsEdges(*result_))
        paintSegments(painter, projection, picture.edges, penOf(edgeColour(lineColour, *result_, scale_.has_value())));
    if (workspace_.display().edges)
        paintSegments(painter, projection, picture.extraEdges, penOf(withAlpha(lineColour, 0.7), 0.8));
    if (scale_)
        paintSegments(painter, projection, picture.fluxLines, QPen(withAlpha(Qt::white, 0.85), lineScale()));
    paintSegments(painter, projection, picture.domain.tiles.interface, penOf(lineColour, scale_ ? 1.2 : 1.8));
    paintSegments(painter, projection, picture.chords, penOf(constructionColour(), 1.4));
    painter.setPen(penOf(seriesColour(2), 1.5));
    painter.setBrush(withAlpha(seriesColour(2), 0.55));
    for (const Id cell : scale_ ? std::vector<Id>() : markedCellsOf(*result_))
        painter.drawPolygon(projection(result_->model.mesh().corners(cell)));
    painter.setPen(penOf(colours().error, 1.2));
    painter.setBrush(scale_ ? QBrush() : withAlpha(colours().error, 0.45));
    const Result& judged = source_.measured() ? *source_.measured() : *result_; // only the estimate tells which matter
    for (const Id cell : judged.doubts.underResolved)
        painter.drawPolygon(projection(judged.model.mesh().corners(cell)));
}

void FieldView::paintHeader(QPainter& painter, const QRectF& frame, const QSizeF& size) const {
    const double line = painter.fontMetrics().height();
    const double left = frame.right() + 0.9 * line;
    const double height = std::max(frame.height(), std::min(12 * line, size.height() - 5 * line));
    // Beside a small picture the colour bar is the taller, and a long caption reaches over it.
    const double top = (scale_ ? frame.center().y() - height / 2 : frame.top()) - 1.45 * line;
    painter.setPen(colours().ink);
    paintFitted(painter, {4, top, size.width() - 8, line}, captionFor(workspace_.display(), *result_),
                frame.center().x());
    if (workspace_.comparison()) {
        const MethodNames names({workspace_.scene().method, *workspace_.comparison()},
                                workspace_.scene().domain.dimension);
        QFont bold = painter.font();
        bold.setBold(true);
        painter.save();
        painter.setFont(bold);
        paintFitted(painter, {4, top - 1.05 * line, size.width() - 8, line}, names.whole(isSecond() ? 1 : 0),
                    frame.center().x());
        painter.restore();
    }
    if (isFirstOfTwo())
        return;
    if (sharedScale_) {
        paintColourBar(painter, {left, frame.center().y() - height / 2, 0.9 * line, height}, *sharedScale_,
                       size.width());
        if (workspace_.display().lockedRange)
            paintText(painter, {left, frame.center().y() + height / 2 + 0.7 * line}, Qt::AlignLeft | Qt::AlignTop,
                      tr("locked"));
    } else if (workspace_.display().quantity == Quantity::Mesh) {
        paintLegend(painter, {left - 0.2 * line, frame.top()}, *result_);
    }
}

QString FieldView::notice() const {
    if (!result_ && source_.isStopped())
        return tr("Stopped.");
    if (!result_)
        return source_.error() ? tr("There is no picture yet. Correct the mistake that is marked.") : tr("Solving…");
    if (workspace_.display().quantity == Quantity::Mesh || scale_ || !source_.isCurrent())
        return {};
    if (!result_->solution)
        return tr("%1 has no solution to show.").arg(qt(result_->model.setup.settings.method->title));
    if (workspace_.display().quantity == Quantity::Estimate)
        return !result_->model.scene.time               ? QString()
               : result_->solution->isInitial()         ? tr("The state at t = 0 is given, and has no estimate.")
               : result_->kind == Result::Kind::Steered ? tr("A run that was changed on the way has no estimate.")
                                                        : tr("The estimate comes when the run rests.");
    if (result_->kind == Result::Kind::StandIn)
        return tr("The error comes when the pointer rests.");
    return result_->awaitsReference() ? (source_.isStopped() ? tr("Stopped.") : tr("Solving for a reference…"))
                                      : qt(result_->whyNoReference);
}

void FieldView::paintOverlay(QPainter& painter, const Projection& projection, const QSizeF& size, bool live) const {
    const QRectF whole({}, size);
    if (!result_)
        return paintNotice(painter, whole, notice());
    if (projection.isFlat())
        paintFlatMarks(painter, projection);
    for (const Id cell : isSolid() ? result_->doubts.underResolved : std::vector<Id>{})
        paintSegments(painter, projection, edgesOf(result_->model.mesh(), cell),
                      QPen(withAlpha(colours().error, 0.7), 1));
    const std::shared_ptr<const Inspection>& inspection = workspace_.inspection();
    if (inspection && workspace_.marksCell() && !workspace_.playground() && !isRaised() &&
        inspection->solution().model.setup.problem->dimension == result_->model.problem().dimension &&
        (live || workspace_.display().quantity == Quantity::Mesh) && &source_ == &workspace_.primary())
        paintInspection(painter, projection, *inspection,
                        !scale_ || camera().zoom > 2 ? workspace_.focus().overlays : std::set<OverlayChoice>{},
                        workspace_.focus().function);
    if (const auto& line = workspace_.profileLine(); line && !isRaised() && live) {
        paintSegments(painter, projection, {(*line)[0], (*line)[1]}, penOf(colours().paper, 4));
        paintSegments(painter, projection, {(*line)[0], (*line)[1]}, penOf(colours().accent, 2));
        paintHandle(painter, projection((*line)[0]), true);
    }
    const bool outOfDate = behind_ && !grace_.isActive();
    if (outOfDate && live)
        painter.fillRect(whole, withAlpha(colours().paper, 0.55));

    const double line = painter.fontMetrics().height();
    QRectF frame = projection.area().adjusted(0, 0.2 * line, 1.3 * line, -0.5 * line);
    if (projection.isFlat())
        frame = paintRulers(painter, projection, world(), size, !isSecond());
    else
        paintSpatialAxes(painter, projection, stageBox(), isRaised() ? scale_ : std::nullopt);
    if (result_->request.outflow)
        paintWalls(painter, projection, *result_, isRaised() ? -relief : 0);
    paintHeader(painter, frame, size);
    if (!live)
        return;
    if (tool_ != nullptr && projection.isFlat())
        tool_->paint(painter, projection, behind_);
    if (const std::optional<QPointF> knob = sliceKnob())
        paintHandle(painter, *knob, drag_ == Drag::Slice, true);
    if (outOfDate) // below the top wall's label
        paintNotice(painter, {frame.left(), frame.top() + 2.2 * line, frame.width(), 2 * line},
                    source_.isWorking() && !source_.isFailing() ? tr("Out of date: solving…")
                                                                : tr("Out of date: this is the last good picture"));
    else if (const QString text = notice(); !text.isEmpty())
        paintNotice(painter, frame, text);
}

} // namespace ifelab
