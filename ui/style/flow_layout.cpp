#include "ui/style/flow_layout.h"

namespace ifelab {

void FlowLayout::setGeometry(const QRect& area) {
    QLayout::setGeometry(area);
    flow(area, true);
}

int FlowLayout::flow(const QRect& area, bool place) const {
    constexpr int gap = 4;
    int height = 0;
    for (const QLayoutItem* item : items_)
        height = std::max(height, item->sizeHint().height());
    QPoint next(0, 0);
    for (QLayoutItem* item : items_) {
        if (item->isEmpty())
            continue;
        const int width = std::min(item->sizeHint().width(), area.width());
        if (next.x() + width > area.width())
            next = {0, next.y() + height + gap / 2};
        if (place)
            item->setGeometry({area.topLeft() + next, QSize(width, height)});
        next.rx() += width + gap;
    }
    return next.y() + height;
}

} // namespace ifelab
