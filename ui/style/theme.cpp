#include "ui/style/theme.h"

#include <QApplication>
#include <QFile>
#include <QPainter>
#include <QSvgRenderer>
#include <QToolTip>

namespace ifelab {
namespace {

QPalette paletteOf(const Colours& c) {
    QPalette palette(c.window, c.window);
    for (const QPalette::ColorRole role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, c.ink);
        palette.setColor(QPalette::Disabled, role, withAlpha(c.ink, 0.4));
    }
    palette.setColor(QPalette::Base, c.paper);
    palette.setColor(QPalette::ToolTipBase, c.paper);
    palette.setColor(QPalette::AlternateBase, c.window);
    palette.setColor(QPalette::Button, c.window.lightness() < 128 ? c.window.lighter(130) : c.window);
    palette.setColor(QPalette::PlaceholderText, c.faint);
    palette.setColor(QPalette::Highlight, c.accent);
    palette.setColor(QPalette::Link, c.accent);
    palette.setColor(QPalette::HighlightedText, c.paper);
    return palette;
}

QString styleSheetOf(const Colours& c) {
    const auto css = [](const QColor& colour) { return colour.name(QColor::HexArgb); };
    return QString(R"(
        QToolBar { border: none; spacing: 2px; padding: 1px 4px; }
        QToolButton { border: 1px solid transparent; border-radius: 4px; padding: 3px 5px; }
        QToolBar QToolButton { padding: 3px 1px; }
        QToolButton:hover { background: %1; }
        QToolButton:focus { border-color: %3; }
        QToolButton:checked { background: %2; border-color: %3; }
        QToolButton::menu-indicator { image: none; }
        QListWidget#thumbnails::item:selected { background: %2; border: 1px solid %3; border-radius: 4px; }
        QSplitter::handle { background: %4; }
        QStatusBar { border-top: 1px solid %4; }
        QStatusBar::item { border: none; }
        QLabel[role="heading"] { font-weight: bold; }
        QToolButton[role="fold"] { color: %5; padding: 1px 0; }
        QTabBar::tab { padding: 3px 6px; border: none; border-bottom: 2px solid %4; color: %5; }
        QTabBar::tab:selected { border-bottom-color: %3; color: palette(text); }
        QLabel[role="note"] { color: %5; }
        QLabel[role="error"] { color: %6; }
        QLabel[role="warning"] { color: %7; }
        QPlainTextEdit[role="formula"] { border: 1px solid %4; border-radius: 3px; background: %8; }
        QPlainTextEdit[role="formula"]:focus { border-color: %3; }
        QPlainTextEdit#title { font-weight: bold; }
        QPlainTextEdit#description { color: %5; }
        QPlainTextEdit#title:!focus:!hover, QPlainTextEdit#description:!focus:!hover {
            border-color: transparent; background: transparent; }
        QLabel[role="card"] { background: %8; border: 1px solid %4; border-radius: 5px; }
        QPlainTextEdit[role="mistake"] { border: 1px solid %6; border-radius: 3px; background: %8; }
    )")
               .arg(css(withAlpha(c.ink, 0.08)), css(withAlpha(c.accent, 0.18)), css(c.accent), css(c.rule),
                    css(c.faint), css(c.error), css(c.warning), css(c.paper)) +
           QString(R"(
        QFrame[role="warning-bar"] { background: %1; }
        QFrame[role="error-bar"] { background: %2; }
    )")
               .arg(css(withAlpha(c.warning, 0.18)), css(withAlpha(c.error, 0.16)));
}

} // namespace

const Colours& Colours::light() {
    static const Colours colours{0xf4f5f7,
                                 0xffffff,
                                 0x1d232b,
                                 0x646d79,
                                 0xcfd4db,
                                 0x1f66c9,
                                 0x9a5b00,
                                 0xc4271c,
                                 {0xd8e8f8, 0xfdf4e6},
                                 {0x8fbcec, 0xf8cf8d},
                                 {0x2b74c4, 0xd98314}};
    return colours;
}

const Colours& Colours::dark() {
    static const Colours colours{0x24282e,
                                 0x181b20,
                                 0xe6e9ee,
                                 0x9aa3af,
                                 0x424954,
                                 0x6aaaff,
                                 0xf0b54d,
                                 0xff7b70,
                                 {0x1f344d, 0x2f2a22},
                                 {0x33679f, 0x8a6526},
                                 {0x6aaaff, 0xf0b54d}};
    return colours;
}

Theme& Theme::instance() {
    static Theme theme;
    return theme;
}

void Theme::apply(bool dark, bool presenting) {
    static const QFont usual = [] {
        QApplication::setStyle("Fusion");
        QFont font = QApplication::font();
        font.setPointSizeF(std::min(font.pointSizeF(), 9.0));
        return font;
    }();
    dark_ = dark;
    presenting_ = presenting;
    QFont font = usual;
    font.setPointSizeF(usual.pointSizeF() * (presenting ? 1.3 : 1));
    qApp->setStyleSheet({}); // a style sheet pins the palette and the font of the widgets under it
    QApplication::setFont(font);
    QApplication::setPalette(paletteOf(colours()));
    QToolTip::setPalette(paletteOf(colours()));
    qApp->setStyleSheet(styleSheetOf(colours()));
    emit changed();
}

const Colours& colours() {
    return Theme::instance().isDark() ? Colours::dark() : Colours::light();
}

double lineScale() {
    return Theme::instance().isPresenting() ? 2 : 1;
}

/// After Okabe and Ito (2008).
QColor seriesColour(int index) {
    constexpr std::array<QRgb, 7> all{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x8c6d31};
    return all.at(index % all.size());
}

QColor withAlpha(QColor colour, double alpha) {
    colour.setAlphaF(static_cast<float>(alpha));
    return colour;
}

QFont scaledFont(QFont font, double factor) {
    if (font.pixelSize() > 0)
        font.setPixelSize(std::max(1, static_cast<int>(factor * font.pixelSize())));
    else
        font.setPointSizeF(factor * font.pointSizeF());
    return font;
}

QIcon themedIcon(const QString& name) {
    QFile file(":/icons/" + name + ".svg");
    if (!file.open(QIODevice::ReadOnly))
        return {};
    QPixmap pixmap(64, 64);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    QSvgRenderer(file.readAll().replace("currentColor", colours().ink.name().toLatin1())).render(&painter);
    painter.end();
    return pixmap;
}

} // namespace ifelab
