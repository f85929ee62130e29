#pragma once

#include <QFont>
#include <QPainterPath>
#include <vector>

class QPainter;

namespace ifelab {

/// Typeset mathematics. Its origin is the left end of the baseline, and y runs downwards.
struct MathBox {
    struct Glyph {
        QString text;
        QFont font;
        QPointF at;
        double stretch = 1; ///< vertical, for tall brackets
        QString term;       ///< the name given by \term
    };
    struct Stroke {
        QPolygonF line;
        double width;
    };

    double width = 0;
    double ascent = 0;
    double descent = 0;
    std::vector<Glyph> glyphs;
    std::vector<Stroke> strokes;

    static MathBox ofText(const QString& text, const QFont& font);
    /// Adds another box at this place, and grows to hold it.
    void place(const MathBox& other, const QPointF& at);
    void append(const MathBox& other) { place(other, {width, 0}); }
    /// Paints with the painter's pen. The glyphs of the term named `lit` are highlighted.
    void paint(QPainter& painter, const QPointF& origin, const QString& lit = {}) const;
};

/// One of the pieces of a formula, between which a line may break.
struct MathPiece {
    MathBox box;
    double spaceAfter = 0;
    bool endsLine = false;
};

/// Typesets the subset of LaTeX that formulas of finite elements need: scripts, fractions, roots, growing brackets and
/// symbols. \term{name}{…} names a part. It never fails; an unknown command is shown as it was typed.
std::vector<MathPiece> typeset(const QString& latex, double pixelSize);

/// The sign or Greek letter that a command such as "nabla" stands for, or else nothing.
QString signOfCommand(const QString& name);

} // namespace ifelab
