#include "ui/views/plot.h"

#include "core/files/files.h"
#include "ui/style/dialogs.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/views/annotations.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <QtMath>

namespace ifelab {
namespace {

/// One axis: from values to the fraction of the way along it.
struct Ruler {
    bool logarithmic = false;
    double low = infinity;
    double high = -infinity;

    double placeOf(double value) const { return logarithmic ? std::log10(value) : value; }
    double fraction(double value) const { return (placeOf(value) - low) / (high - low); }
    double valueAt(double place) const { return logarithmic ? std::pow(10, place) : place; }

    /// Rounding noise is drawn as the flat line that it is, and a logarithmic axis spans at least a factor of two.
    void addMargins() {
        if (low > high)
            low = high = 0;
        const double size = std::max(std::abs(low), std::abs(high));
        const double least = logarithmic ? 0.3 : size < 1e-10 ? 2e-10 : high - low < 1e-6 * size ? 0.2 * size : 0;
        const double margin = std::max(0.05 * (high - low), (least - (high - low)) / 2);
        low -= margin;
        high += margin;
    }
    std::vector<Tick> ticks(double count) const {
        return ticksFor(valueAt(low), valueAt(high), static_cast<int>(count), logarithmic);
    }
    /// At 2, 3, … 9 times each power of ten, or at the powers alone if those would crowd.
    std::vector<double> minorTicks(double pixels) const {
        std::vector<double> values;
        for (int power = qFloor(low); logarithmic && power <= high; ++power)
            for (int digit = 1; digit < (pixels / (high - low) > 40 ? 10 : 2); ++digit)
                if (const double value = digit * std::pow(10, power); fraction(value) >= 0 && fraction(value) <= 1)
                    values.push_back(value);
        return values;
    }
};

class PlotPainter {
public:
    PlotPainter(QPainter& painter, const PlotData& data, const Colours& colours, double lineScale)
        : painter_(painter), data_(data), colours_(colours), lineScale_(lineScale),
          metrics_(painter.font(), painter.device()),
          line_(metrics_.height()), x_{data.x.logarithmic}, y_{data.y.logarithmic} {
        for (const Series& series : data.series) {
            for (const QPointF& point : series.points) {
                if (!isShown(point))
                    continue;
                for (const auto& [ruler, value] : {std::pair{&x_, point.x()}, {&y_, point.y()}}) {
                    ruler->low = std::min(ruler->low, ruler->placeOf(value));
                    ruler->high = std::max(ruler->high, ruler->placeOf(value));
                }
            }
        }
        x_.addMargins();
        y_.addMargins();
    }

    void paint(const QRectF& area, const QString& title) {
        double top = area.top() + 2;
        painter_.setPen(colours_.ink);
        for (const QString& text : {title, data_.heading}) {
            QRectF used;
            if (!text.isEmpty())
                painter_.drawText(QRectF(area.left() + 4, top, area.width() - 8, area.height()),
                                  Qt::AlignHCenter | Qt::TextWordWrap, text, &used);
            top += used.height() + 2;
        }
        top = paintLegend(area.adjusted(8, top - area.top(), -4, 0)) + 0.6 * line_;

        const double bottom = area.bottom() - 2.3 * line_;
        const std::vector<Tick> upright = y_.ticks((bottom - top) / (1.6 * line_));
        double widest = 0;
        for (const Tick& tick : upright)
            widest = std::max(widest, metrics_.horizontalAdvance(tick.label));
        frame_ = QRectF(QPointF(area.left() + widest + 10 + (data_.y.title.isEmpty() ? 0 : 1.2 * line_), top),
                        QPointF(area.right() - 1.2 * line_, bottom));
        paintAxes(area, upright);
        for (const double mark : data_.marks)
            paintSeries({}, {{at({mark, 1}).x(), frame_.top()}, {at({mark, 1}).x(), frame_.bottom()}}, true);
        for (const Series& series : data_.series) {
            QVector<QPointF> pixels;
            for (const QPointF& point : series.points) {
                if (isShown(point))
                    pixels << at(point);
                else if (std::isnan(point.y())) // a gap, as in a void
                    paintSeries(series, std::exchange(pixels, {}));
            }
            paintSeries(series, pixels);
        }
    }

private:
    bool isShown(const QPointF& point) const { return std::isfinite(x_.placeOf(point.x()) + y_.placeOf(point.y())); }
    QPointF at(const QPointF& point) const {
        return {frame_.left() + x_.fraction(point.x()) * frame_.width(),
                frame_.bottom() - y_.fraction(point.y()) * frame_.height()};
    }

    void paintSeries(const Series& series, const QVector<QPointF>& pixels, bool isMark = false) {
        using Style = Series::Style;
        const QColor colour = isMark ? constructionColour()
                              : series.style == Style::Guide
                                  ? colours_.ink
                                  : seriesColour(series.colour).lighter(&colours_ == &Colours::dark() ? 135 : 100);
        const bool thin = isMark || series.style == Style::Guide;
        painter_.setPen(QPen(colour, (thin ? 1 : 1.8) * lineScale_,
                             isMark || series.style == Style::Dotted ? Qt::DotLine
                             : thin                                  ? Qt::DashLine
                                                                     : Qt::SolidLine,
                             Qt::FlatCap, Qt::RoundJoin));
        if (series.style != Style::Markers)
            painter_.drawPolyline(pixels);
        painter_.setPen(QPen(colour, 1.3));
        painter_.setBrush(series.style == Style::Markers ? QBrush() : colour);
        const double radius = 2.4 * std::sqrt(lineScale_);
        for (const QPointF& pixel : pixels) {
            if (series.style == Style::Markers)
                painter_.drawRect(QRectF(pixel, pixel).adjusted(-2 * radius, -2 * radius, 2 * radius, 2 * radius));
            else if (series.style == Style::LineAndMarkers)
                painter_.drawEllipse(pixel, radius, radius);
        }
    }

