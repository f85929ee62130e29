#include "ui/studies/sweep_panel.h"

#include "core/base/text.h"
#include "core/formula/parse.h"
#include "core/scene/formula_keys.h"
#include "ui/style/dialogs.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QCheckBox>
#include <QLineEdit>
#include <QSpinBox>

namespace ifelab {

namespace {

QString remarkInWords(const SweepPoint& point, const Scene& scene) {
    if (point.results.empty())
        return inScreenWords(point.remark, scene.method.name);
    QStringList clauses;
    for (const std::string& code : split(point.remark, ','))
        clauses << warningInWords(trimmed(code));
    return clauses.join(", ");
}

} // namespace

SweepPanel::SweepPanel(Workspace& workspace)
    : StudyPanel(workspace, "sweep", true),
      quantity_(makeCombo({tr("error"), tr("global condition"), tr("local condition"), tr("outflow")},
                          tr("The errors, the condition number of the system, the largest of the local ones, or the "
                             "flow out through each wall"),
                          "sweep quantity")),
      axis_(makeCombo({}, tr("What to vary"), "sweep axis")), from_(new QLineEdit), to_(new QLineEdit),
      count_(new QSpinBox), logarithmic_(new QCheckBox(tr("log"))) {
    for (const auto& [edit, name, tip] : {std::tuple{from_, "sweep from", tr("From")}, {to_, "sweep to", tr("To")}}) {
        edit->setObjectName(name);
        ifelab::describe(edit, tip);
        edit->setFixedWidth(70);
    }
    axis_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    count_->setObjectName("sweep count");
    count_->setRange(2, 999);
    count_->setValue(21);
    ifelab::describe(count_, tr("How many values"));
    logarithmic_->setToolTip(tr("Space the values by a constant factor"));
    addControls({quantity_, axis_, from_, makeLabel("–", "heading"), to_, count_, logarithmic_});
    exportMenu().addAction(addCommand(this, tr("The main view as numbered frames…"), "sweep export frames", [this] {
        attempt(this, tr("No frames were saved."), [this] {
            this->workspace().document().commitTyping();
            const SweepAxis axis = chosenAxis();
            std::vector<Scene> scenes;
            for (const double value : axis.values(count_->value()))
                scenes.push_back(sweptScene(this->workspace().scene(), axis.key, value));
            emit framesRequested(scenes);
        });
    }));
    connect(axis_, qOverload<int>(&QComboBox::activated), this, &SweepPanel::showRange);
    connect(&workspace.document(), &Document::sceneChanged, this, [this] {
        if (isVisible())
            listAxes();
    });
    setNote(tr("Press Run to solve for each value."));
}

void SweepPanel::showEvent(QShowEvent* /*event*/) {
    listAxes();
}

void SweepPanel::listAxes() {
    const std::string chosen = axis_->currentIndex() < 0 ? "" : axes_[axis_->currentIndex()].key;
    try {
        checkLimits(workspace().scene());
        axes_ = sweepAxes(workspace().scene());
    } catch (const Error&) { // the scene's fields show it
        return;
    }
    axis_->clear();
    for (const SweepAxis& axis : axes_)
        axis_->addItem(wordsFor(axis), qt(axis.key));
    const int same = axis_->findData(qt(chosen));
    axis_->setCurrentIndex(std::max(same, 0));
    if (same < 0 || (!from_->isModified() && !to_->isModified()))
        showRange();
}

void SweepPanel::showRange() {
    const SweepAxis& axis = axes_[axis_->currentIndex()];
    from_->setText(qt(roundedText(axis.from)));
    to_->setText(qt(roundedText(axis.to)));
    logarithmic_->setChecked(axis.logarithmic);
}

void SweepPanel::follow(const LessonStep& step) {
    listAxes();
    axis_->setCurrentIndex(std::max(axis_->findData(qt(step.sweepKey)), 0));
    showRange();
    if (step.sweepFrom && step.sweepTo) {
        from_->setText(qt(roundedText(*step.sweepFrom)));
        to_->setText(qt(roundedText(*step.sweepTo)));
        from_->setModified(true);
    }
    quantity_->setCurrentIndex(step.sweepQuantity);
    run();
}

void SweepPanel::describe(LessonStep& step) const {
    const SweepAxis axis = chosenAxis();
    step.sweepKey = axis.key;
    step.sweepFrom = axis.from;
    step.sweepTo = axis.to;
    step.sweepQuantity = quantity_->currentIndex();
}

QString SweepPanel::wordsFor(const SweepAxis& axis) const {
    return axis.key.starts_with("method.") || findFormulaKey(axis.key) != nullptr
               ? wordsForKey(axis.key, workspace().scene().method.name)
               : qt(axis.label);
}

SweepAxis SweepPanel::chosenAxis() const {
    if (axis_->currentIndex() < 0)
        throw badInput("", "Correct the mistake in the scene first.");
    const SweepAxis& axis = axes_[axis_->currentIndex()];
    return {axis.key, axis.label, parseConstant(from_->text().toStdString(), "from"),
            parseConstant(to_->text().toStdString(), "to"), logarithmic_->isChecked()};
}

Worker::Job SweepPanel::job() {
    const SweepAxis axis = chosenAxis();
    const std::vector<double> values = axis.values(count_->value());
    const auto quantity = static_cast<SweepQuantity>(quantity_->currentIndex());
    results_.clear();
    showResults(axis, quantity);
    return [=, this, scene = workspace().scene()](const Worker::Link& link) {
        for (int k = 0; k < countOf(values); ++k) {
            link.control.report("", (k + 0.3) / countOf(values));
            link.post([=, this, point = sweepPoint(scene, axis.key, values[k], quantity, link.control.silent())] {
                results_.push_back(point);
                showResults(axis, quantity);
            });
        }
    };
}

void SweepPanel::showResults(const SweepAxis& axis, SweepQuantity quantity) {
    const std::vector<std::string> names = sweepResultNames(quantity, results_);
    const bool ofErrors = quantity == SweepQuantity::Errors;
    const bool ofFlows = quantity == SweepQuantity::Outflow;
    PlotData plot{{wordsFor(axis), axis.logarithmic},
                  {ofErrors  ? tr("error")
                   : ofFlows ? tr("outflow")
                             : tr("condition number"),
                   !ofFlows},
                  {}};
    Series doubtful{tr("with a warning"), {}, Series::Style::Markers, 3};
    QStringList remarks;
    for (int k = 0; k < countOf(names) && !results_.empty(); ++k)
        plot.series.push_back({ofErrors  ? QStringList{"L²", "H¹", tr("estimate in energy")}.at(k)
                               : ofFlows ? qt(names[k])
                                         : quantity_->itemText(static_cast<int>(quantity)),
                               {},
                               Series::Style::LineAndMarkers,
                               k});
    for (const SweepPoint& point : results_) {
        for (std::size_t k = 0; k < std::min(point.results.size(), plot.series.size()); ++k)
            plot.series[k].points << QPointF(point.value, point.results[k]);
        if (!point.remark.empty() && !point.results.empty())
            doubtful.points << QPointF(point.value, point.results[0]);
        if (!point.remark.empty())
            remarks << tr("At %1: %2").arg(qt(roundedText(point.value, 3)), remarkInWords(point, workspace().scene()));
    }
    double largest = 0;
    for (const SweepPoint& point : results_)
        largest = std::max(largest, point.results.empty()
                                        ? 0
                                        : asVector(point.results).cwiseAbs().maxCoeff<Eigen::PropagateNumbers>());
    std::erase_if(plot.series, [&](const Series& series) { // as that of an insulated wall
        return std::ranges::all_of(series.points,
                                   [&](const QPointF& at) { return ofFlows && std::abs(at.y()) < 1e-9 * largest; });
    });
    if (!doubtful.points.empty())
        plot.series.push_back(doubtful);
    present(std::move(plot), sweepTable(axis.label, quantity, results_));
    if (!remarks.empty())
        setNote(remarks.front() +
                    (remarks.size() > 1 ? tr(";  %1 more in the table").arg(remarks.size() - 1) : QString()),
                "warning");
    else if (ofErrors && !workspace().scene().hasExact())
        setNote(tr("Against a finer reference solution for each value."));
}

} // namespace ifelab
