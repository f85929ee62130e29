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

/// In LaTeX. Pieces are marked by the sign of their side where that tells them apart, and otherwise by their number.
QString symbolOf(const Inspection& inspection, int function, int piece) {
    const Side side = inspection.sideOf(piece);
    const bool hasSign = !isRegion(side) && inspection.nameOf(piece) == nameOf(side);
    return QString("v_{%1}^{%2}")
        .arg(function + 1)
        .arg(!hasSign        ? QString("(%1)").arg(piece + 1)
             : side == Minus ? "-"
                             : "+");
}

QString polynomialsText(const Inspection& inspection, int function, bool latex) {
    QStringList lines;
    for (const int piece : inspection.pieces()) {
        lines << (latex ? symbolOf(inspection, function, piece) + " &= " : qt(inspection.nameOf(piece)) + ":  ") +
                     qt(inspection.polynomial(function, piece, latex));
        if (inspection.isFree() || piece == inspection.pieces().back())
            lines << (latex ? "&" : "") + qt(inspection.variables(latex, 10, piece));
    }
    return latex ? "\\begin{aligned}\n" + lines.join(" \\\\\n") + "\n\\end{aligned}" : lines.join("\n\n");
}

QString polynomialsMarkup(const Inspection& inspection, int function) {
    QStringList lines;
    for (const int piece : inspection.pieces()) {
        const QString polynomial = qt(inspection.polynomial(function, piece, true, 4));
        lines << (inspection.isFree() ? plainInMarkup(qt(inspection.nameOf(piece))) + ":  " : QString()) +
                     math(symbolOf(inspection, function, piece) + " = " + polynomial);
        if (inspection.isFree() ? polynomial != "0" : piece == inspection.pieces().back())
            lines << math(qt(inspection.variables(true, 4, piece)));
    }
    return lines.join("\n\n");
}

QString definitionMarkup(const Inspection& inspection, int function) {
    const bool isPlain = !inspection.isCut() && inspection.hasStandard();
    QString text =
        inspection.isAdded(function)
            ? QObject::tr("This function is added to the method's own, and lives on one piece. It %1.")
                  .arg(qt(inspection.purposeOf(function)))
        : inspection.isFree() ? QObject::tr("One extension cannot serve this cell, so each of its pieces has a "
                                            "polynomial of its own. The form joins the pieces along their borders.")
        : isPlain ? QObject::tr("The interface does not cut this cell, so its functions are the standard ones.")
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
        rows += "<tr><td>" + label.toHtmlEscaped() + "</td><td align=right style='white-space:nowrap'>" +
                prettyNumber(value, digits) + "</td></tr>";
    };
    for (const int piece : inspection.pieces())
        add((solid ? QObject::tr("Volume, %1") : QObject::tr("Area, %1")).arg(qt(inspection.nameOf(piece))),
            inspection.measure(piece), 6);
    if (inspection.isCut()) {
        const Rule interface = inspection.borders();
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
                makeButton(text, tr("Put the polynomials on the clipboard"), latex ? "copy latex" : "copy text");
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