    /// In as many rows as it needs. Returns where it ends.
    double paintLegend(const QRectF& area) {
        const double sample = 1.6 * line_;
        QPointF next = area.topLeft();
        double bottom = area.top();
        const auto add = [&](const Series& series, bool isMark) {
            if (series.name.isEmpty())
                return;
            if (next.x() > area.left() && next.x() + sample + metrics_.horizontalAdvance(series.name) > area.right())
                next = {area.left(), bottom};
            const QPointF middle = next + QPointF(sample / 2 - 2, line_ / 2);
            const QPointF half(sample / 2 - 4, 0);
            if (series.style != Series::Style::Markers)
                paintSeries({{},
                             {},
                             series.style == Series::Style::LineAndMarkers ? Series::Style::Line : series.style,
                             series.colour},
                            {middle - half, middle + half}, isMark);
            paintSeries(series, {middle}, isMark);
            QRectF used;
            painter_.setPen(colours_.ink);
            painter_.drawText(QRectF(next + QPointF(sample, 0), area.bottomRight() + QPointF(2, 0)), Qt::TextWordWrap,
                              series.name, &used);
            bottom = std::max(bottom, used.bottom());
            next.setX(used.right() + line_);
        };
        for (const Series& series : data_.series)
            add(series, false);
        add({data_.marks.empty() ? QString() : data_.marksName, {}}, true);
        return bottom;
    }

    void paintAxes(const QRectF& area, const std::vector<Tick>& upright) {
        const auto across = [&](double value) {
            return QLineF(at({value, 1}).x(), frame_.top(), at({value, 1}).x(), frame_.bottom());
        };
        const auto level = [&](double value) {
            return QLineF(frame_.left(), at({1, value}).y(), frame_.right(), at({1, value}).y());
        };
        painter_.setPen(withAlpha(colours_.rule, 0.35));
        for (const double value : x_.minorTicks(frame_.width()))
            painter_.drawLine(across(value));
        for (const double value : y_.minorTicks(frame_.height()))
            painter_.drawLine(level(value));
        double free = area.left();
        for (const Tick& tick : x_.ticks(frame_.width() / (3.4 * line_))) {
            painter_.setPen(colours_.rule);
            painter_.drawLine(across(tick.value));
            painter_.setPen(colours_.faint);
            const double half = metrics_.horizontalAdvance(tick.label) / 2;
            const double middle = std::min(across(tick.value).x1(), area.right() - half - 1);
            if (middle - half < free)
                continue;
            paintText(painter_, {middle, frame_.bottom() + 3}, Qt::AlignHCenter | Qt::AlignTop, tick.label);
            free = middle + half + 0.4 * line_;
        }
        for (const Tick& tick : upright) {
            painter_.setPen(colours_.rule);
            painter_.drawLine(level(tick.value));
            painter_.setPen(colours_.faint);
            paintText(painter_, level(tick.value).p1() - QPointF(5, 0), Qt::AlignRight | Qt::AlignVCenter, tick.label);
        }
        painter_.setPen(colours_.faint);
        painter_.drawPolyline(QVector<QPointF>{frame_.topLeft(), frame_.bottomLeft(), frame_.bottomRight()});
        painter_.setPen(colours_.ink);
        paintFitted(painter_, {area.left(), area.bottom() - 1.15 * line_, area.width(), line_}, data_.x.title,
                    frame_.center().x());
        painter_.save();
        painter_.rotate(-90);
        paintFitted(painter_, {-area.bottom(), area.left() + 2, area.height(), line_}, data_.y.title,
                    -frame_.center().y());
        painter_.restore();
    }

    QPainter& painter_;
    const PlotData& data_;
    const Colours& colours_;
    double lineScale_;
    QFontMetricsF metrics_;
    double line_;
    Ruler x_;
    Ruler y_;
    QRectF frame_;
};

} // namespace

Plot::Plot() {
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setMinimumHeight(110);
}

void Plot::setData(PlotData data) {
    data_ = std::move(data);
    setAccessibleName(tr("Plot of %1 against %2").arg(data_.y.title, data_.x.title));
    update();
}

void Plot::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), colours().paper);
    painter.setRenderHint(QPainter::Antialiasing);
    if (Theme::instance().isPresenting())
        painter.setFont(scaledFont(font(), 0.92));
    if (!data_.series.empty())
        PlotPainter(painter, data_, colours(), lineScale()).paint(rect(), {});
}

void Plot::save(const QString& path, const QString& title) const {
    constexpr QSize page(720, 450);
    QFont plain(font().family());
    plain.setPixelSize(13);
    const auto render = [&](QPaintDevice& device) {
        QPainter painter(&device);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setFont(plain);
        painter.scale(1.0 * device.width() / page.width(), 1.0 * device.height() / page.height());
        painter.fillRect(QRect({}, page), Qt::white);
        PlotPainter(painter, data_, Colours::light(), 1).paint(QRect({}, page), title);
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
