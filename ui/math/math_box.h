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
        double stretch = 1; ///< upright, for brackets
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
    /// Grows to hold the other.
    void place(const MathBox& other, const QPointF& at);
    void append(const MathBox& other) { place(other, {width, 0}); }
    /// In the painter's pen. Glyphs of the term `lit` stand out.
    void paint(QPainter& painter, const QPointF& origin, const QString& lit = {}) const;
};

/// A formula in the pieces between which a line may break.
struct MathPiece {
    MathBox box;
    double spaceAfter = 0;
    bool endsLine = false;
};

/// Sets the LaTeX that formulas of finite elements need: scripts, fractions, roots, growing brackets and symbols.
/// \term{name}{…} names a part. Any text gives something; an unknown command shows as it was typed.
std::vector<MathPiece> typeset(const QString& latex, double pixelSize);

/// The sign or Greek letter that a command such as "nabla" stands for, or else nothing.
QString signOfCommand(const QString& name);

} // namespace ifelab
