#pragma once

#include "tests/support/scenes.h"
#include "ui/views/field_view.h"
#include "ui/window/main_window.h"

#include <QDialog>

namespace ifelab::test {

/// A real window, and the things that a person does to it with the mouse and the keys.
/// Each action returns once the window has caught up, unless it says otherwise.
class User {
public:
    explicit User(const Scene& scene = sceneOf("drawn"));

    MainWindow& window() { return window_; }
    Workspace& workspace() { return window_.workspace(); }
    const Scene& scene() { return workspace().scene(); }
    const Result& result() { return *workspace().primary().result(); }
    double area() { return measuresOf(result().model.geometry()).sides[Minus]; }
    FieldView& view() { return find<FieldView>("main view"); }

    /// Of several with this name, one that shows.
    template <class Type = QWidget>
    Type& find(const QString& name = {}) {
        const QList<Type*> all = window_.findChildren<Type*>(name);
        if (all.empty())
            qFatal("The window has no '%s'", qPrintable(name));
        const auto shown = std::find_if(all.begin(), all.end(),
                                        [](const QObject* part) { return part->property("visible").toBool(); });
        return *(shown == all.end() ? all.front() : *shown);
    }
    QString text(const QString& name) {
        return find(name).isVisible() ? find(name).property("text").toString() : QString();
    }

    void wait();
    void click(const QString& name);
    /// Through its tool button if it has one, and otherwise as from its menu.
    void command(const QString& name);
    /// Picks the item of a list that has this key, or starts with this text.
    void choose(const QString& name, const QString& item);
    /// Replaces a field's text key by key. It does not wait, and does not end the edit.
    void keyIn(const QString& name, const QString& text, int millisecondsAKey = 40);
    /// The same, and after a pause Enter.
    void type(const QString& name, const QString& text);
    void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {});

    QPointF pixel(double x, double y, double z = 0) { return view().projection()(Point(x, y, z)); }
    void clickAt(const QPointF& pixel, bool twice = false);
    /// Presses at the first point, and moves through the others. These do not wait.
    static void hold(QWidget& widget, const std::vector<QPointF>& path);
    static void release(QWidget& widget, const QPointF& pixel);
    void drag(const std::vector<QPointF>& path, QWidget* widget = nullptr);
    void hover(const QPointF& pixel);

    /// What the main view shows at a point, overlay and all.
    QColor colourAt(double x, double y, double z = 0);

    /// Queues a reply to the next dialog that opens.
    void expectDialog(std::function<void(QDialog&)> reply);
    void expectSaveDialog(const QString& path);
    /// Presses a standard button, and keeps the message for `lastMessage`.
    void expectMessage(int button);
    const QString& lastMessage() const { return lastMessage_; }
    bool hasUnusedReplies() const { return !replies_.empty(); }

private:
    /// Unfolds what hides it.
    void reveal(const QWidget& widget);
    MainWindow window_;
    std::deque<std::function<void(QDialog&)>> replies_;
    QTimer dialogWatch_;
    QString lastMessage_;
};

/// The largest difference in any channel.
int distance(const QColor& a, const QColor& b);
/// The share of an image's pixels that are near a colour.
double shareOf(const QImage& image, const QColor& colour, int tolerance = 12);

} // namespace ifelab::test
