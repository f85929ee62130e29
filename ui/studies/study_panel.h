#pragma once

#include "core/files/table.h"
#include "ui/document/workspace.h"
#include "ui/views/plot.h"

class QLabel;
class QMenu;
class QProgressBar;
class QPushButton;
class QStackedWidget;
class QTableWidget;
class QToolButton;

namespace ifelab {

/// What the studies share: a row of controls, work in the background, a plot or a table of the results, and export.
class StudyPanel : public QWidget {
    Q_OBJECT
public:
    bool isBusy() const { return worker_.isBusy(); }
    const Plot& plot() const { return *plot_; }
    /// Starts the study, in place of any that is running.
    void run();
    bool isCurrent() const { return studied_ == workspace_.scene(); }
    void showControls(bool shown) { bar_->setVisible(shown); }

protected:
    /// A study without a run button runs by itself.
    StudyPanel(Workspace& workspace, const QString& name, bool hasRunButton);

    /// Makes the study's job from its controls. Throws Error if they hold bad input.
    virtual Worker::Job job() = 0;
    void addControls(std::initializer_list<QWidget*> widgets);
    QMenu& exportMenu() { return *exportMenu_; }
    void present(PlotData plot, Table table);
    void setNote(const QString& text, const char* role = "note");
    Workspace& workspace() const { return workspace_; }
    Worker& worker() { return worker_; }

private:
    void showTable();
    void showNote();
    void showFailure(const Error& error);
    void exportPlot();
    void exportTable();

    Workspace& workspace_;
    QString name_;
    bool hasRunButton_;
    QWidget* bar_;
    QPushButton* run_;
    QToolButton* asTable_;
    QMenu* exportMenu_;
    QProgressBar* progress_;
    QLabel* noteLabel_;
    QStackedWidget* stack_;
    Plot* plot_;
    QTableWidget* grid_;
    Table table_;
    std::optional<Scene> studied_;
    std::pair<QString, const char*> note_{{}, "note"};
    Worker worker_{100};
};

} // namespace ifelab
