#include "ui/studies/convergence_panel.h"

#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QCheckBox>
#include <QLineEdit>
#include <QWidgetAction>

namespace ifelab {
namespace {

enum Against { AgainstH, AgainstUnknowns, AgainstTime };

} // namespace

ConvergencePanel::ConvergencePanel(Workspace& workspace)
    : StudyPanel(workspace, "convergence", true), sizes_(new QLineEdit("8, 16, 32, 64")),
      norm_(makeCombo({"L²", "H¹", tr("energy"), tr("max"), tr("max nodal"), tr("max gradient")},
                      tr("The norm of the error"), "convergence norm")),
      against_(makeCombo({tr("against h"), tr("against unknowns"), tr("against time")}, tr("What to plot it against"),
                         "convergence against")) {
    sizes_->setObjectName("convergence sizes");
    ifelab::describe(sizes_, tr("The mesh sizes"));
    sizes_->setFixedWidth(130);
    addControls(
        {makeMenuButton(tr("Methods"), tr("The methods and degrees to compare. With none ticked, the scene's own."),
                        makeMethodsMenu(), "convergence methods"),
         makeLabel("n", "heading"), sizes_, norm_, against_});
    for (QComboBox* combo : {norm_, against_})
        connect(combo, qOverload<int>(&QComboBox::activated), this, &ConvergencePanel::showResults);
    connect(sizes_, &QLineEdit::returnPressed, this, &StudyPanel::run);
    connect(&workspace.document(), &Document::sceneChanged, this, [this] {
        const bool solid = this->workspace().scene().domain.dimension == 3;
        if (!sizes_->isModified() && sizes_->text() == (solid ? "8, 16, 32, 64" : "6, 8, 12, 16"))
            sizes_->setText(solid ? "6, 8, 12, 16" : "8, 16, 32, 64");
    });
    setNote(tr("Press Run to solve on each mesh."));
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
    step.sizes = parseMeshSizes(sizes_->text().toStdString(), "n");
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
    std::vector<int> sizes = parseMeshSizes(sizes_->text().toStdString(), "n");
    std::sort(sizes.begin(), sizes.end());
    std::vector<Scene> scenes;
    std::vector<Convergence> empty;
    Scene finest = workspace().scene();
    for (const MethodChoice& method : chosenMethods()) {
        Scene& scene = scenes.emplace_back(workspace().scene());
        scene.method = method;
        empty.push_back({methodLabel(scene), {}});
        if (scenes.size() == 1 || method.degree > finest.method.degree)
            finest.method = method;
    }
    finest.mesh.n = sizes.back();
    scenes_ = scenes;
    results_ = empty;
    published_.assign(scenes.size(), {});
    remarks_.clear();
    referenceLabel_.clear();
    showResults();
    return [this, scenes, sizes, finest](const Worker::Link& link) {
        const ReferenceSolution reference = referenceFor(finest, link.control.silent());
        std::vector<std::vector<PublishedValue>> published(scenes.size());
        std::transform(scenes.begin(), scenes.end(), published.begin(),
                       [](const Scene& scene) { return publishedFor(scene, false); });
        link.post([this, published, label = qt(reference.label)] {
            published_ = published;
            referenceLabel_ = label;
        });
        const auto total = static_cast<double>(sizes.size() * scenes.size());
        for (std::size_t done = 0; done < sizes.size() * scenes.size(); ++done) { // the cheap ones first
            const std::size_t k = done % scenes.size();
            Scene scene = scenes[k];
            scene.mesh.n = sizes[done / scenes.size()];
            link.control.report("", (static_cast<double>(done) + 0.3) / total);
            const QString where =
                QString("%1, n = %2: ").arg(qt(methodTitle(scene.method, scene.domain.dimension))).arg(scene.mesh.n);
            try {
                link.post(
                    [this, k, trial = trialOf(solve(scene, link.control.silent()), reference, link.control.silent())] {
                        results_[k].trials.push_back(trial);
                        for (const Warning& warning : trial.warnings)
                            remarks_ << tr("Some solves have the warning “%1”").arg(qt(warning.code));
                        remarks_.removeDuplicates();
                        showResults();
                    });
            } catch (const Error& error) {
                link.post([this, remark = where + qt(error.cause())] {
                    remarks_.prepend(remark);
                    showResults();
                });
            }
        }
    };
}

std::string ConvergencePanel::norm() const {
    return normNames()[norm_->currentIndex()];
}

double ConvergencePanel::abscissa(const Trial& trial) const {
    return against_->currentIndex() == AgainstH          ? trial.h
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
        if (results_[k].trials.size() < 2)
            continue;
        const Convergence*& best =
            lowest[settle(scenes_[k].method, scenes_[k].domain.dimension).degree + (ofGradient ? 0 : 1)];
        if (best == nullptr ||
            normNamed(results_[k].trials.back().errors, norm()) < normNamed(best->trials.back().errors, norm()))
            best = &results_[k];
    }
    QStringList orders;
    for (const auto& [order, study] : lowest) {
        const Trial& fine = study->trials.back();
        const Trial& coarse = *(study->trials.end() - 2);
        const double level = 0.4 * normNamed(fine.errors, norm());
        plot.series.push_back(
            {{},
             {{abscissa(fine), level}, {abscissa(coarse), level * std::pow(coarse.h / fine.h, order)}},
             Series::Style::Guide});
        orders << QString::number(order);
    }
    if (!orders.empty())
        plot.series.back().name = tr("ideal order %1").arg(orders.join(", "));
}

void ConvergencePanel::showResults() {
    const QStringList titles{"h", tr("unknowns"), tr("seconds")};
    PlotData plot{{titles[against_->currentIndex()], true}, {tr("%1 error").arg(norm_->currentText()), true}, {}};
    std::vector<MethodChoice> choices(scenes_.size());
    std::transform(scenes_.begin(), scenes_.end(), choices.begin(), std::mem_fn(&Scene::method));
    const MethodNames names(choices, scenes_.empty() ? 2 : scenes_[0].domain.dimension);
    plot.heading = names.common();
    for (int k = 0; k < countOf(results_); ++k) {
        const Convergence& study = results_[k];
        const std::optional<double> rate =
            study.trials.empty() ? std::nullopt : study.rate(study.trials.size() - 1, norm());
        Series series{names.own(k) +
                          (rate ? (names.own(k).isEmpty() ? tr("order %1") : tr(" (order %1)")).arg(*rate, 0, 'f', 2)
                                : QString()),
                      {},
                      Series::Style::LineAndMarkers,
                      k};
        for (const Trial& trial : study.trials)
            series.points << QPointF(abscissa(trial), normNamed(trial.errors, norm()));
        if (!series.points.empty())
            plot.series.push_back(series);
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
