#include "ui/window/step_bar.h"

#include "core/base/text.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QSlider>
#include <QToolButton>

namespace ifelab {

StepBar::StepBar(Workspace& workspace)
    : workspace_(workspace),
      play_(addCommand(
          this, tr("Play"), "play", [&player = workspace.player()] { player.setPlaying(!player.isPlaying()); },
          Qt::Key_T)),
      back_(addCommand(
          this, tr("Step back"), "step back",
          [&player = workspace.player()] { player.goTo(std::max(0, player.place() - 1)); }, Qt::Key_Comma)),
      forward_(addCommand(
          this, tr("Step forward"), "step forward",
          [&player = workspace.player()] {
              player.setPlaying(false);
              if (player.place() < player.last())
                  player.stepForward();
          },
          Qt::Key_Period)),
      slider_(new QSlider(Qt::Horizontal)), place_(makeLabel({}, "", "step place")) {
    setObjectName("step bar");
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    QHBoxLayout* row = makeRow({}, this);
    row->setContentsMargins(6, 0, 0, 0);
    for (QAction* action : {back_, play_, forward_}) {
        auto* button = new QToolButton;
        button->setDefaultAction(action);
        button->setAutoRaise(true);
        button->setIconSize(QSize(16, 16));
        row->addWidget(button);
    }
    row->addWidget(slider_, 1);
    row->addWidget(place_);
    slider_->setObjectName("step slider");
    slider_->setAccessibleName(tr("Step"));
    slider_->setMinimumWidth(60);
    place_->setWordWrap(false);
    place_->setIndent(8);
    place_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);

    connect(slider_, &QSlider::valueChanged, this, [this](int step) {
        workspace_.player().goTo(workspace_.scene().time || step < slider_->maximum() ? std::optional(step)
                                                                                      : std::nullopt);
    });
    connect(&workspace.player(), &Player::stepped, this, &StepBar::refresh);
    connect(&workspace.player(), &Player::playingChanged, this, &StepBar::refresh);
    connect(&workspace.document(), &Document::sceneChanged, this, &StepBar::refresh);
    connect(&Theme::instance(), &Theme::changed, this, [this] {
        setProperty("icons", {});
        refresh();
    });
    for (const LiveSolve* source : {&workspace.primary(), &workspace.secondary()})
        connect(source, &LiveSolve::stateChanged, this, &StepBar::refresh);
    refresh();
}

void StepBar::resizeEvent(QResizeEvent* /*event*/) {
    refresh();
}

QString StepBar::placeInWords(bool inShort) const {
    const Player& player = workspace_.player();
    const LiveSolve& source = workspace_.primary();
    if (!workspace_.scene().time)
        return (inShort                                  ? tr("%1 of %2")
                : source.isRefining() && !source.error() ? tr("mesh %1 of %2 so far")
                                                         : tr("mesh %1 of %2"))
            .arg(player.place() + 1)
            .arg(player.last() + 1);
    const double time =
        source.isAnswered() || player.isPlaying() ? workspace_.time() : workspace_.scene().time->after(player.place());
    return "t = " + prettyNumber(time, 4) +
           (inShort ? QString() : tr(",  moment %1 of %2").arg(player.place()).arg(player.last()));
}

void StepBar::refresh() {
    const Player& player = workspace_.player();
    const bool inTime = workspace_.scene().time.has_value();
    setVisible(player.last() >= 0);
    play_->setEnabled(player.last() > 0);
    back_->setEnabled(player.place() > 0);
    forward_->setEnabled(player.place() < player.last());
    if (player.last() < 0)
        return;
    if (property("icons") != QVariant(player.isPlaying())) {
        setProperty("icons", player.isPlaying());
        play_->setText(player.isPlaying() ? tr("Pause") : tr("Play"));
        for (const auto& [action, icon] : {std::pair{play_, player.isPlaying() ? "pause" : "play"},
                                           {back_, "step-back"},
                                           {forward_, "step-forward"}}) {
            action->setIcon(themedIcon(icon));
            action->setToolTip(QString("%1 (%2)").arg(action->text(), action->shortcut().toString()));
        }
    }
    const QSignalBlocker quiet(slider_);
    slider_->setAccessibleName(inTime ? tr("Moment in time") : tr("Mesh of the refinement"));
    slider_->setMaximum(player.last());
    slider_->setPageStep(std::max(1, player.last() / 10));
    slider_->setValue(player.place());
    // As wide as it may get, or the slider would change size under the pointer.
    const QString digits(inTime ? static_cast<int>(QString::number(player.last()).size()) : 3, '0');
    constexpr int roomForControls = 240;
    const QFontMetrics metrics = place_->fontMetrics();
    const int whole = metrics.horizontalAdvance(inTime ? tr("t = 0.000000,  moment %1 of %1").arg(digits)
                                                       : tr("mesh %1 of %1 so far").arg(digits));
    const bool inShort = width() < whole + roomForControls;
    place_->setMinimumWidth(place_->indent() + (inShort ? metrics.horizontalAdvance("t = 0.000000") : whole));
    place_->setText(placeInWords(inShort));
}

} // namespace ifelab
