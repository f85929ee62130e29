#include "ui/panels/inspector_panel.h"
#include "ui/style/widgets.h"
#include "ui/views/plot.h"

#include <QApplication>
#include <QClipboard>
#include <QPlainTextEdit>
#include <QScrollArea>
#include <QTabWidget>

namespace ifelab {
namespace {

QString polynomialsText(const Inspection& inspection, int function, bool latex) {
    QStringList lines;
    for (const Side side : bothSides) {
        if (!inspection.geometry().has(inspection.cell(), side))
            continue;
        const QString polynomial = qt(inspection.polynomial(function, side, latex));
        lines << (latex
                      ? QString("\\varphi_{%1}^{%2} &= %3").arg(function + 1).arg(side == Minus ? "-" : "+", polynomial)
                      : nameOf(side) + (":  " + polynomial));
    }
    const QString variables = qt(inspection.variables(latex));
    if (!latex)
        return lines.join("\n\n") + "\n\n" + variables;
    return "\\begin{aligned}\n" + lines.join(" \\\\\n") + " \\\\\n&" + variables + "\n\\end{aligned}";
}

QString numbersText(const Inspection& inspection, int function) {
    const bool solid = inspection.geometry().mesh().dimension() == 3;
    QString rows;
    const auto add = [&](const QString& label, double value, int digits) {
        rows += "<tr><td>" + label + "</td><td align=right style='white-space:nowrap'>" + prettyNumber(value, digits) +
                "</td></tr>";
    };
    for (const Side side : bothSides)
        add((solid ? QObject::tr("Volume, %1") : QObject::tr("Area, %1")).arg(nameOf(side)), inspection.measure(side),
            6);
    if (inspection.isCut()) {
        const Rule& interface = inspection.geometry().cut(inspection.cell()).interface;
        const Matrix jumps = inspection.jumps(function, interface);
        add(solid ? QObject::tr("Area of the interface") : QObject::tr("Length of the arc"), interface.measure(), 6);
        add(QObject::tr("Largest jump of the value"), jumps.col(0).cwiseAbs().maxCoeff(), 3);
        add(QObject::tr("Largest jump of the flux"), jumps.col(1).cwiseAbs().maxCoeff(), 3);
    }
    add(QObject::tr("Partition of unity, residual"), inspection.partitionOfUnityResidual(), 2);
    add(QObject::tr("Condition number"), inspection.construction().conditionNumber, 4);
    return "<table width='100%'>" + rows + "</table><small>" +
           QObject::tr("of %1").arg(qt(inspection.construction().conditionOf)) + "</small>";
}

class Details : public QTabWidget {
public:
    explicit Details(Workspace& workspace) : workspace_(workspace) {
        setObjectName("inspector details");
        setDocumentMode(true);
        addTab(makeJumpsTab(), tr("Jumps"));
        addTab(makePolynomialsTab(), tr("Polynomials"));
        numbers_->setTextFormat(Qt::RichText);
        numbers_->setTextInteractionFlags(Qt::TextSelectableByMouse);
        numbers_->setAlignment(Qt::AlignTop);
        numbers_->setMargin(4);
        auto* scroller = new QScrollArea;
        scroller->setWidget(numbers_);
        scroller->setWidgetResizable(true);
        scroller->setFrameShape(QFrame::NoFrame);
        addTab(scroller, tr("Numbers"));
        setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
        setMinimumHeight(170);

        due_.setSingleShot(true);
        connect(&due_, &QTimer::timeout, this, &Details::refresh);
        connect(&workspace, &Workspace::inspectionChanged, this, [this] {
            if (!due_.isActive())
                due_.start(100);
        });
        connect(&workspace, &Workspace::focusChanged, this, &Details::refresh);
        connect(this, &QTabWidget::currentChanged, this, &Details::refresh);
    }

private:
    int function() const { return std::min(workspace_.focus().function, workspace_.inspection()->functionCount() - 1); }

    QWidget* makeJumpsTab() {
        auto* tab = new QWidget;
        plot_->setObjectName("jump plot");
        noArc_->setAlignment(Qt::AlignCenter);
        QVBoxLayout* column = makeColumn(tab, 0, 2);
        column->addSpacing(2);
        column->addWidget(condition_);
        column->addWidget(plot_, 1);
        column->addWidget(noArc_, 1);
        connect(condition_, qOverload<int>(&QComboBox::activated), this, &Details::refresh);
        return tab;
    }

    QWidget* makePolynomialsTab() {
        auto* tab = new QWidget;
        polynomials_->setObjectName("polynomials");
        polynomials_->setReadOnly(true);
        polynomials_->setFrameShape(QFrame::NoFrame);
        const auto copyButton = [this](const QString& text, bool latex) {
            QToolButton* button =
                makeButton(text, tr("Put both polynomials on the clipboard"), latex ? "copy latex" : "copy text");
            connect(button, &QToolButton::clicked, this, [this, latex] {
                if (workspace_.inspection())
                    QApplication::clipboard()->setText(polynomialsText(*workspace_.inspection(), function(), latex));
            });
            return button;
        };
        QVBoxLayout* column = makeColumn(tab, 0, 2);
        column->addWidget(polynomials_);
        column->addLayout(
            makeRow({nullptr, copyButton(tr("Copy as text"), false), copyButton(tr("Copy as LaTeX"), true)}));
        return tab;
    }

    void refresh() {
        const std::shared_ptr<const Inspection>& inspection = workspace_.inspection();
        if (inspection) // a tetrahedron has no arc
            setTabEnabled(0, inspection->geometry().mesh().dimension() == 2);
        if (currentIndex() == 0)
            showJumps(inspection ? inspection->arc() : Rule{});
        else if (currentIndex() == 1)
            polynomials_->setPlainText(inspection ? polynomialsText(*inspection, function(), false) : QString());
        else
            numbers_->setText(inspection ? numbersText(*inspection, function()) : QString());
    }

    void showJumps(const Rule& arc) {
        const std::shared_ptr<const Inspection>& inspection = workspace_.inspection();
        condition_->setVisible(!arc.empty());
        plot_->setVisible(!arc.empty());
        noArc_->setVisible(arc.empty());
        if (arc.empty()) {
            noArc_->setText(tr("Click a cut cell to see the jumps along its arc."));
            return plot_->setData({});
        }
        const Matrix jumps = inspection->jumps(function(), arc);
        Series series;
        for (Id i = 0; i < arc.size(); ++i)
            series.points << QPointF(arc.weights[i] / std::max(arc.weights.back(), 1e-300),
                                     jumps(i, condition_->currentIndex()));
        plot_->setData({{tr("along the arc")}, {}, {{{}, {{0, 0}, {1, 0}}, Series::Style::Guide}, series}});
    }

    Workspace& workspace_;
    QComboBox* condition_ =
        makeCombo({tr("Value  [v]"), tr("Flux  [β ∂v/∂n]"), tr("Extended  [β Δv]"), tr("Extended  [β ∂²v/∂n²]")},
                  tr("Which jump to plot, minus less plus"), "jump kind");
    Plot* plot_ = new Plot;
    QLabel* noArc_ = makeLabel({}, "note");
    QPlainTextEdit* polynomials_ = new QPlainTextEdit;
    QLabel* numbers_ = makeLabel({}, "", "numbers");
    QTimer due_;
};

} // namespace

QWidget* makeInspectorDetails(Workspace& workspace) {
    return new Details(workspace);
}

} // namespace ifelab
