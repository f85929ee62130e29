#pragma once

#include "ui/document/workspace.h"

#include <QWidget>

class QLabel;
class QSlider;

namespace ifelab {

class Plot;

/// The playground is a single cut triangle that the user reshapes. This panel shows it, with a slider for the contrast
/// and a plot of the condition number as the cut changes.
class PlaygroundPanel : public QWidget {
    Q_OBJECT
public:
    explicit PlaygroundPanel(Workspace& workspace);
    bool isBusy() const { return worker_.isBusy(); }
    QImage snapshot(const QSize& pixels);

private:
    void follow();
    void measure();
    void record(double length, const std::vector<std::pair<QString, double>>& conditions);

    Workspace& workspace_;
    QSlider* contrast_;
    QLabel* betas_;
    QLabel* numbers_;
    Plot* history_;
    /// The plot starts afresh when these change, since its points would no longer compare.
    std::tuple<MethodChoice, PerSide<double>> historyOf_;
    Worker worker_{300};
};

} // namespace ifelab
