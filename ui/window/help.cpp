#include "ui/window/help.h"

#include "core/base/text.h"
#include "core/formula/functions.h"
#include "core/methods/table.h"
#include "ui/math/math_label.h"
#include "ui/panels/method_editor.h"
#include "ui/style/widgets.h"

#include <QDialog>
#include <QMessageBox>
#include <QTabWidget>
#include <QTextBrowser>

namespace ifelab {
namespace {

QString escaped(const std::string& text) {
    return qt(text).toHtmlEscaped();
}

QString row(const QString& left, const QString& right) {
    return "<tr><td style='white-space:nowrap'><b>" + left + "</b></td><td>" + right + "</td></tr>";
}

QString table(const QString& rows) {
    return "<table cellpadding=3>" + rows + "</table>";
}

QString formulasPage() {
    std::vector<std::string> names;
    for (const Function& function : functions())
        if (function.name == lowerCase(function.name) && !function.name.starts_with("logical"))
            names.push_back(function.name);
    return QObject::tr("<p>The problem is −div(β ∇u) = f on each side of the interface, with u = g on the walls. "
                       "<b>More terms</b> adds a reaction, a contact resistance, regions, holes, other walls and time. "
                       "<b>Minus</b> is where the level set φ is negative, and the "
                       "normal points from minus to plus. A jump is minus less plus.</p>") +
           table(
               row("x, y, z", QObject::tr("the position; z in 3D only")) +
               row("t", QObject::tr("the time, in a problem that has one")) +
               row("r, theta", QObject::tr("the distance from the origin, and atan2(y, x)")) +
               row("phi", QObject::tr("the level set, typed or drawn")) +
               row("psi", QObject::tr("a stand-in for phi that is smooth on each side, for exact solutions")) +
               row("beta_minus, beta_plus", QObject::tr("the coefficients")) +
               row("nx, ny, nz", QObject::tr("the normal, in the jumps only")) +
               row("pi, e", QObject::tr("the constants")) +
               row(QObject::tr("any other name"), QObject::tr("offers to become a parameter, with a slider")) +
               row("+ - * / ^", QObject::tr("arithmetic; -x^2 is -(x^2)")) +
               row("&lt; &lt;= == != &amp;&amp; ||", QObject::tr("comparisons, for choices such as x &lt; 0 ? a : b")) +
               row(QObject::tr("functions"), escaped(joined(names)) + QObject::tr(". log and ln are both natural."))) +
           QObject::tr("<p>Type as you would write: 2x, 3(x + 1), x**2, x², |x|, π, θ. A level set may be an equation: "
                       "x² + y² = 0.25. Decimals take a point. Formulas may be pasted from LaTeX, Python, MATLAB or "
                       "Mathematica.</p>");
}

QString controlsPage(const QWidget& window) {
    QString tools;
    QString keys;
    for (const QAction* action : window.findChildren<QAction*>()) {
        const QString key = action->shortcut().toString(QKeySequence::NativeText).toHtmlEscaped();
        if (!action->whatsThis().isEmpty())
            tools += row(action->text() + " (" + key + ")", action->whatsThis());
        else if (!key.isEmpty())
            keys += row(key, action->text().remove('&').toHtmlEscaped());
    }
    return QObject::tr("<h3>Tools</h3>") + table(tools) + QObject::tr("<h3>In any view</h3>") +
           table(row(QObject::tr("Wheel, + and −"), QObject::tr("zoom")) +
                 row(QObject::tr("Drag"),
                     QObject::tr("move a flat view, or turn a surface; with the right button, always move")) +
                 row(QObject::tr("Arrows"),
                     QObject::tr("nudge the chosen point or curve, by a cell while Snap is on; or else the view")) +
                 row(QObject::tr("Click a wall"), QObject::tr("choose its condition")) +
                 row(QObject::tr("Delete"), QObject::tr("delete the chosen point or curve")) +
                 row(QObject::tr("Shift"), QObject::tr("while scaling, stretch each axis by itself")) +
                 row(QObject::tr("Drop a file"),
                     QObject::tr("open a scene or a lesson, or trace a PNG, JPEG or SVG picture"))) +
           QObject::tr("<h3>Shortcuts</h3>") + table(keys);
}

QWidget* makeMethodsPage() {
    auto* page = new QWidget;
    QVBoxLayout* column = makeColumn(page, 12, 6);
    for (const Method& method : methods()) {
        QString card = cardOf(method) + "\n\n" + QObject::tr("In files: %1").arg(qt(method.name));
        for (const Option& option : method.options)
            card += "\n" + literal(qt(option.label + " (" + option.name + "): " + option.help));
        auto* label = new MathLabel(card, "card");
        label->setMargin(8);
        column->addWidget(makeLabel(qt(method.title), "heading"));
        column->addWidget(label);
    }
    return makeScroller(page);
}

} // namespace

void showHelp(QWidget* window) {
    auto* dialog = new QDialog(window);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(QObject::tr("ifelab help"));
    dialog->setObjectName("help window");
    auto* tabs = new QTabWidget;
    for (const auto& [title, html] :
         {std::pair{QObject::tr("Formulas"), formulasPage()}, {QObject::tr("Mouse and keys"), controlsPage(*window)}}) {
        auto* page = new QTextBrowser;
        page->document()->setDocumentMargin(12);
        page->setHtml(html);
        tabs->addTab(page, title);
    }
    tabs->addTab(makeMethodsPage(), QObject::tr("Methods"));
    makeColumn(dialog, 6)->addWidget(tabs);
    dialog->resize(720, 560);
    dialog->show();
}

void showAbout(QWidget* window) {
    QMessageBox::about(window, QObject::tr("About ifelab"),
                       QObject::tr("<b>ifelab %1</b><p>A laboratory for immersed finite element methods.</p><p>Built "
                                   "on Qt, VTK, Eigen, SuiteSparse, "
                                   "muParser, oneTBB, Qhull, Spectra, toml++ and utfcpp. Colour maps by van der Walt "
                                   "and Smith, and by Cynthia Brewer.</p>")
                           .arg(version()));
}

} // namespace ifelab
