#pragma once

#include "core/base/side.h"

#include <QColor>
#include <QFont>
#include <QIcon>
#include <QObject>

namespace ifelab {

struct Colours {
    QColor window;
    QColor paper; ///< behind pictures and fields
    QColor ink;
    QColor faint;
    QColor rule;
    QColor accent;
    QColor warning;
    QColor error;
    PerSide<QColor> side;
    PerSide<QColor> cutSide;
    PerSide<QColor> strongSide;

    static const Colours& light();
    static const Colours& dark();
};

/// The look of the whole program.
class Theme : public QObject {
    Q_OBJECT
public:
    static Theme& instance();

    bool isDark() const { return dark_; }
    bool isPresenting() const { return presenting_; }
    /// Presenting makes text large and lines thick.
    void apply(bool dark, bool presenting);

signals:
    void changed();

private:
    bool dark_ = false;
    bool presenting_ = false;
};

const Colours& colours();
/// The factor on every line's width.
double lineScale();
/// The colour of a plot's series, from a set that people with colour blindness can tell apart.
QColor seriesColour(int index);
QColor withAlpha(QColor colour, double alpha);
QFont scaledFont(QFont font, double factor);
/// From resources/icons, in the colour of the text.
QIcon themedIcon(const QString& name);

/// The colour of the helper geometry that a method constructs round a cell, in either theme.
inline QColor constructionColour() {
    return {0xd6, 0x33, 0x84};
}

} // namespace ifelab
