#include "ui/studies/profile_panel.h"

#include "ui/style/widgets.h"
#include "ui/style/words.h"

namespace ifelab {
namespace {

enum Shown { Value, Flux, Difference };

Series seriesOf(const std::vector<ProfilePoint>& points, int shown, bool ofReference) {
    Series series;
    for (const ProfilePoint& point : points) {
        const std::array ours{point.value, point.flux, point.value - point.trueValue};
        series.points << QPointF(point.distance,
                                 ofReference ? (shown == Value ? point.trueValue : point.trueFlux) : ours.at(shown));
    }
    return series;
}

} // namespace

ProfilePanel::ProfilePanel(Workspace& workspace)
    : StudyPanel(workspace, "profile", false),
      quantity_(makeCombo({tr("solution u"), tr("flux β ∂u/∂s"), tr("error uₕ − u")}, tr("What to plot along the line"),
                          "profile quantity")) {
    addControls({quantity_});
    connect(quantity_, qOverload<int>(&QComboBox::activated), this, &ProfilePanel::runIfShown);
    connect(&workspace, &Workspace::profileLineChanged, this, &ProfilePanel::runIfShown);
    for (const LiveSolve* source : {&workspace.primary(), &workspace.secondary()})
        connect(source, &LiveSolve::resultChanged, this, &ProfilePanel::runIfShown);
}

void ProfilePanel::showEvent(QShowEvent* /*event*/) {
    runIfShown();
}

/// Without a line, one across the middle of the box is put there.
void ProfilePanel::runIfShown() {
    if (!isVisible() || !workspace().primary().result())
        return;
    if (workspace().profileLine())
        return run();
    if (!workspace().primary().isCurrent())
        return;
    const Box& box = workspace().primary().result()->model.problem().box;
    const Point middle =
        box.centre() + 0.03 * box.extent().y() * Point::UnitY(); // off the mesh line that usually runs there
    workspace().setProfileLine(
        std::array{Point(box.min.x(), middle.y(), middle.z()), Point(box.max.x(), middle.y(), middle.z())});
}

Worker::Job ProfilePanel::job() {
    std::vector<std::shared_ptr<const Result>> solved{workspace().primary().result(), workspace().secondary().result()};
    std::erase_if(solved, [](const auto& result) { return !result || !result->solution; });
    return [this, solved, line = *workspace().profileLine(), shown = quantity_->currentIndex(),
            title = quantity_->currentText()](const Worker::Link& link) {
        std::vector<std::vector<ProfilePoint>> all;
        PlotData plot{{tr("distance along the line")}, {title}, {}};
        std::vector<MethodChoice> choices(solved.size());
        std::transform(solved.begin(), solved.end(), choices.begin(),
                       [](const auto& result) { return result->model.scene.method; });
        const MethodNames names(choices, solved.empty() ? 2 : solved[0]->model.mesh().dimension());
        plot.heading = names.common();
        plot.marksName = tr("interface");
        for (const std::shared_ptr<const Result>& result : solved) {
            all.push_back(profile(*result->solution, result->reference, line[0], line[1]));
            if (shown != Difference || result->reference)
                plot.series.push_back(
                    {names.own(countOf(all) - 1).isEmpty() ? tr("computed") : names.own(countOf(all) - 1),
                     seriesOf(all.back(), shown, false).points, Series::Style::Line, countOf(all) - 1});
        }
        for (std::size_t k = 1; !all.empty() && k < all[0].size(); ++k)
            if (all[0][k].side != all[0][k - 1].side)
                plot.marks.push_back((all[0][k].distance + all[0][k - 1].distance) / 2);
        const bool hasReference = !solved.empty() && solved[0]->reference;
        if (hasReference && shown != Difference)
            plot.series.push_back({solved[0]->model.problem().hasExact ? tr("exact") : tr("reference"),
                                   seriesOf(all[0], shown, true).points, Series::Style::Guide});
        link.post([=, this] {
            results_ = all;
            present(plot, solved.empty() ? Table{} : profileTable(all[0], solved[0]->model.scene, hasReference));
        });
    };
}

} // namespace ifelab
