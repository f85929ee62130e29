#pragma once

#include "core/analysis/profile.h"
#include "ui/studies/study_panel.h"

class QComboBox;

namespace ifelab {

/// The study that plots the solution or its flux along a line. While it is visible, it runs again for each new result.
class ProfilePanel : public StudyPanel {
    Q_OBJECT
public:
    explicit ProfilePanel(Workspace& workspace);

    /// One for each method in view.
    const std::vector<std::vector<ProfilePoint>>& results() const { return results_; }

protected:
    Worker::Job job() override;
    void showEvent(QShowEvent* event) override;

private:
    void runIfShown();

    QComboBox* quantity_;
    std::vector<std::vector<ProfilePoint>> results_;
};

} // namespace ifelab
