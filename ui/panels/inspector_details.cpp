#include "ui/math/math_label.h"
#include "ui/panels/inspector_panel.h"
#include "ui/panels/jumps_page.h"
#include "ui/style/numbers.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QClipboard>
#include <QTabWidget>

namespace ifelab {
namespace {

QString polynomialsText(const Inspection& inspection, int function, bool latex) {
    QStringList lines;
    for (const Side side : bothSides) {
        if (!inspection.geometry().has(inspection.cell(), side))
            continue;
        const QString polynomial = qt(inspection.polynomial(function, side, latex));
        lines << (latex ? QString("v_{%1}^{%2} &= %3").arg(function + 1).arg(side == Minus ? "-" : "+", polynomial)
                        : nameOf(side) + (":  " + polynomial));
    }
    const QString variables = qt(inspection.variables(latex));
    if (!latex)
        return lines.join("\n\n") + "\n\n" + variables;
    return "\\begin{aligned}\n" + lines.join(" \\\\\n") + " \\\\\n&" + variables + "\n\\end{aligned}";
}

QString polynomialsMarkup(const Inspection& inspection, int function) {
    QStringList lines;
    for (const Side side : bothSides)
        if (inspection.geometry().has(inspection.cell(), side))
            lines << math(QString("v_{%1}^{%2} = ").arg(function + 1).arg(side == Minus ? "-" : "+") +
                          qt(inspection.polynomial(function, side, true, 4)));
    return lines.join("\n\n") + "\n\n" + math(qt(inspection.variables(true, 4)));
}

QString definitionMarkup(const Inspection& inspection, int function) {
    const bool isPlain = !inspection.isCut() && inspection.hasStandard();
    QString text = inspection.isAdded(function)
                       ? QObject::tr("This function is added to the method's own, and lives on one piece. It %1.")
                             .arg(qt(inspection.purposeOf(function)))
                   : isPlain
                       ? QObject::tr("The interface does not cut this cell, so its functions are the standard ones.")
                       : qt(inspection.solution().model.setup.settings.method->definition);
    QStringList lines;
    for (const Condition& condition : inspection.conditions(function))
        lines << math(qt(condition.statement)) + " " + qt(condition.where) + ":  " +
                     prettyNumber(condition.residual, condition.exact ? 1 : 2);
    return lines.empty() ? text : text + QObject::tr("\n\nIts conditions, and their residuals:\n") + lines.join('\n');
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
        const std::array<double, 2> jumps = inspection.largestJumps(function);
        add(solid ? QObject::tr("Area of the interface") : QObject::tr("Length of the arc"), interface.measure(), 6);
        add(QObject::tr("Largest jump of the value"), jumps[0], 3);
        add(QObject::tr("Largest jump of the flux"), jumps[1], 3);
    }
    add(QObject::tr("Partition of unity, residual"), inspection.partitionOfUnityResidual(), 2);
    add(QObject::tr("Condition number"), inspection.construction().conditionNumber, 4);
    return "<table width='100%'>" + rows + "</table><small>" +
           QObject::tr("of %1").arg(qt(inspection.construction().conditionOf)) + "</small>";
}

class Details : public QTabWidget {
public:
    explicit Details(Workspace& workspace) : workspace_(workspace), jumps_(new JumpsPage(workspace)) {
        setObjectName("inspector details");
        setDocumentMode(true);
        for (QLabel* label : std::initializer_list<QLabel*>{definition_, polynomials_, numbers_}) {
            label->setAlignment(Qt::AlignTop);
            label->setMargin(4);
        }
        numbers_->setTextFormat(Qt::RichText);
        numbers_->setTextInteractionFlags(Qt::TextSelectableByMouse);
        addTab(makeScroller(definition_), tr("Definition"));
        addTab(makePolynomialsTab(), tr("Formulas"));
        addTab(jumps_, tr("Jumps"));
        addTab(makeScroller(numbers_), tr("Numbers"));
        setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
        setMinimumHeight(170);

        due_.setSingleShot(true);
        connect(&due_, &QTimer::timeout, this, &Details::refresh);
        connect(&workspace, &Workspace::inspectionChanged, this, [this] {
            if (!due_.isActive())
                due_.start(100);
        });
        connect(&workspace, &Workspace::focusChanged, this, &Details::refresh);
        connect(this, &QTabWidget::currentChanged, this,
                [this](int index) { workspace_.setFocus(&Focus::page, static_cast<InspectorPage>(index)); });
    }

private:
    int function() const { return std::min(workspace_.focus().function, workspace_.inspection()->functionCount() - 1); }

    QWidget* makePolynomialsTab() {
        auto* tab = new QWidget;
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
        column->addWidget(makeScroller(polynomials_));
        column->addLayout(
            makeRow({nullptr, copyButton(tr("Copy as text"), false), copyButton(tr("Copy as LaTeX"), true)}));
        return tab;
    }

    void refresh() {
        const Inspection* inspection = workspace_.inspection().get();
        const InspectorPage page = workspace_.focus().page;
        setCurrentIndex(static_cast<int>(page));
        if (page == InspectorPage::Definition)
            definition_->setMarkup(inspection != nullptr ? definitionMarkup(*inspection, function()) : QString());
        else if (page == InspectorPage::Formulas)
            polynomials_->setMarkup(inspection != nullptr ? polynomialsMarkup(*inspection, function()) : QString());
        else if (page == InspectorPage::Jumps)
            jumps_->present(inspection, inspection != nullptr ? function() : 0);
        else
            numbers_->setText(inspection != nullptr ? numbersText(*inspection, function()) : QString());
    }

    Workspace& workspace_;
    JumpsPage* jumps_;
    MathLabel* definition_ = new MathLabel({}, "", "definition");
    MathLabel* polynomials_ = new MathLabel({}, "", "polynomials");
    QLabel* numbers_ = makeLabel({}, "", "numbers");
    QTimer due_;
};

} // namespace

QWidget* makeInspectorDetails(Workspace& workspace) {
    return new Details(workspace);
}

} // namespace ifelab
