#pragma once

#include "ui/style/stillness.h"

#include <QWidget>

class QAbstractButton;
class QSplitter;

namespace ifelab {

/// Shares the window's room out among its parts, so that the picture comes first.
class Desk : public QWidget {
    Q_OBJECT
public:
    struct Parts {
        QWidget* lesson;
        QWidget* scene;
        std::vector<QWidget*> above; ///< bars, which a presentation does without
        QWidget* stage;
        QWidget* study;
        std::vector<QWidget*> messages; ///< and other bars that a presentation keeps
        QWidget* below;
        QWidget* inspector;
    };
    enum Panel { ScenePanel, Inspector };
    /// When a side panel is open: never; if a study still fits beside the picture; if the picture is large enough;
    /// always.
    enum class Wish { Folded, IfSpare, IfRoom, Open };

    explicit Desk(Parts parts);

    void setWish(Panel panel, Wish wish);
    void toggle(Panel panel) { setWish(panel, isOpen(panel) ? Wish::Folded : Wish::Open); }
    bool isOpen(Panel panel) const { return !(panel == ScenePanel ? parts_.scene : parts_.inspector)->isHidden(); }
    void setComparing(bool comparing);
    void setStudying(bool studying);
    void setInspectorFilling(bool filling);
    /// As soon as no gesture is under way.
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
    std::array<Wish, 2> wishes_{Wish::IfRoom, Wish::IfSpare};
    std::array<int, 2> draggedWidths_{};
    bool comparing_ = false;
    bool studying_ = false;
    bool filling_ = false;
    WhenStill due_{[this] { arrange(); }};
};

} // namespace ifelab
