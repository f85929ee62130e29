#pragma once

#include "core/analysis/convergence.h"
#include "core/analysis/published.h"
#include "ui/studies/study_panel.h"

class QCheckBox;
class QComboBox;
class QLineEdit;

namespace ifelab {

/// Errors under refinement, for any set of methods and degrees.
class ConvergencePanel : public StudyPanel {
    Q_OBJECT
public:
    explicit ConvergencePanel(Workspace& workspace);

    /// Sets the controls and runs.
    void follow(const LessonStep& step);
    void describe(LessonStep& step) const;
    const std::vector<Convergence>& results() const { return results_; }

protected:
    Worker::Job job() override;

private:
    QMenu* makeMethodsMenu();
    std::vector<MethodChoice> chosenMethods() const;
    void showResults();
    void addPublished(PlotData& plot, Table& table) const;
    void addReferenceSlopes(PlotData& plot) const;
    std::string norm() const;
    double abscissa(const Trial& trial) const;

    std::vector<std::pair<MethodChoice, QCheckBox*>> boxes_;
    std::vector<MethodChoice> fromLesson_; ///< these may have options, which the boxes cannot show
    QLineEdit* sizes_;
    QComboBox* norm_;
    QComboBox* against_;
    std::vector<Scene> scenes_;
    std::vector<Convergence> results_;
    std::vector<std::vector<PublishedValue>> published_;
    QString referenceLabel_;
    QStringList remarks_;
};

} // namespace ifelab
