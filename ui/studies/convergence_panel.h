#pragma once

#include "core/analysis/convergence.h"
#include "core/analysis/published.h"
#include "ui/studies/study_panel.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;

namespace ifelab {

/// The study of how the errors fall as the mesh or the steps get finer, for any set of methods and degrees.
class ConvergencePanel : public StudyPanel {
    Q_OBJECT
public:
    explicit ConvergencePanel(Workspace& workspace);
    ~ConvergencePanel() override { worker().finish(); }

    /// Sets the controls as a lesson's step has them, and runs the study.
    void follow(const LessonStep& step);
    /// Writes the controls' values into a lesson's step.
    void describe(LessonStep& step) const;
    const std::vector<Convergence>& results() const { return results_; }

protected:
    Worker::Job job() override;

private:
    QMenu* makeMethodsMenu();
    std::vector<MethodChoice> chosenMethods() const;
    Refining refining() const;
    /// In ascending order.
    std::vector<int> sizes() const;
    void showScene();
    /// These run on the worker's thread.
    void solveTrial(const Worker::Link& link, std::size_t study, const Scene& scene,
                    const ReferenceSolution& reference);
    void addTrial(const Worker::Link& link, std::size_t study, const Trial& trial);
    void addSeries(PlotData& plot, int study, const QString& name) const;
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
    QComboBox* refining_;
    QCheckBox* adaptive_;
    QLabel* sizesLabel_;
    std::vector<Scene> scenes_; ///< one for each study; those with a tolerance are adaptive
    bool isInTimeAlone_ = false;
    std::vector<Convergence> results_;
    std::vector<std::vector<PublishedValue>> published_;
    QString referenceLabel_;
    QStringList remarks_;
};

} // namespace ifelab
