#pragma once

#include <QLayout>

namespace ifelab {

/// A horizontal layout that wraps into further rows when it is too narrow.
class FlowLayout : public QLayout {
public:
    explicit FlowLayout(QWidget* parent = nullptr) : QLayout(parent) { setContentsMargins(0, 0, 0, 0); }
    ~FlowLayout() override { qDeleteAll(items_); }

    void addItem(QLayoutItem* item) override { items_.append(item); }
    int count() const override { return static_cast<int>(items_.size()); }
    QLayoutItem* itemAt(int index) const override { return items_.value(index); }
    QLayoutItem* takeAt(int index) override { return index < count() ? items_.takeAt(index) : nullptr; }
    Qt::Orientations expandingDirections() const override { return {}; }
    bool hasHeightForWidth() const override { return true; }
    int heightForWidth(int width) const override { return flow({0, 0, width, 0}, false); }
    QSize sizeHint() const override { return {100, flow({0, 0, QWIDGETSIZE_MAX, 0}, false)}; }
    QSize minimumSize() const override { return sizeHint(); }
    void setGeometry(const QRect& area) override;

private:
    /// Returns the height.
    int flow(const QRect& area, bool place) const;

    QList<QLayoutItem*> items_;
};

} // namespace ifelab
