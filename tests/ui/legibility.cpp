#include "tests/ui/legibility.h"

#include <QtWidgets>

namespace ifelab::test {
namespace {

struct PaintedText {
    QString text;
    QRectF ink;
};

class TextNotes : public QPaintEngine, public QPaintDevice {
public:
    explicit TextNotes(const QWidget& widget) : QPaintEngine(AllFeatures), widget_(widget) {}
    const std::vector<PaintedText>& texts() const { return texts_; }

    bool begin(QPaintDevice* /*device*/) override { return true; }
    bool end() override { return true; }
    void updateState(const QPaintEngineState& /*state*/) override {}
    void drawPixmap(const QRectF& /*to*/, const QPixmap& /*pixmap*/, const QRectF& /*from*/) override {}
    void drawImage(const QRectF& /*to*/, const QImage& /*image*/, const QRectF& /*from*/,
                   Qt::ImageConversionFlags /*flags*/) override {}
    void drawPath(const QPainterPath& /*path*/) override {}
    void drawPolygon(const QPointF* /*points*/, int /*count*/, PolygonDrawMode /*mode*/) override {}
    void drawTextItem(const QPointF& at, const QTextItem& item) override {
        if (!item.text().trimmed().isEmpty())
            texts_.push_back(
                {item.text(), painter()->combinedTransform().mapRect(
                                  QFontMetricsF(item.font()).tightBoundingRect(item.text()).translated(at))});
    }
    Type type() const override { return User; }
    QPaintEngine* paintEngine() const override { return const_cast<TextNotes*>(this); }

protected:
    int metric(PaintDeviceMetric which) const override {
        switch (which) {
        case PdmWidth:
            return widget_.width();
        case PdmHeight:
            return widget_.height();
        case PdmDevicePixelRatio:
            return 1;
        case PdmDevicePixelRatioScaled:
            return static_cast<int>(devicePixelRatioFScale());
        case PdmDepth:
            return 32;
        default:
            return widget_.logicalDpiX();
        }
    }

private:
    const QWidget& widget_;
    std::vector<PaintedText> texts_;
};

/// What is in a scrolled page can be scrolled to, up and down.
QRectF roomFor(const QWidget& widget) {
    QRect room = widget.rect();
    for (const QWidget* outer = widget.parentWidget(); outer != nullptr; outer = outer->parentWidget()) {
        const QRect frame(-widget.mapTo(outer, QPoint()), outer->size());
        if (qobject_cast<const QAbstractScrollArea*>(outer->parentWidget()) != nullptr)
            return room & QRect(frame.left(), room.top(), frame.width(), room.height());
        room &= frame;
    }
    return room;
}

/// Where the style would clip a control's text before its edge does.
bool overflows(const QWidget& widget) {
    if (const auto* combo = qobject_cast<const QComboBox*>(&widget))
        return combo->fontMetrics().horizontalAdvance(combo->currentText()) > combo->width() - 24;
    if (const auto* tabs = qobject_cast<const QTabBar*>(&widget))
        return tabs->tabRect(tabs->count() - 1).right() > tabs->width();
    return false;
}

} // namespace

QStringList illegibleTexts(QWidget& window) {
    QStringList faults;
    for (QWidget* widget : window.findChildren<QWidget*>()) {
        if (!widget->isVisible() || widget->inherits("QOpenGLWidget"))
            continue;
        const QString name = widget->metaObject()->className() + (" " + widget->objectName() + ": ");
        if (overflows(*widget))
            faults << name + widget->property("currentText").toString();
        TextNotes notes(*widget);
        widget->render(&notes, {}, {}, {});
        for (const PaintedText& painted : notes.texts())
            if ((painted.text.contains("…") && !widget->property("text").toString().contains("…")) ||
                !roomFor(*widget).adjusted(-2, -2, 2, 2).contains(painted.ink))
                faults << name + painted.text;
    }
    return faults;
}

} // namespace ifelab::test
