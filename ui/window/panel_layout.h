#pragma once

#include "ui/document/after_gesture.h"

#include <QWidget>

class QAbstractButton;
class QSplitter;

namespace ifelab {

/// Shares the window's space among its parts. It alone decides which side panels are open and where a study stands, and
/// it gives the picture priority.
class PanelLayout : public QWidget {
    Q_OBJECT
public:
    struct Parts {
        QWidget* lesson;
        QWidget* scene;
        std::vector<QWidget*> above; ///< tool bars, which are hidden during a presentation
        QWidget* stage;
        QWidget* study;
        std::vector<QWidget*> messages; ///< and other bars that a presentation keeps
        QWidget* below;
        QWidget* inspector;
    };
    enum Panel { ScenePanel, Inspector };
    /// When a side panel is to be open. In order: never; if a study would still fit beside the picture; if the picture
    /// stays large enough; always.
    enum class Opening { Folded, IfSpare, IfRoom, Open };

    PanelLayout(const Document& document, Parts parts);

    void setOpening(Panel panel, Opening opening);
    void toggle(Panel panel) { setOpening(panel, isOpen(panel) ? Opening::Folded : Opening::Open); }
    bool isOpen(Panel panel) const { return !(panel == ScenePanel ? parts_.scene : parts_.inspector)->isHidden(); }
    void setComparing(bool comparing);
    void setStudying(bool studying);
    void setInspectorFilling(bool filling);
    /// Lays the parts out again, as soon as no gesture is under way.
    void rearrange() { due_.request(); }
    bool isBusy() const { return due_.isWaiting(); }

signals:
    void arranged();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void arrange();
    void arrangeStudy(int room, int stageNeed, int studyNeed);

    Parts parts_;
    QWidget* middle_;
    QSplitter* columns_;
    QSplitter* pair_; ///< the stage and the study
    std::array<QAbstractButton*, 2> rails_{};
    std::array<Opening, 2> openings_{Opening::IfRoom, Opening::IfSpare};
    std::array<int, 2> draggedWidths_{};
    bool comparing_ = false;
    bool studying_ = false;
    bool filling_ = false;
    AfterGesture due_;
};

} // namespace ifelab
