#include "ui/studies/convergence_panel.h"

#include "core/base/limits.h"
#include "core/solution/budget.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QCheckBox>
#include <QLineEdit>
#include <QWidgetAction>

namespace ifelab {
namespace {

enum Against { AgainstH, AgainstUnknowns, AgainstTime };

std::optional<double> finalRate(const Convergence& study, const std::string& norm) {
    return study.trials.empty() ? std::nullopt : study.rate(study.trials.size() - 1, norm);
}

int idealOrder(const Convergence& study, const Scene& scene, bool ofGradient) {
    const int inSpace = settle(scene.method, scene.domain.dimension).degree + (ofGradient ? 0 : 1);
    if (study.trials.front().steps == study.trials.back().steps)
        return inSpace;
    const int inTime = scene.time->scheme == TimeScheme::Bdf2 ? 2 : 1;
    return study.trials.front().n == study.trials.back().n ? inTime : std::min(inSpace, inTime);
}

/// Refined for as long as it has fewer unknowns than the finest of the uniform meshes.
Scene adaptiveRival(const std::vector<Scene>& uniform) {
    Scene scene = uniform.front();
    const Budget finest = estimateBudget(uniform.back(), settle(scene.method, scene.domain.dimension));
    scene.mesh.tolerance = 1e-11;
    scene.mesh.maxUnknowns = static_cast<int>(std::clamp(finest.unknowns, 2000.0, limits::unknowns));
    return scene;
}

} // namespace

ConvergencePanel::ConvergencePanel(Workspace& workspace)
    : StudyPanel(workspace, "convergence", true), sizes_(new QLineEdit("8, 16, 32, 64")),
      norm_(makeCombo({"L²", "H¹", tr("energy"), tr("max"), tr("max nodal"), tr("max gradient")},
                      tr("The norm of the error"), "convergence norm")),
      against_(makeCombo({tr("against h"), tr("against unknowns"), tr("against time")}, tr("What to plot it against"),
                         "convergence against")),
      refining_(makeCombo({tr("in space"), tr("in time"), tr("in both")},
                          tr("What to make finer. In both, the coarsest mesh has the scene's steps."),
                          "convergence refining")),
      adaptive_(new QCheckBox(tr("adaptive too"))), sizesLabel_(makeLabel("n", "heading")) {
    adaptive_->setObjectName("convergence adaptive");
    adaptive_->setToolTip(tr("Also refine the coarsest mesh by its estimate, to as many unknowns as the finest has"));
    sizes_->setObjectName("convergence sizes");
    ifelab::describe(sizes_, tr("The mesh sizes"));
    sizes_->setFixedWidth(130);
    addControls(
        {makeMenuButton(tr("Methods"), tr("The methods and degrees to compare. With none ticked, the scene's own."),
                        makeMethodsMenu(), "convergence methods"),
         refining_, sizesLabel_, sizes_, adaptive_, norm_, against_});
    for (QComboBox* combo : {norm_, against_})
        connect(combo, qOverload<int>(&QComboBox::activated), this, &ConvergencePanel::showResults);
    connect(sizes_, &QLineEdit::returnPressed, this, &StudyPanel::run);
    connect(&workspace.document(), &Document::sceneChanged, this, &ConvergencePanel::showScene);
    connect(refining_, qOverload<int>(&QComboBox::currentIndexChanged), this, &ConvergencePanel::showScene);
    connect(adaptive_, &QCheckBox::toggled, this, [this](bool on) {
        if (on) { // the estimate leads to the least error in energy, and h means little
            against_->setCurrentIndex(AgainstUnknowns);
            norm_->setCurrentText(tr("energy"));
        }
    });
    setNote(tr("Press Run to solve on each mesh."));
}

void ConvergencePanel::showScene() {
    const Scene& scene = workspace().scene();
    const bool solid = scene.domain.dimension == 3;
    if (!sizes_->isModified() && sizes_->text() == (solid ? "8, 16, 32, 64" : "6, 8, 12, 16"))
        sizes_->setText(solid ? "6, 8, 12, 16" : "8, 16, 32, 64");
    refining_->setVisible(scene.time.has_value());
    adaptive_->setVisible(!scene.time);
    if (adaptive_->property("scene refines").toBool() != scene.mesh.tolerance.has_value())
        adaptive_->setChecked(scene.mesh.tolerance.has_value());
    adaptive_->setProperty("scene refines", scene.mesh.tolerance.has_value());
    sizesLabel_->setText(refining() == Refining::Time ? tr("steps") : "n");
    against_->setItemText(AgainstH, refining() == Refining::Time ? tr("against Δt") : tr("against h"));
}

Refining ConvergencePanel::refining() const {
    return workspace().scene().time ? static_cast<Refining>(refining_->currentIndex()) : Refining::Space;
}

std::vector<int> ConvergencePanel::sizes() const {
    const std::string text = sizes_->text().toStdString();
    std::vector<int> all = refining() == Refining::Time ? parseStepCounts(text, "steps") : parseMeshSizes(text, "n");
    std::sort(all.begin(), all.end());
    return all;
}

QMenu* ConvergencePanel::makeMethodsMenu() {
    auto* sheet = new QWidget;
    auto* grid = new QGridLayout(sheet);
    grid->setVerticalSpacing(2);
    for (int row = 0; row < countOf(methods()); ++row) {
        const Method& method = methods()[row];
        grid->addWidget(makeLabel(qt(method.title), "heading"), row, 0);
        for (int degree = 1; degree <= method.highestDegree; ++degree) {
            auto* box = new QCheckBox(QString::number(degree));
            box->setObjectName(QString("study %1 %2").arg(qt(method.name)).arg(degree));
            ifelab::describe(box, tr("%1, degree %2").arg(qt(method.title)).arg(degree));
            connect(box, &QCheckBox::clicked, this, [this] { fromLesson_.clear(); });
            grid->addWidget(box, row, degree);
            boxes_.emplace_back(MethodChoice{method.name, degree, {}}, box);
        }
    }
    auto* menu = new QMenu(this);
    auto* holder = new QWidgetAction(menu);
    holder->setDefaultWidget(sheet);
    menu->addAction(holder);
    connect(menu, &QMenu::aboutToShow, this, [this] {
        const std::shared_ptr<const Result>& result = workspace().primary().result();
        for (const auto& [choice, box] : boxes_) {
            const Method& method = findMethod(choice.name);
            box->setEnabled(box->isChecked() || !result ||
                            (obstacle(method, result->model.setup.needs).empty() &&
                             choice.degree <= method.highestDegreeIn(result->model.setup.needs.dimension)));
        }
    });
    return menu;
}

void ConvergencePanel::follow(const LessonStep& step) {
    QStringList sizes;
    for (const int n : step.sizes)
        sizes << QString::number(n);
    sizes_->setText(sizes.join(", "));
    adaptive_->setChecked(step.adaptive);
    refining_->setCurrentIndex(step.refining);
    against_->setCurrentIndex(step.against);
    norm_->setCurrentIndex(
        static_cast<int>(std::find(normNames().begin(), normNames().end(), step.norm) - normNames().begin()));
    fromLesson_ = step.methods;
    for (const auto& entry : boxes_)
        entry.second->setChecked(std::any_of(step.methods.begin(), step.methods.end(), [&](const MethodChoice& method) {
            return method.name == entry.first.name &&
                   settle(method, step.scene.domain.dimension).degree == entry.first.degree;
        }));
    run();
}

void ConvergencePanel::describe(LessonStep& step) const {
    step.sizes = sizes();
    step.adaptive = adaptive_->isChecked() && !step.scene.time;
    step.refining = static_cast<int>(refining());
    step.methods = chosenMethods();
    step.against = against_->currentIndex();
    step.norm = norm();
}

/// The scene's own method keeps its options.
std::vector<MethodChoice> ConvergencePanel::chosenMethods() const {
    const MethodChoice& own = workspace().scene().method;
    std::vector<MethodChoice> chosen;
    for (const auto& [choice, box] : boxes_)
        if (box->isChecked())
            chosen.push_back({choice.name, choice.degree, choice.name == own.name ? own.options : choice.options});
    return !fromLesson_.empty() ? fromLesson_ : chosen.empty() ? std::vector{own} : chosen;
}

Worker::Job ConvergencePanel::job() {
    const bool adaptive = adaptive_->isChecked() && !workspace().scene().time;
    std::vector<std::vector<Scene>> plans; // for each study, the scenes to solve
    std::optional<Scene> finest;
    for (const MethodChoice& method : chosenMethods()) {
        Scene scene = workspace().scene();
        scene.method = method;
        scene.mesh.tolerance.reset();
        settle(method, scene.domain.dimension);
        plans.push_back(trialScenes(scene, refining(), sizes()));
        if (adaptive)
            plans.push_back({adaptiveRival(plans.back())});
        if (!finest || method.degree > finest->method.degree)
            finest = finestOf(plans.back());
    }

    scenes_.clear();
    std::ranges::transform(plans, std::back_inserter(scenes_),
                           [](const std::vector<Scene>& plan) { return plan.back(); });
    results_.assign(plans.size(), {});
    published_.assign(plans.size(), {});
    isInTimeAlone_ = refining() == Refining::Time;
    remarks_.clear();
    referenceLabel_.clear();
    showResults();

    return [this, plans, finest, inSpace = refining() == Refining::Space](const Worker::Link& link) {
        const ReferenceSolution reference = referenceFor(*finest, link.control.silent(), inSpace);
        std::vector<std::vector<PublishedValue>> published;
        std::ranges::transform(plans, std::back_inserter(published),
                               [](const std::vector<Scene>& plan) { return publishedFor(plan.back(), false); });
        link.post([this, published, label = qt(reference.label)] {
            published_ = published;
            referenceLabel_ = label;
        });
        const std::size_t rounds = plans.front().size();
        for (std::size_t done = 0; done < rounds * plans.size(); ++done) { // the cheap ones first, and refinements last
            const std::vector<Scene>& plan = plans[done % plans.size()];
            const std::size_t left = rounds - done / plans.size();
            link.control.report("", (static_cast<double>(done) + 0.3) / static_cast<double>(rounds * plans.size()));
            if (left <= plan.size())
                solveTrial(link, done % plans.size(), plan[plan.size() - left], reference);
        }
    };
}

void ConvergencePanel::solveTrial(const Worker::Link& link, std::size_t study, const Scene& scene,
                                  const ReferenceSolution& reference) {
    const Control control = link.control.silent();
    try {
        if (scene.mesh.tolerance)
            refinementTrials(scene, reference, control, [&](const Trial& trial) { addTrial(link, study, trial); });
        else
            addTrial(link, study, trialOf(solve(scene, control), reference, control));
    } catch (const Error& error) {
        const QString where = QString("%1, n = %2: ")
                                  .arg(qt(methodTitle(scene.method, scene.domain.dimension)))
                                  .arg(scene.mesh.squares());
        link.post([this, remark = where + inScreenWords(error.cause(), scene.method.name)] {
            remarks_.prepend(remark);
            showResults();
        });
    }
}

void ConvergencePanel::addTrial(const Worker::Link& link, std::size_t study, const Trial& trial) {
    link.post([this, study, trial] {
        results_[study].trials.push_back(trial);
        const bool showsCure = scenes_.back().mesh.tolerance.has_value();
        for (const Warning& warning : trial.warnings)
            if (!showsCure || warning.code != "under-resolved")
                remarks_ << tr("In some solves %1").arg(warningInWords(warning.code));
        remarks_.removeDuplicates();
        showResults();
    });
}

std::string ConvergencePanel::norm() const {
    return normNames()[norm_->currentIndex()];
}

double ConvergencePanel::abscissa(const Trial& trial) const {
    return against_->currentIndex() == AgainstH          ? (isInTimeAlone_ ? trial.dt : trial.h)
           : against_->currentIndex() == AgainstUnknowns ? trial.unknowns
                                                         : trial.seconds;
}

/// Against h every printed value has a place; otherwise only those on meshes that we solved too.
void ConvergencePanel::addPublished(PlotData& plot, Table& table) const {
    std::vector<Table::Cell> column;
    for (std::size_t k = 0; k < results_.size(); ++k) {
        const std::vector<Trial>& trials = results_[k].trials;
        const std::size_t firstRow = column.size();
        column.resize(firstRow + trials.size());
        Series printed{{}, {}, Series::Style::Markers, static_cast<int>(k)};
        for (const PublishedValue& value : published_[k]) {
            if (value.norm != norm() || trials.empty() || value.n > 2 * trials.back().n)
                continue;
            printed.name = qt(value.source);
            const auto same =
                std::find_if(trials.begin(), trials.end(), [&](const Trial& trial) { return trial.n == value.n; });
            if (same != trials.end())
                column[firstRow + (same - trials.begin())] = Table::Cell::scientific(value.published);
            if (same != trials.end() || against_->currentIndex() == AgainstH)
                printed.points << QPointF(same != trials.end() ? abscissa(*same) : trials[0].h * trials[0].n / value.n,
                                          value.published);
        }
        if (std::any_of(plot.series.begin(), plot.series.end(),
                        [&](const Series& other) { return other.name == printed.name; }))
            printed.name.clear();
        if (!printed.points.empty())
            plot.series.push_back(printed);
    }
    if (std::none_of(column.begin(), column.end(), [](const Table::Cell& cell) { return cell.value.has_value(); }))
        return;
    table.headings.insert(table.headings.end() - 1, norm() + " published");
    for (std::size_t row = 0; row < column.size(); ++row)
        table.rows[row].insert(table.rows[row].end() - 1, column[row]);
}

/// For each degree, the best order that it can have, drawn just under its lowest curve.
void ConvergencePanel::addReferenceSlopes(PlotData& plot) const {
    std::map<int, const Convergence*> lowest;
    for (std::size_t k = 0; k < results_.size() && against_->currentIndex() != AgainstTime; ++k) {
        const bool ofGradient = norm() == "h1" || norm() == "energy" || norm() == "max_gradient";
        if (results_[k].trials.size() < 2 || (isInTimeAlone_ && against_->currentIndex() != AgainstH))
            continue;
        const Convergence*& best = lowest[idealOrder(results_[k], scenes_[k], ofGradient)];
        if (best == nullptr ||
            normNamed(results_[k].trials.back().errors, norm()) < normNamed(best->trials.back().errors, norm()))
            best = &results_[k];
    }
    QStringList orders;
    for (const auto& [order, study] : lowest) {
        const Trial& fine = study->trials.back();
        const Trial& coarse =
            fine.n == 0 ? study->trials[study->trials.size() * 2 / 3 - 1] : *(study->trials.end() - 2);
        const double level = 0.4 * normNamed(fine.errors, norm());
        plot.series.push_back(
            {{},
             {{abscissa(fine), level},
              {abscissa(coarse), level * std::pow(isInTimeAlone_ ? coarse.dt / fine.dt : coarse.h / fine.h, order)}},
             Series::Style::Guide});
        orders << QString::number(order);
    }
    if (!orders.empty())
        plot.series.back().name = tr("ideal order %1").arg(orders.join(", "));
}

/// In the energy norm, a lone method has its estimate beside its error.
void ConvergencePanel::addSeries(PlotData& plot, int study, const QString& name) const {
    const std::optional<double> rate = finalRate(results_[study], norm());
    Series series{name +
                      (rate ? (name.isEmpty() ? tr("order %1") : tr(" (order %1)")).arg(*rate, 0, 'f', 2) : QString()),
                  {},
                  Series::Style::LineAndMarkers,
                  study};
    Series estimated{study == 0 ? tr("estimate") : QString(), {}, Series::Style::Dotted, study};
    for (const Trial& trial : results_[study].trials) {
        series.points << QPointF(abscissa(trial), normNamed(trial.errors, norm()));
        if (trial.estimate && norm() == "energy" && scenes_.front().method == scenes_.back().method)
            estimated.points << QPointF(abscissa(trial), trial.estimate->energy);
    }
    for (const Series& each : {series, estimated})
        if (!each.points.empty())
            plot.series.push_back(each);
}

void ConvergencePanel::showResults() {
    const QStringList titles{isInTimeAlone_ ? "Δt" : "h", tr("unknowns"), tr("seconds")};
    PlotData plot{{titles[against_->currentIndex()], true}, {tr("%1 error").arg(norm_->currentText()), true}, {}};
    std::vector<MethodChoice> choices(scenes_.size());
    std::transform(scenes_.begin(), scenes_.end(), choices.begin(), std::mem_fn(&Scene::method));
    const MethodNames names(choices, scenes_.empty() ? 2 : scenes_[0].domain.dimension);
    plot.heading = names.common();
    for (int k = 0; k < countOf(results_); ++k) {
        const QString meshes = !scenes_.back().mesh.tolerance ? QString()
                               : scenes_[k].mesh.tolerance    ? tr("adaptive")
                                                              : tr("uniform");
        const auto withMeshes = [&](const QString& name) {
            return name + (name.isEmpty() || meshes.isEmpty() ? "" : ", ") + meshes;
        };
        results_[k].label = withMeshes(names.whole(k)).toStdString();
        addSeries(plot, k, withMeshes(names.own(k)));
    }
    Table table = convergenceTable(results_, norm() == "l2" ? std::vector<std::string>{"l2", "h1"}
                                                            : std::vector<std::string>{"l2", norm()});
    table.title = (results_.size() == 1 ? results_[0].label + ", " : "") + "against " +
                  (referenceLabel_.isEmpty() ? "the exact solution" : referenceLabel_.toStdString());
    addPublished(plot, table);
    addReferenceSlopes(plot);
    present(std::move(plot), std::move(table));
    QStringList notes = remarks_.mid(0, 2);
    if (remarks_.size() > notes.size())
        notes << tr("and %1 more").arg(remarks_.size() - notes.size());
    if (!referenceLabel_.isEmpty())
        notes.prepend(tr("Against %1").arg(referenceLabel_));
    setNote(notes.join(";  "), remarks_.empty() ? "note" : "warning");
}

} // namespace ifelab
