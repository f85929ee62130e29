#include "ui/panels/parameter_row.h"

#include "core/analysis/sweep.h"
#include "core/base/text.h"
#include "core/editing/edits.h"
#include "core/problem/definitions.h"
#include "ui/style/dialogs.h"
#include "ui/style/widgets.h"

#include <QSlider>

namespace ifelab {
namespace {

constexpr int sliderSteps = 200;

} // namespace

ParameterRow::ParameterRow(Workspace& workspace, std::string name)
    : workspace_(workspace), name_(std::move(name)), slider_(new QSlider(Qt::Horizontal)),
      play_(makeButton("▶", tr("Play back and forth"), qt(name_ + " play"))) {
    auto* value = new FormulaField(
        workspace, "parameters." + name_,
        [name = name_](const Scene& scene) {
            return scene.parameter(name) != nullptr ? scene.parameter(name)->value : "";
        },
        [name = name_](Scene& scene, const std::string& text) {
            if (Parameter* parameter = scene.parameter(name))
                parameter->value = text;
        });
    auto* menu = new QMenu(this);
    menu->addAction(addCommand(this, tr("Range…"), qt(name_ + " range"), [this] { editRange(); }));
    menu->addAction(addCommand(this, tr("Replace by its value"), qt(name_ + " remove"), [this] {
        workspace_.document().transform(tr("Remove the parameter %1").arg(qt(name_)),
                                        [this](const Scene& scene) { return withoutParameter(scene, name_); });
    }));
    slider_->setObjectName(qt(name_ + " slider"));
    slider_->setAccessibleName(tr("Slider of %1").arg(qt(name_)));
    slider_->setRange(0, sliderSteps);
    ignoreWheel(slider_);
    play_->setCheckable(true);
    QToolButton* more = makeMenuButton(qt(name_), tr("Change the range, or remove the parameter"), menu);
    more->setMaximumWidth(110);
    QVBoxLayout* column = makeColumn(this, 0, 0);
    QHBoxLayout* top = makeRow({more, value});
    top->setStretch(1, 1);
    top->setAlignment(more, Qt::AlignTop);
    column->addLayout(top);
    column->addLayout(makeRow({play_, slider_}));

    clock_.setInterval(30);
    connect(&clock_, &QTimer::timeout, this, &ParameterRow::advance);
    connect(play_, &QToolButton::toggled, this, &ParameterRow::play);
    connect(slider_, &QSlider::valueChanged, this, &ParameterRow::slideTo);
    connect(slider_, &QSlider::sliderPressed, this, [this] { gesture_ = workspace_.document().newGesture(); });
    connect(&workspace.document(), &Document::sceneChanged, this, &ParameterRow::showScene);
    connect(&workspace.document(), &Document::opened, this, [this] { play_->setChecked(false); });
    showScene();
}

ParameterRow::~ParameterRow() {
    if (clock_.isActive())
        workspace_.document().setSliderPlaying(false);
}

/// Nobody could stop a film whose button is hidden.
void ParameterRow::hideEvent(QHideEvent* /*event*/) {
    play_->setChecked(false);
}

const Parameter* ParameterRow::parameter() const {
    return workspace_.scene().parameter(name_);
}

void ParameterRow::showScene() {
    if (sliding_ || parameter() == nullptr)
        return;
    try {
        const double value = parameterValues(workspace_.scene())[parameter() - workspace_.scene().parameters.data()];
        range_ = sliderRange(*parameter(), value);
        const QSignalBlocker quiet(slider_);
        slider_->setValue(static_cast<int>(std::lround(
            sliderSteps *
            std::clamp((value - range_.first) / std::max(range_.second - range_.first, 1e-300), 0.0, 1.0))));
        slider_->setToolTip(tr("From %1 to %2").arg(qt(roundedText(range_.first)), qt(roundedText(range_.second))));
    } catch (const Error&) { // the field shows it
    }
}

/// The range goes into the scene with the first move, or it would follow the value.
void ParameterRow::slideTo(int position) {
    if (parameter() == nullptr)
        return;
    sliding_ = true;
    workspace_.document().edit(
        tr("Change %1").arg(qt(name_)),
        [&](Scene& scene) {
            *scene.parameter(name_) = {
                name_,
                roundedText(std::lerp(range_.first, range_.second, static_cast<double>(position) / sliderSteps), 8),
                range_.first, range_.second};
        },
        gesture_);
    sliding_ = false;
}

void ParameterRow::play(bool playing) {
    play_->setText(playing ? "■" : "▶");
    gesture_ = workspace_.document().newGesture();
    workspace_.document().setSliderPlaying(playing);
    if (playing)
        clock_.start();
    else
        clock_.stop();
}

/// Waits for each picture, so that a slow solve slows the film rather than blanking it.
void ParameterRow::advance() {
    if (workspace_.primary().isWorking() && !workspace_.primary().isCurrent())
        return;
    if (slider_->value() == (direction_ > 0 ? sliderSteps : 0))
        direction_ = -direction_;
    slider_->setValue(slider_->value() + 2 * direction_);
}

void ParameterRow::editRange() {
    askRange(this, tr("Range of %1").arg(qt(name_)), tr("The slider's ends, with a comma between them:"),
             qt(roundedText(range_.first) + ", " + roundedText(range_.second)), "parameters." + name_,
             [&](const std::array<double, 2>& ends) {
                 if (parameter() == nullptr)
                     return;
                 workspace_.document().edit(tr("Change the range of %1").arg(qt(name_)), [&](Scene& scene) {
                     scene.parameter(name_)->min = ends[0];
                     scene.parameter(name_)->max = ends[1];
                 });
             });
}

} // namespace ifelab
