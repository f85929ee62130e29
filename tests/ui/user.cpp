#include "tests/ui/user.h"

#include <QtWidgets>

namespace ifelab::test {
namespace {

void send(QWidget& widget, QEvent::Type type, const QPointF& pixel, Qt::MouseButton button, Qt::MouseButtons held) {
    QMouseEvent event(type, pixel, widget.mapToGlobal(pixel.toPoint()), button, held, Qt::NoModifier);
    QSpontaneKeyEvent::setSpontaneous(&event); // as from the mouse, so that Qt knows which buttons are down
    qApp->notify(&widget, &event);
    QApplication::processEvents();
}

} // namespace

User::User(const Scene& scene) : window_(scene) {
    window_.show();
    window_.activateWindow();
    QVERIFY(QTest::qWaitForWindowActive(&window_));
    QObject::connect(&dialogWatch_, &QTimer::timeout, [this] {
        auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
        if (dialog == nullptr || qobject_cast<QProgressDialog*>(dialog) != nullptr || dialog->objectName() == "gallery")
            return;
        if (replies_.empty()) {
            QTest::qFail(
                qPrintable("An unexpected dialog: " + dialog->windowTitle() + dialog->property("text").toString()),
                __FILE__, __LINE__);
            return dialog->reject();
        }
        const std::function<void(QDialog&)> reply = replies_.front();
        replies_.pop_front();
        reply(*dialog);
    });
    dialogWatch_.start(20);
    wait();
}

void User::wait() {
    constexpr int patience = 600'000;
    int quiet = 0;
    QVERIFY(QTest::qWaitFor([&] { return (quiet = window_.isBusy() ? 0 : quiet + 1) > 2; }, patience));
    if (!window_.isActiveWindow() && QApplication::activeModalWidget() == nullptr &&
        window_.isVisible()) { // no window manager does it
        window_.activateWindow();
        QVERIFY(QTest::qWaitForWindowActive(&window_));
    }
}

void User::reveal(const QWidget& widget) {
    for (const QWidget* part = &widget; part != nullptr; part = part->parentWidget()) {
        auto* fold = part->isHidden() && part->parentWidget() != nullptr
                         ? part->parentWidget()->findChild<QToolButton*>("more options", Qt::FindDirectChildrenOnly)
                         : nullptr;
        if (fold != nullptr)
            fold->click();
        if (part->isHidden() && part->objectName() == "scene panel")
            click("scene rail");
    }
}

void User::click(const QString& name) {
    QWidget& widget = find(name);
    const bool isBox = qobject_cast<QCheckBox*>(&widget) != nullptr;
    QVERIFY2(widget.isEnabled() && (isBox || widget.isVisible()), qPrintable(name));
    QTest::mouseClick(&widget, Qt::LeftButton, {}, isBox ? QPoint(8, widget.height() / 2) : QPoint());
    wait();
}

void User::command(const QString& name) {
    auto& action = find<QAction>(name);
    QVERIFY2(action.isEnabled(), qPrintable(name));
    const QList<QToolButton*> buttons = window_.findChildren<QToolButton*>();
    const auto button = std::find_if(buttons.begin(), buttons.end(), [&](const QToolButton* each) {
        return each->defaultAction() == &action && each->isVisible();
    });
    if (button != buttons.end())
        QTest::mouseClick(*button, Qt::LeftButton);
    else
        action.trigger();
    wait();
}

void User::choose(const QString& name, const QString& item) {
    auto& combo = find<QComboBox>(name);
    int row = std::max(combo.findData(item), combo.findText(item));
    row = row < 0 ? combo.findText(item, Qt::MatchStartsWith) : row;
    reveal(combo);
    QVERIFY2(row >= 0 && combo.isVisible(), qPrintable(name + " has no " + item));
    combo.showPopup();
    for (int k = 0; k < combo.count() && combo.view()->currentIndex().row() != row; ++k)
        QTest::keyClick(combo.view(), combo.view()->currentIndex().row() < row ? Qt::Key_Down : Qt::Key_Up);
    QTest::keyClick(combo.view(), Qt::Key_Return);
    wait();
}

void User::keyIn(const QString& name, const QString& text, int millisecondsAKey) {
    QWidget& field = find(name);
    reveal(field);
    QVERIFY2(field.isVisible(), qPrintable(name));
    field.setFocus();
    QTest::keyClick(&field, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(&field, text, {}, millisecondsAKey);
}

void User::type(const QString& name, const QString& text) {
    keyIn(name, text);
    wait();
    press(Qt::Key_Return);
}

void User::press(Qt::Key key, Qt::KeyboardModifiers modifiers) {
    QTest::keyClick(QApplication::focusWidget() != nullptr ? QApplication::focusWidget() : &window_, key, modifiers);
    wait();
}

void User::hold(QWidget& widget, const std::vector<QPointF>& path) {
    widget.setFocus();
    send(widget, QEvent::MouseButtonPress, path.front(), Qt::LeftButton, Qt::LeftButton);
    for (std::size_t k = 1; k < path.size(); ++k) {
        QTest::qWait(15);
        send(widget, QEvent::MouseMove, path[k], Qt::NoButton, Qt::LeftButton);
    }
}

void User::release(QWidget& widget, const QPointF& pixel) {
    send(widget, QEvent::MouseButtonRelease, pixel, Qt::LeftButton, Qt::NoButton);
}

void User::drag(const std::vector<QPointF>& path, QWidget* widget) {
    hold(widget != nullptr ? *widget : view(), path);
    release(widget != nullptr ? *widget : view(), path.back());
    wait();
}

void User::clickAt(const QPointF& pixel, bool twice) {
    drag({pixel});
    if (!twice)
        return;
    send(view(), QEvent::MouseButtonDblClick, pixel, Qt::LeftButton, Qt::LeftButton);
    release(view(), pixel);
    wait();
}

void User::hover(const QPointF& pixel) {
    send(view(), QEvent::MouseMove, pixel, Qt::NoButton, Qt::NoButton);
}

/// From the X server's own pixels, so that a view which fails to reach the screen fails the test.
QColor User::colourAt(double x, double y, double z) {
    window_.repaint();
    const QImage screen = window_.screen()->grabWindow(window_.winId()).toImage();
    return screen.pixelColor(
        ((pixel(x, y, z) + view().mapTo(&window_, QPoint())) * window_.devicePixelRatioF() - QPointF(0.5, 0.5))
            .toPoint());
}

void User::expectDialog(std::function<void(QDialog&)> reply) {
    replies_.push_back(std::move(reply));
}

void User::expectSaveDialog(const QString& path) {
    expectDialog([path](QDialog& dialog) {
        dialog.findChild<QLineEdit*>("fileNameEdit")->setText(path);
        dialog.accept();
    });
}

void User::expectMessage(int button) {
    expectDialog([this, button](QDialog& dialog) {
        auto& box = dynamic_cast<QMessageBox&>(dialog);
        lastMessage_ = box.text();
        QTest::mouseClick(box.button(static_cast<QMessageBox::StandardButton>(button)), Qt::LeftButton);
    });
}

int distance(const QColor& a, const QColor& b) {
    return std::max({std::abs(a.red() - b.red()), std::abs(a.green() - b.green()), std::abs(a.blue() - b.blue())});
}

double shareOf(const QImage& image, const QColor& colour, int tolerance) {
    constexpr int step = 3;
    double near = 0;
    for (int y = 0; y < image.height(); y += step)
        for (int x = 0; x < image.width(); x += step)
            near += distance(image.pixelColor(x, y), colour) <= tolerance ? 1 : 0;
    return near * step * step / image.width() / image.height();
}

} // namespace ifelab::test
