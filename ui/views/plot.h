#pragma once

#include <QGraphicsView>

#include <vector>

namespace ifelab {

struct Series {
    enum class Style { Line, LineAndMarkers, Markers, Dashed, Guide };

    QString name; ///< left out of the legend if empty
    QVector<QPointF> points;
    Style style = Style::Line;
    int colour = 0;
};

struct PlotAxis {
    QString title;
    bool logarithmic = false;
};

struct PlotData {
    PlotAxis x;
    PlotAxis y;
    std::vector<Series> series;
};

/// A line plot by Qt Charts. Points that an axis cannot show are left out.
class Plot : public QGraphicsView {
    Q_OBJECT
public:
    Plot();

    void setData(PlotData data);
    const PlotData& data() const { return data_; }
    /// As SVG, PDF or PNG, by the suffix; always on white. Throws Error.
    void save(const QString& path, const QString& title) const;

protected:
    void resizeEvent(QResizeEvent* event) override;
    void showEvent(QShowEvent* event) override;

private:
    void rebuild();

    PlotData data_;
    QGraphicsScene scene_;
};

} // namespace ifelab
