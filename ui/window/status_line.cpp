#include "ui/window/status_line.h"

#include "core/base/text.h"
#include "core/solution/tolerance.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

#include <QProgressBar>
#include <QPushButton>

namespace ifelab {
namespace {

/// A number cut short would be misread, so a narrow line leaves out whole parts.
enum Detail { Least, WithGradient, WithCells, WithTime };

/// The terms of the balance that are not zero.
QString heatInWords(const Heat& heat) {
    QStringList terms;
    for (const auto& [words, amount] :
         {std::pair{QObject::tr("%1 added"), heat.added},
          {QObject::tr("%1 stored"), heat.stored},
          {heat.lost < 0 ? QObject::tr("%1 let in") : QObject::tr("%1 lost"), std::abs(heat.lost)},
          {QObject::tr("%1 swept"), heat.swept}})
        if (amount != 0)
            terms << words.arg(prettyNumber(amount, 4));
    return QObject::tr("Heat: %1").arg(terms.isEmpty() ? QObject::tr("unchanged") : terms.join(", "));
}

QString summaryOf(const Result& result, int detail) {
    if (!result.solution)
        return QObject::tr("no solution");
    QStringList parts{QObject::tr("%1 unknowns").arg(qt(groupedText(result.solution->space().unknownCount())))};
    if (result.kind == Result::Kind::StandIn)
        return QObject::tr("Coarse preview with %1").arg(parts[0]);
    if (result.outflow && result.outflow->conductivity)
        parts << QObject::tr("Conductivity %1").arg(prettyNumber(*result.outflow->conductivity, 5));
    if (result.heat && !result.errors)
        parts << heatInWords(*result.heat);
    if (result.errors)
        parts << QObject::tr("Error: L² %1").arg(measuredNumber(result.errors->norms.l2)) +
                     (detail >= WithGradient ? ",  H¹ " + measuredNumber(result.errors->norms.h1) : QString()) +
                     (result.model.problem().hasExact ? QString() : QObject::tr(" (against a reference)"));
    if (result.estimate && (detail >= WithGradient || !result.errors))
        parts << QObject::tr("Estimate: %1%").arg(prettyNumber(100 * result.estimate->relative, 2));
    if (const double seconds = result.solution->seconds; detail >= WithTime)
        parts << (seconds < 1 ? QString("%1 ms").arg(std::max(1, qRound(1000 * seconds)))
                              : QString("%1 s").arg(seconds, 0, 'f', 1));
    if (const std::size_t count = result.warnings().size(); count > 0)
        parts << (count == 1 ? QObject::tr("⚠ 1 warning") : QObject::tr("⚠ %1 warnings").arg(count));
    return parts.join("     ");
}

} // namespace

StatusLine::StatusLine(Workspace& workspace)
    : workspace_(workspace), summary_(makeLabel({}, "", "summary")), progress_(new QProgressBar),
      stop_(makeTransientButton({}, "stop")) {
    setSizeGripEnabled(false);
    summary_->setWordWrap(false);
    summary_->setIndent(6);
    summary_->setToolTip(
        tr("The estimate is that of the error in energy, relative to the solution. It needs no exact solution."));
    summary_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    summary_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    progress_->setFixedWidth(20 * fontMetrics().height());
    progress_->setObjectName("progress");
    for (QWidget* part : std::initializer_list<QWidget*>{progress_, stop_}) {
        part->setMaximumHeight(fontMetrics().height() + 6);
        addPermanentWidget(part);
    }
    summary_->setMinimumHeight(fontMetrics().height() + 6);
    addWidget(summary_, 1);

    patience_.setSingleShot(true);
    patience_.setInterval(300);
    connect(&patience_, &QTimer::timeout, this, &StatusLine::refresh);
    for (LiveSolve* source : {&workspace.primary(), &workspace.secondary()}) {
        connect(source, &LiveSolve::resultChanged, this, [this, source] {
            if (!source->isRefining() || source->meshCount() == 0) // its meshes keep coming, and it must be stoppable
                patience_.start();
        });
        connect(source, &LiveSolve::stateChanged, this, [this] {
            if (std::exchange(wasSolving_, isSolving()) != wasSolving_)
                patience_.start();
            refresh();
        });
        connect(source, &LiveSolve::progressed, this, [this](const QString& stage, double fraction) {
            progress_->setFormat(stage);
            progress_->setValue(qRound(100 * fraction));
        });
    }
    connect(&workspace.document(), &Document::refusalsChanged, this, &StatusLine::refresh);
    connect(&Theme::instance(), &Theme::changed, this, &StatusLine::refresh, Qt::QueuedConnection);
    connect(stop_, &QPushButton::clicked, this, [this] {
        const bool solving = isSolving();
        for (LiveSolve* source : {&workspace_.primary(), &workspace_.secondary()})
            solving ? source->stop() : source->resume();
    });
    refresh();
}

void StatusLine::resizeEvent(QResizeEvent* /*event*/) {
    refresh();
}

void StatusLine::refresh() {
    const bool slow = isSolving() && !patience_.isActive();
    progress_->setVisible(slow);
    stop_->setVisible(slow ||
                      (!isSolving() && (workspace_.primary().isStopped() || workspace_.secondary().isStopped())));
    stop_->setText(isSolving() ? tr("Stop") : tr("Solve again"));
    const std::shared_ptr<const Result>& result = workspace_.primary().measured();
    if (!result)
        return summary_->clear();
    const auto isStale = [this, slow](const LiveSolve& source) {
        return workspace_.document().hasRefusals() || ((!source.isCurrent() || source.result() != source.measured()) &&
                                                       (slow || source.isFailing() || !source.isBusy()));
    };
    const auto labelOf = [&](const LiveSolve& source) { return isStale(source) ? tr("Out of date:  ") : QString(); };
    const QString cells =
        (toleranceOf(workspace_.scene()) ? tr("Chosen mesh: %1 cells, %2 cut") : tr("Fixed mesh: %1 cells, %2 cut"))
            .arg(qt(groupedText(result->model.mesh().cellCount())),
                 qt(groupedText(countOf(result->model.geometry().cutCells()))));
    QString text;
    for (int detail = WithTime; detail >= Least; --detail) {
        text = labelOf(workspace_.primary()) + (detail >= WithCells ? cells + "     " : QString()) +
               summaryOf(*result, detail);
        if (const LiveSolve& second = workspace_.secondary(); second.measured())
            text += "     │     " + labelOf(second) + summaryOf(*second.measured(), detail);
        // The two measures round each letter differently, which adds up over a long line.
        const QFontMetricsF metrics(summary_->font());
        if (std::max(metrics.horizontalAdvance(text), metrics.tightBoundingRect(text).right()) + 24 <
            width() - (slow ? progress_->width() + stop_->width() : 0))
            break;
    }
    summary_->setText(text);
    summary_->setEnabled(!isStale(workspace_.primary()));
}

} // namespace ifelab
