#include "ui/panels/playground_panel.h"

#include "core/base/text.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"
#include "ui/views/playground_view.h"
#include "ui/views/plot.h"

#include <QPainter>
#include <QSlider>

namespace ifelab {
namespace {

constexpr int stepsPerDecade = 10;

} // namespace

PlaygroundPanel::PlaygroundPanel(Workspace& workspace)
    : workspace_(workspace), contrast_(new QSlider(Qt::Horizontal)), betas_(makeLabel()),
      numbers_(makeLabel({}, "heading", "playground numbers")), history_(new Plot) {
    auto* view = new PlaygroundView(workspace);
    view->setObjectName("playground view");
    history_->setObjectName("playground history");
    contrast_->setObjectName("playground contrast");
    contrast_->setRange(-5 * stepsPerDecade, 5 * stepsPerDecade);
    contrast_->setPageStep(stepsPerDecade);
    describe(contrast_, tr("Contrast of the coefficients"));
    betas_->setWordWrap(false);
    betas_->setMinimumWidth(130);
    numbers_->setWordWrap(true);
    QToolButton* leave = makeButton(tr("Back to the mesh"), tr("Leave the playground"), "leave playground");
    QVBoxLayout* column = makeColumn(this, 6);
    column->addLayout(makeRow({betas_, contrast_, leave}));
    column->addWidget(view, 5);
    column->addWidget(makeLabel(
        tr("Drag the ends of the cut, its middle, or a corner. Nothing is solved, and the scene does not change."),
        "note"));
    column->addWidget(numbers_);
    column->addWidget(history_, 3);

    connect(leave, &QToolButton::clicked, this, [this] { workspace_.setPlayground({}); });
    connect(contrast_, &QSlider::valueChanged, this, [this](int steps) {
        Playground changed = *workspace_.playground();
        changed.betas = {1, *parseNumber(roundedText(std::pow(10, static_cast<double>(steps) / stepsPerDecade), 2))};
        workspace_.setPlayground(changed);
    });
    connect(&workspace, &Workspace::playgroundChanged, this, &PlaygroundPanel::follow);
    connect(&workspace, &Workspace::inspectionChanged, this, &PlaygroundPanel::measure);
    connect(&worker_, &Worker::failed, this,
            [this](const Error& error) { numbers_->setText(sentence(error.cause())); });
}

QImage PlaygroundPanel::snapshot(const QSize& pixels) {
    auto* view = findChild<PlaygroundView*>();
    QImage image(pixels, QImage::Format_RGB32);
    image.fill(colours().paper);
    QPainter painter(&image);
    const QSizeF fitted = QSizeF(view->size()).scaled(pixels, Qt::KeepAspectRatio);
    painter.translate((pixels.width() - fitted.width()) / 2, (pixels.height() - fitted.height()) / 2);
    painter.scale(fitted.width() / view->width(), fitted.height() / view->height());
    view->render(&painter);
    return image;
}

void PlaygroundPanel::follow() {
    if (!workspace_.playground()) {
        worker_.stop();
        return history_->setData({});
    }
    const PerSide<double>& betas = workspace_.playground()->betas;
    betas_->setText(QString("β⁻ = %1,  β⁺ = %2").arg(prettyNumber(betas[Minus]), prettyNumber(betas[Plus])));
    const QSignalBlocker quiet(contrast_);
    contrast_->setValue(qRound(stepsPerDecade * std::log10(betas[Plus] / betas[Minus])));
}

/// Beside the method's own number comes the one that it would have if it kept within its cell.
void PlaygroundPanel::measure() {
    if (!workspace_.playground() || !workspace_.inspection())
        return numbers_->clear();
    worker_.start(
        [this, playground = *workspace_.playground(), method = workspace_.scene().method](const Worker::Link& link) {
            const Inspection own = playground.inspect(method, link.control);
            const MethodSettings& settings = own.solution().model.setup.settings;
            std::vector<std::pair<QString, double>> conditions{
                {qt(settings.method->title), own.construction().conditionNumber}};
            for (const Option& option : settings.method->options) {
                if (!option.reachesOut || settings.is(option.name, exactText(option.min).c_str()))
                    continue;
                MethodChoice confined = method;
                confined.options[option.name] = exactText(option.min);
                const MethodNames names({method, confined}, 2);
                conditions[0].first = names.own(0);
                conditions.emplace_back(names.own(1),
                                        playground.inspect(confined, link.control).construction().conditionNumber);
            }
            const double length = own.borders().measure() / playground.h;
            link.post([=, this] {
                if (std::exchange(historyOf_, {method, playground.betas}) != historyOf_)
                    history_->setData({});
                record(length, conditions);
            });
        });
}

void PlaygroundPanel::record(double length, const std::vector<std::pair<QString, double>>& conditions) {
    constexpr int pointsKept = 60;
    PlotData data{{tr("length of the arc, in h"), true}, {tr("condition"), true}, history_->data().series};
    data.series.resize(conditions.size());
    QStringList words;
    for (int k = 0; k < countOf(conditions); ++k) {
        const auto& [label, number] = conditions[k];
        QVector<QPointF> points = data.series[k].points << QPointF(length, number);
        data.series[k] = {label, points.mid(std::max(0, static_cast<int>(points.size()) - pointsKept)),
                          Series::Style::Markers, k};
        words << prettyNumber(number) + (conditions.size() > 1 ? " (" + label + ")" : QString());
    }
    numbers_->setText(tr("Condition number  ") + words.join(";   "));
    history_->setData(std::move(data));
}

} // namespace ifelab
