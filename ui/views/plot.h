#pragma once

#include <QWidget>
#include <vector>

namespace ifelab {

struct Series {
    enum class Style { Line, LineAndMarkers, Markers, Guide, Dotted };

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
    /// What the series have in common, so that their names need say only what differs.
    QString heading{};
    /// The positions of vertical lines, and their name in the legend.
    std::vector<double> marks{};
    QString marksName{};
};

/// A line plot, whose legend wraps and whose margins fit their text. Points that an axis cannot show are left out.
class Plot : public QWidget {
    Q_OBJECT
public:
    Plot();

    void setData(PlotData data);
    const PlotData& data() const { return data_; }
    /// Saves the plot as SVG, PDF, PNG or JPEG, as the suffix says, and always on white. Throws Error.
    void save(const QString& path, const QString& title) const;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    PlotData data_;
};

} // namespace ifelab
