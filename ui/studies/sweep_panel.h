#pragma once

#include "core/analysis/sweep.h"
#include "ui/studies/study_panel.h"

class QCheckBox;
class QComboBox;
class QLineEdit;
class QSpinBox;

namespace ifelab {

/// The study that plots the error, a condition number or an outflow against any one value of the scene.
class SweepPanel : public StudyPanel {
    Q_OBJECT
public:
    explicit SweepPanel(Workspace& workspace);

    /// Sets the controls as a lesson's step has them, and runs the study.
    void follow(const LessonStep& step);
    /// Writes the controls' values into a lesson's step.
    void describe(LessonStep& step) const;
    const std::vector<SweepPoint>& results() const { return results_; }

signals:
    void framesRequested(const std::vector<ifelab::Scene>& scenes);

protected:
    Worker::Job job() override;
    void showEvent(QShowEvent* event) override;

private:
    void listAxes();
    void showRange();
    QString wordsFor(const SweepAxis& axis) const;
    SweepAxis chosenAxis() const;
    void showResults(const SweepAxis& axis, SweepQuantity quantity);

    std::vector<SweepAxis> axes_;
    QComboBox* quantity_;
    QComboBox* axis_;
    QLineEdit* from_;
    QLineEdit* to_;
    QSpinBox* count_;
    QCheckBox* logarithmic_;
    std::vector<SweepPoint> results_;
};

} // namespace ifelab
