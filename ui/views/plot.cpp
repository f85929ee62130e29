#include "ui/views/plot.h"

#include "core/base/files.h"
#include "ui/style/colour_scale.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

#include <QBuffer>
#include <QCategoryAxis>
#include <QChart>
#include <QGraphicsLayout>
#include <QLegendMarker>
#include <QLineSeries>
#include <QPdfWriter>
#include <QScatterSeries>
#include <QSvgGenerator>

#include <cmath>

#ifdef QT_CHARTS_USE_NAMESPACE
QT_CHARTS_USE_NAMESPACE
#endif

namespace ifelab {
namespace {

struct Look {
    const Colours& colours;
    QFont font;
    QSizeF size;
    double lineScale;
};

/// Qt Charts' logarithmic axis has ticks only at whole powers, so we plot the logarithms and label the ticks ourselves.
double placeOn(const PlotAxis& axis, double value) {
    return axis.logarithmic ? std::log10(value) : value;
}

QCategoryAxis* makeAxis(const PlotAxis& spec, double low, double high, int ticks, const Look& look) {
    if (low > high)
        low = high = 0;
    const double margin = std::max(0.05 * (high - low),
                                   high - low > 1e-6 * std::abs(high) ? 0 : 0.1 * std::abs(high) + (high == 0 ? 1 : 0));
    auto* axis = new QCategoryAxis;
    axis->setLabelsPosition(QCategoryAxis::AxisLabelsPositionOnValue);
    axis->setRange(low - margin, high + margin);
    axis->setStartValue(low - 2 * margin);
    const auto valueAt = [&](double place) { return spec.logarithmic ? std::pow(10, place) : place; };
    for (const Tick& tick : ticksFor(valueAt(low - margin), valueAt(high + margin), ticks, spec.logarithmic))
        axis->append(tick.label, placeOn(spec, tick.value));
    axis->setTitleText(spec.title.toHtmlEscaped());
    axis->setTitleFont(look.font);
    axis->setTitleBrush(look.colours.ink);
    axis->setLabelsFont(look.font);
    axis->setLabelsColor(look.colours.faint);
    axis->setLinePenColor(look.colours.faint);
    axis->setGridLineColor(withAlpha(look.colours.rule, 0.6));
    return axis;
}

void addSeries(QChart& chart, const Series& spec, const QVector<QPointF>& points, const Look& look) {
    using Style = Series::Style;
    const QColor colour = spec.style == Style::Guide
                              ? look.colours.faint
                              : seriesColour(spec.colour).lighter(&look.colours == &Colours::dark() ? 135 : 100);
    const auto add = [&](QXYSeries* series, bool named) {
        series->replace(points);
        series->setName(spec.name.toHtmlEscaped());
        chart.addSeries(series);
        for (QAbstractAxis* axis : chart.axes())
            series->attachAxis(axis);
        chart.legend()->markers(series).front()->setVisible(named && !spec.name.isEmpty());
    };
    if (spec.style != Style::Markers) {
        auto* line = new QLineSeries;
        line->setPen(QPen(colour, (spec.style == Style::Guide ? 1 : 1.8) * look.lineScale,
                          spec.style >= Style::Dashed ? Qt::DashLine : Qt::SolidLine));
        add(line, true);
    }
    if (spec.style == Style::Markers || spec.style == Style::LineAndMarkers) {
        const bool hollow = spec.style == Style::Markers;
        auto* markers = new QScatterSeries;
        markers->setMarkerShape(hollow ? QScatterSeries::MarkerShapeRectangle : QScatterSeries::MarkerShapeCircle);
        markers->setMarkerSize((hollow ? 9 : 5) * std::sqrt(look.lineScale));
        markers->setPen(QPen(colour, 1.2));
        markers->setBrush(hollow ? QColor(0, 0, 0, 1) : colour);
        add(markers, hollow);
    }
}

void addChart(QGraphicsScene& scene, const PlotData& data, const QString& title, const Look& look) {
    std::vector<QVector<QPointF>> placed;
    QPointF low(1e300, 1e300);
    QPointF high = -low;
    int named = 0;
    for (const Series& series : data.series) {
        QVector<QPointF>& points = placed.emplace_back();
        named += series.name.isEmpty() ? 0 : 1;
        for (const QPointF& point : series.points) {
            const QPointF at(placeOn(data.x, point.x()), placeOn(data.y, point.y()));
            if (!std::isfinite(at.x() + at.y()))
                continue;
            points << at;
            low = {std::min(low.x(), at.x()), std::min(low.y(), at.y())};
            high = {std::max(high.x(), at.x()), std::max(high.y(), at.y())};
        }
    }
    // Qt Charts takes a range below 1e-12 for none at all, so rounding noise is drawn as the flat line that it is.
    if (constexpr double smallest = 1e-10; low.y() <= high.y() && std::max(-low.y(), high.y()) < smallest) {
        low.setY(-smallest);
        high.setY(smallest);
    }
    const double line = QFontMetricsF(look.font).height();
    auto* chart = new QChart;
    scene.addItem(chart);
    chart->layout()->setContentsMargins(0, 0, 0, 0);
    chart->setMargins({2, 4, 8, 0});
    chart->setBackgroundRoundness(0);
    chart->setBackgroundBrush(look.colours.paper);
    chart->setTitle(title.toHtmlEscaped().replace(" ", "&nbsp;"));
    chart->setTitleFont(look.font);
    QCategoryAxis* across = makeAxis(data.x, low.x(), high.x(), static_cast<int>(look.size.width() / (6 * line)), look);
    across->setTitleVisible(look.size.height() > 8 * line); // or Qt Charts turns the labels into dots to make room
    chart->addAxis(across, Qt::AlignBottom);
    chart->addAxis(makeAxis(data.y, low.y(), high.y(), static_cast<int>(look.size.height() / (2.4 * line)), look),
                   Qt::AlignLeft);
    for (std::size_t k = 0; k < placed.size(); ++k)
        if (!placed[k].empty())
            addSeries(*chart, data.series[k], placed[k], look);
    QFont legendFont = look.font;
    double widest = 1;
    for (const Series& series : data.series)
        widest = std::max(widest, QFontMetricsF(look.font).horizontalAdvance(series.name));
    const double room = 0.4 * look.size.width() - 3 * line; // beyond which Qt Charts cuts the names short
    legendFont.setPointSizeF(look.font.pointSizeF() *
                             std::clamp(room / widest, 0.75, named * 2 * line > look.size.height() ? 0.8 : 1.0));
    chart->legend()->setVisible(named > 0);
    chart->legend()->setAlignment(look.size.width() > 28 * line ? Qt::AlignRight : Qt::AlignTop);
    chart->legend()->setFont(legendFont);
    chart->legend()->setLabelColor(look.colours.ink);
    chart->legend()->setMarkerShape(QLegend::MarkerShapeFromSeries);
    chart->legend()->layout()->setContentsMargins(0, 0, 0, 0);
    chart->resize(look.size);
    chart->layout()->activate();
    scene.setSceneRect({{}, look.size});
}

} // namespace

Plot::Plot() {
    setScene(&scene_);
    setFrameShape(QFrame::NoFrame);
    setRenderHint(QPainter::Antialiasing);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setMinimumHeight(90);
    setFocusPolicy(Qt::NoFocus);
    connect(&Theme::instance(), &Theme::changed, this, &Plot::rebuild);
}

void Plot::setData(PlotData data) {
    data_ = std::move(data);
    rebuild();
}

void Plot::rebuild() {
    scene_.clear();
    if (isVisible() && !data_.series.empty())
        addChart(scene_, data_, {}, {colours(), font(), viewport()->size(), lineScale()});
}

void Plot::resizeEvent(QResizeEvent* event) {
    QGraphicsView::resizeEvent(event);
    rebuild();
}

void Plot::showEvent(QShowEvent* event) {
    QGraphicsView::showEvent(event);
    rebuild();
}

void Plot::save(const QString& path, const QString& title) const {
    constexpr QSize page(720, 450);
    QFont plain(font().family());
    plain.setPointSizeF(9);
    QGraphicsScene scene;
    addChart(scene, data_, title, {Colours::light(), plain, page, 1});
    const auto render = [&](QPaintDevice& device) {
        QPainter painter(&device);
        painter.setRenderHint(QPainter::Antialiasing);
        scene.render(&painter, QRectF(0, 0, device.width(), device.height()));
    };
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (path.endsWith(".svg", Qt::CaseInsensitive)) {
        QSvgGenerator svg;
        svg.setOutputDevice(&buffer);
        svg.setSize(page);
        svg.setViewBox(QRect({}, page));
        svg.setResolution(logicalDpiX());
        render(svg);
    } else if (path.endsWith(".pdf", Qt::CaseInsensitive)) {
        QPdfWriter pdf(&buffer);
        pdf.setResolution(logicalDpiX());
        pdf.setPageSize(QPageSize(QSizeF(page) / logicalDpiX(), QPageSize::Inch));
        pdf.setPageMargins({});
        render(pdf);
    } else {
        QImage image(3 * page, QImage::Format_RGB32);
        image.fill(Qt::white);
        render(image);
        return saveImage(image, path);
    }
    writeAtomically(path.toStdString(), std::string_view(buffer.data().constData(), buffer.data().size()));
}

} // namespace ifelab
