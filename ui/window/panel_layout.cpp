#include "ui/window/panel_layout.h"

#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/views/annotations.h"

#include <QSplitter>

namespace ifelab {
namespace {

/// The least height of the domain in pixels: alone, and beside a second view or a study.
constexpr int domainAlone = 400;
constexpr int domainInCompany = 300;

/// The strip at the window's edge that folds a side panel, and is all that is left of a folded one.
class Rail : public QAbstractButton {
public:
    Rail(const QString& title, const QString& name, bool onLeft) : onLeft_(onLeft) {
        setText(title);
        setObjectName(name);
        setToolTip(tr("Fold or unfold: %1").arg(title));
        setCheckable(true);
        setFocusPolicy(Qt::TabFocus);
        setAttribute(Qt::WA_Hover);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), withAlpha(colours().ink, underMouse() || hasFocus() ? 0.14 : 0.05));
        painter.setPen(colours().faint);
        paintText(painter, {width() / 2.0, 14}, Qt::AlignCenter, isChecked() == onLeft_ ? "‹" : "›");
        painter.rotate(-90);
        if (!isChecked())
            paintText(painter, {-28, width() / 2.0}, Qt::AlignRight | Qt::AlignVCenter, text());
    }

private:
    bool onLeft_;
};

QSplitter* makeSplitter(std::initializer_list<QWidget*> parts) {
    auto* splitter = new QSplitter;
    splitter->setHandleWidth(1);
    splitter->setChildrenCollapsible(false);
    for (QWidget* part : parts)
        splitter->addWidget(part);
    return splitter;
}

} // namespace

PanelLayout::PanelLayout(const Document& document, Parts parts)
    : parts_(std::move(parts)), middle_(new QWidget), columns_(makeSplitter({parts_.scene, middle_, parts_.inspector})),
      pair_(makeSplitter({parts_.stage, parts_.study})), rails_{new Rail(tr("Scene"), "scene rail", true),
                                                                new Rail(tr("Shape functions"), "inspector rail",
                                                                         false)},
      due_(document, [this] { arrange(); }) {
    QVBoxLayout* column = makeColumn(middle_, 0, 0);
    for (QWidget* bar : parts_.above)
        column->addWidget(bar);
    column->addWidget(pair_, 1);
    for (QWidget* bar : parts_.messages)
        column->addWidget(bar);
    column->addWidget(parts_.below);
    columns_->setStretchFactor(1, 1);
    columns_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored); // panels fold before the window would grow
    QHBoxLayout* row = makeRow({parts_.lesson, rails_[ScenePanel], columns_, rails_[Inspector]}, this);
    row->setSpacing(0);
    row->setStretch(2, 1);
    setMinimumSize(400, 360);
    for (const Panel panel : {ScenePanel, Inspector}) {
        rails_[panel]->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Expanding);
        connect(rails_[panel], &QAbstractButton::clicked, this, [this, panel] { toggle(panel); });
    }
    connect(columns_, &QSplitter::splitterMoved, this, [this] {
        draggedWidths_ = {columns_->sizes()[0], columns_->sizes()[2]};
    });
    connect(&Theme::instance(), &Theme::changed, this, &PanelLayout::rearrange, Qt::QueuedConnection);
}

void PanelLayout::setOpening(Panel panel, Opening opening) {
    openings_[panel] = opening;
    rearrange();
}

void PanelLayout::setComparing(bool comparing) {
    if (std::exchange(comparing_, comparing) != comparing)
        rearrange();
}

void PanelLayout::setStudying(bool studying) {
    if (std::exchange(studying_, studying) != studying)
        rearrange();
}

void PanelLayout::setInspectorFilling(bool filling) {
    filling_ = filling;
    rearrange();
}

void PanelLayout::resizeEvent(QResizeEvent* /*event*/) {
    arrange();
}

void PanelLayout::arrange() {
    const bool presenting = Theme::instance().isPresenting();
    const int line = fontMetrics().height();
    const int stageNeed =
        comparing_ ? 2 * domainInCompany + 14 * line : (studying_ ? domainInCompany : domainAlone) + 10 * line;
    const int studyNeed = studying_ ? 380 : 0;
    const int rail = presenting ? 0 : line + 4;
    parts_.lesson->setFixedWidth(std::max(presenting ? 320 : 290, width() / 5));
    const std::array widths{draggedWidths_[0] > 0 ? draggedWidths_[0] : std::max(19 * line, width() / 6),
                            draggedWidths_[1] > 0 ? draggedWidths_[1]
                                                  : std::max(presenting ? 350 : 320, width() * 23 / 100)};
    int room = width() - (parts_.lesson->isHidden() ? 0 : parts_.lesson->width()) - 2 * rail;
    std::array<bool, 2> open{};
    for (const Opening turn : {Opening::Open, Opening::IfRoom, Opening::IfSpare}) {
        for (const Panel panel : {ScenePanel, Inspector}) {
            if (openings_[panel] != turn)
                continue;
            open[panel] =
                turn == Opening::Open || room - widths[panel] >= stageNeed + (turn == Opening::IfSpare ? studyNeed : 0);
            room -= open[panel] ? widths[panel] : 0;
        }
    }
    parts_.scene->setVisible(open[ScenePanel] && !filling_);
    parts_.inspector->setVisible(open[Inspector] || filling_);
    middle_->setVisible(!filling_);
    for (const Panel panel : {ScenePanel, Inspector}) {
        rails_[panel]->setChecked(open[panel]);
        rails_[panel]->setFixedWidth(open[panel] ? 10 : line + 4);
        rails_[panel]->setVisible(!presenting && !filling_);
        room += open[panel] && !presenting ? rail - 10 : 0;
    }
    for (QWidget* bar : parts_.above)
        bar->setVisible(!presenting);
    parts_.below->setVisible(!presenting);
    layout()->activate();
    columns_->setSizes({widths[0], std::max(room, 1), widths[1]});
    arrangeStudy(room, stageNeed, studyNeed);
    emit arranged();
}

void PanelLayout::arrangeStudy(int room, int stageNeed, int studyNeed) {
    const int tall = domainInCompany + 11 * fontMetrics().height() / 2;
    const bool beside = room >= stageNeed + studyNeed && room > height();
    parts_.study->setVisible(studying_);
    pair_->setOrientation(beside ? Qt::Horizontal : Qt::Vertical);
    parts_.stage->setMinimumHeight(studying_ && !beside && height() > 600 ? tall : 0);
    middle_->layout()->activate();
    const int stage =
        beside ? std::clamp(room * 11 / 20, stageNeed, room - studyNeed) : std::max(tall, pair_->height() * 11 / 20);
    pair_->setSizes({stage, std::max(1, (beside ? room : pair_->height()) - stage)});
}

} // namespace ifelab
