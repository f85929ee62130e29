#include "ui/studies/study_panel.h"

#include "core/files/files.h"
#include "ui/style/dialogs.h"
#include "ui/style/flow_layout.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QHeaderView>
#include <QProgressBar>
#include <QPushButton>
#include <QStackedWidget>
#include <QTableWidget>

namespace ifelab {

StudyPanel::StudyPanel(Workspace& workspace, const QString& name, bool hasRunButton)
    : workspace_(workspace), name_(name), hasRunButton_(hasRunButton), bar_(new QWidget),
      run_(new QPushButton(tr("Run"))),
      asTable_(makeButton(tr("Table"), tr("Show the numbers in place of the plot"), name + " table")),
      exportMenu_(new QMenu(this)), progress_(new QProgressBar), noteLabel_(makeLabel({}, "note", name + " note")),
      stack_(new QStackedWidget), plot_(new Plot), grid_(new QTableWidget) {
    setObjectName(name);
    run_->setObjectName(name + " run");
    run_->setMinimumWidth(50);
    asTable_->setCheckable(true);
    exportMenu_->addAction(
        addCommand(this, tr("Plot as SVG, PDF or PNG…"), name + " export plot", [this] { exportPlot(); }));
    exportMenu_->addAction(
        addCommand(this, tr("Table as CSV or LaTeX…"), name + " export table", [this] { exportTable(); }));
    progress_->setFixedHeight(4);
    progress_->setTextVisible(false);
    grid_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    grid_->setFrameShape(QFrame::NoFrame);
    grid_->verticalHeader()->hide();
    stack_->addWidget(plot_);
    stack_->addWidget(grid_);
    stack_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    stack_->setMinimumHeight(90);
    QVBoxLayout* column = makeColumn(this, 4, 2);
    column->addWidget(bar_);
    column->addWidget(progress_);
    column->addWidget(stack_, 1);
    column->addWidget(noteLabel_);

    progress_->hide();

    connect(run_, &QPushButton::clicked, this, [this] { isBusy() ? worker_.stop() : run(); });
    connect(asTable_, &QToolButton::toggled, this, &StudyPanel::showTable);
    connect(&worker_, &Worker::busyChanged, this, [this, hasRunButton] {
        run_->setText(isBusy() ? tr("Stop") : tr("Run"));
        progress_->setValue(0);
        progress_->setVisible(isBusy() && hasRunButton);
    });
    connect(&worker_, &Worker::progressed, this,
            [this](const QString&, double fraction) { progress_->setValue(qRound(100 * fraction)); });
    connect(&worker_, &Worker::failed, this, &StudyPanel::showFailure);
    if (hasRunButton)
        connect(&workspace.document(), &Document::sceneChanged, this, &StudyPanel::showNote);
}

void StudyPanel::addControls(std::initializer_list<QWidget*> widgets) {
    auto* row = new FlowLayout(bar_);
    for (QWidget* widget : widgets)
        row->addWidget(widget);
    for (QWidget* widget : std::initializer_list<QWidget*>{
             run_, asTable_,
             makeMenuButton(tr("Export"), tr("Save the plot or the table"), exportMenu_, name_ + " export")})
        row->addWidget(widget);
    run_->setVisible(hasRunButton_);
}

void StudyPanel::run() {
    if (hasRunButton_) { // the others follow the results
        workspace_.document().commitTyping();
        worker_.stop(); // what it would post refers to results that the new job replaces
    }
    studied_ = workspace_.scene();
    setNote({});
    try {
        worker_.start(job());
    } catch (const Error& error) {
        showFailure(error);
    }
}

void StudyPanel::showFailure(const Error& error) {
    setNote(inScreenWords(error.what(), workspace_.scene().method.name), "error");
}

void StudyPanel::setNote(const QString& text, const char* role) {
    note_ = {text, role};
    showNote();
}

void StudyPanel::showNote() {
    const bool stale = hasRunButton_ && !table_.rows.empty() && studied_ != workspace_.scene();
    setRole(noteLabel_, stale ? "warning" : note_.second);
    showText(noteLabel_, stale ? tr("Out of date: the scene has changed since this run.") : note_.first);
}

void StudyPanel::present(PlotData plot, Table table) {
    plot_->setData(std::move(plot));
    table_ = std::move(table);
    if (studied_ && !studied_->title.empty())
        table_.title = studied_->title + (table_.title.empty() ? "" : ": " + table_.title);
    showTable();
}

void StudyPanel::showTable() {
    stack_->setCurrentIndex(asTable_->isChecked() ? 1 : 0);
    if (!asTable_->isChecked())
        return;
    grid_->clear();
    grid_->setColumnCount(countOf(table_.headings));
    grid_->setRowCount(countOf(table_.rows));
    grid_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
    for (int column = 0; column < grid_->columnCount(); ++column) {
        grid_->setHorizontalHeaderItem(column, new QTableWidgetItem(qt(table_.headings[column])));
        for (int row = 0; row < grid_->rowCount(); ++row) {
            const Table::Cell& cell = table_.rows[row][column];
            auto* item = new QTableWidgetItem(qt(cell.text));
            item->setTextAlignment((cell.value ? Qt::AlignRight : Qt::AlignLeft) | Qt::AlignVCenter);
            grid_->setItem(row, column, item);
        }
    }
    grid_->resizeColumnsToContents();
}

void StudyPanel::exportPlot() {
    if (const QString path =
            askSavePath(this, tr("Export the plot"), name_, QStringList{"SVG (*.svg)", "PDF (*.pdf)"} + imageFilters());
        !path.isEmpty())
        attempt(this, tr("The plot was not saved."), [&] { plot_->save(path, qt(table_.title)); });
}

void StudyPanel::exportTable() {
    if (const QString path = askSavePath(this, tr("Export the table"), name_, {"CSV (*.csv)", "LaTeX (*.tex)"});
        !path.isEmpty())
        attempt(this, tr("The table was not saved."), [&] {
            writeAtomically(path.toStdString(),
                            path.endsWith(".tex", Qt::CaseInsensitive) ? table_.latex() : table_.csv());
        });
}

} // namespace ifelab
