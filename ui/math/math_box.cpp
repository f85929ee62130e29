#include "ui/math/math_box.h"

#include "core/base/text.h"
#include "ui/style/theme.h"

#include <QFontMetricsF>
#include <QPainter>
#include <map>

namespace ifelab {
namespace {

/// A wide pair of brackets is Loose and Close: lines may break inside it.
enum class Class { Loose, Ordinary, Binary, Relation, Open, Close, Comma, Operator, Break, NewLine };

struct Atom {
    MathBox box;
    Class kind = Class::Ordinary;
};

const std::map<QString, std::pair<QString, Class>> mathSymbols{
    {"nabla", {"∇", Class::Ordinary}},      {"partial", {"∂", Class::Ordinary}}, {"infty", {"∞", Class::Ordinary}},
    {"ell", {"ℓ", Class::Ordinary}},        {"cdots", {"⋯", Class::Ordinary}},   {"dots", {"…", Class::Ordinary}},
    {"ldots", {"…", Class::Ordinary}},      {"forall", {"∀", Class::Ordinary}},  {"|", {"‖", Class::Ordinary}},
    {"prime", {"′", Class::Ordinary}},      {"%", {"%", Class::Ordinary}},       {"$", {"$", Class::Ordinary}},
    {"_", {"_", Class::Ordinary}},          {"cdot", {"⋅", Class::Binary}},      {"times", {"×", Class::Binary}},
    {"pm", {"±", Class::Binary}},           {"mp", {"∓", Class::Binary}},        {"cap", {"∩", Class::Binary}},
    {"cup", {"∪", Class::Binary}},          {"circ", {"∘", Class::Binary}},      {"setminus", {"∖", Class::Binary}},
    {"wedge", {"∧", Class::Relation}},      {"vee", {"∨", Class::Relation}},     {"le", {"≤", Class::Relation}},
    {"leq", {"≤", Class::Relation}},        {"ge", {"≥", Class::Relation}},      {"geq", {"≥", Class::Relation}},
    {"ne", {"≠", Class::Relation}},         {"neq", {"≠", Class::Relation}},     {"in", {"∈", Class::Relation}},
    {"subset", {"⊂", Class::Relation}},     {"approx", {"≈", Class::Relation}},  {"sim", {"∼", Class::Relation}},
    {"propto", {"∝", Class::Relation}},     {"to", {"→", Class::Relation}},      {"rightarrow", {"→", Class::Relation}},
    {"Rightarrow", {"⇒", Class::Relation}}, {"mapsto", {"↦", Class::Relation}},  {"equiv", {"≡", Class::Relation}},
    {"ll", {"≪", Class::Relation}},         {"{", {"{", Class::Open}},           {"}", {"}", Class::Close}},
    {"langle", {"⟨", Class::Open}},         {"rangle", {"⟩", Class::Close}},     {"lfloor", {"⌊", Class::Open}},
    {"rfloor", {"⌋", Class::Close}},        {"lceil", {"⌈", Class::Open}},       {"rceil", {"⌉", Class::Close}},
    {"int", {"∫", Class::Operator}},        {"sum", {"∑", Class::Operator}}};

const std::map<QString, double> mathSpaces{{",", 0.14},  {";", 0.28}, {" ", 0.3},
                                           {"!", -0.14}, {"quad", 1}, {"qquad", 2}};

QFont mathFont(double size, bool italic = false) {
    QFont font("STIXGeneral");
    font.setStyleHint(QFont::Serif);
    font.setPixelSize(std::max(6, qRound(size)));
    font.setItalic(italic);
    font.setHintingPreference(QFont::PreferVerticalHinting);
    return font;
}

/// TeX's spacing, in short. A sign with nothing on its left is no operation.
std::vector<MathPiece> spaced(std::vector<Atom> atoms, double size, bool inScript) {
    std::vector<MathPiece> pieces(1);
    Class before = Class::Open;
    int brackets = 0;
    for (Atom& atom : atoms) {
        if (atom.kind == Class::Break || atom.kind == Class::NewLine) {
            pieces.back().endsLine = atom.kind == Class::NewLine;
            pieces.emplace_back();
            before = atom.kind == Class::NewLine ? Class::Ordinary : before;
            continue;
        }
        if (atom.kind == Class::Binary && before != Class::Ordinary && before != Class::Close)
            atom.kind = Class::Ordinary;
        const double gap = inScript ? 0
                                    : size * (atom.kind == Class::Relation ? 0.27
                                              : atom.kind == Class::Binary ? 0.2
                                                                           : 0);
        const bool spacedOperator =
            (atom.kind == Class::Operator && (before == Class::Ordinary || before == Class::Close)) ||
            (before == Class::Operator && atom.kind != Class::Open && atom.kind != Class::Loose) ||
            before == Class::Comma;
        pieces.back().box.width += gap + (spacedOperator && !inScript ? 0.16 * size : 0);
        pieces.back().box.append(atom.box);
        brackets = std::max(0, brackets + (atom.kind == Class::Open ? 1 : atom.kind == Class::Close ? -1 : 0));
        if (gap > 0 && brackets == 0) {
            pieces.back().spaceAfter = gap;
            pieces.emplace_back();
        } else {
            pieces.back().box.width += gap;
        }
        before = atom.kind;
    }
    return pieces;
}

class Setter {
public:
    Setter(QString latex, double size) : text_(std::move(latex)), base_(size) {}

    std::vector<MathPiece> pieces() {
        std::vector<Atom> atoms;
        for (; !atEnd(); ++next_) // a stray closer ends a list, and is passed over
            for (Atom& atom : list(base_))
                atoms.push_back(std::move(atom));
        return spaced(std::move(atoms), base_, false);
    }

private:
    bool atEnd() const { return next_ >= text_.size(); }
    QChar peek() const { return atEnd() ? QChar() : text_[next_]; }
    /// And not \rightarrow.
    bool seesRight() const {
        const QString ahead = text_.mid(next_, 7);
        return ahead.startsWith("\\right") && !(ahead.size() == 7 && ahead.back().isLetter());
    }

    std::vector<Atom> list(double size) {
        std::vector<Atom> atoms;
        while (!atEnd() && peek() != '}' && !seesRight()) {
            if (peek().isSpace() || peek() == '&') {
                ++next_;
            } else if (peek() == '^' || peek() == '_') {
                addScripts(atoms.empty() ? atoms.emplace_back().box : atoms.back().box, size);
            } else {
                for (Atom& each : atom(size))
                    atoms.push_back(std::move(each));
            }
        }
        return atoms;
    }

    MathBox joinedBox(std::vector<Atom> atoms, double size) const {
        MathBox box;
        for (const MathPiece& piece : spaced(std::move(atoms), size, size < 0.8 * base_)) {
            box.append(piece.box);
            box.width += piece.spaceAfter;
        }
        return box;
    }

    MathBox argument(double size) {
        while (peek().isSpace())
            ++next_;
        return atEnd() ? MathBox() : joinedBox(atom(size), size);
    }

    QString rawArgument() {
        const int close = static_cast<int>(text_.indexOf('}', next_));
        if (peek() != '{' || close < 0)
            return {};
        const int first = std::exchange(next_, close + 1) + 1;
        return text_.mid(first, close - first);
    }

    void addScripts(MathBox& base, double size) {
        const MathBox nucleus = base;
        const bool slants = !base.glyphs.empty() && base.glyphs.back().font.italic();
        for (int count = 0; count < 2 && (peek() == '^' || peek() == '_'); ++count) {
            const bool raised = text_[next_++] == '^';
            const MathBox script = argument(std::max(0.72 * size, 0.6 * base_));
            const double shift =
                raised ? -std::max({0.4 * size, nucleus.ascent - 0.45 * size, script.descent + 0.2 * size})
                       : std::max({0.22 * size, nucleus.descent - 0.05 * size, script.ascent - 0.42 * size});
            base.place(script, {nucleus.width + (raised && slants ? 0.08 : 0.01) * size, shift});
        }
        base.width += 0.03 * size;
    }

    /// A group gives one atom, and a named term or a pair of brackets several.
    std::vector<Atom> atom(double size) {
        const QChar c = text_[next_++];
        if (depth_ > 60)
            return {};
        ++depth_;
        std::vector<Atom> atoms = c == '\\'  ? command(size)
                                  : c == '{' ? std::vector<Atom>{{joinedBox(group(size), size)}}
                                             : std::vector{letter(c, size)};
        --depth_;
        return atoms;
    }

    std::vector<Atom> group(double size) {
        std::vector<Atom> atoms = list(size);
        next_ += peek() == '}' ? 1 : 0;
        return atoms;
    }

    static Atom letter(QChar c, double size) {
        const bool italic = c.isLetter() && (c.unicode() < 0x391 || c.unicode() > 0x3A9);
        const Class kind = QString("+-−*×").contains(c)    ? Class::Binary
                           : QString("=<>≤≥:").contains(c) ? Class::Relation
                           : QString("([").contains(c)     ? Class::Open
                           : QString(")]").contains(c)     ? Class::Close
                           : QString(",;").contains(c)     ? Class::Comma
                                                           : Class::Ordinary;
        Atom atom{MathBox::ofText(c == '-'    ? QString("−")
                                  : c == '\'' ? QString("′")
                                  : c == '~'  ? QString(" ")
                                              : QString(c),
                                  mathFont(size, italic)),
                  kind};
        if (italic) { // f and its kin reach beyond their widths
            const QRectF ink = QFontMetricsF(atom.box.glyphs[0].font).tightBoundingRect(c);
            atom.box.glyphs[0].at.rx() = std::max(0.0, -0.7 * ink.left());
            atom.box.width = atom.box.glyphs[0].at.x() + std::max(atom.box.width, ink.right() - 0.03 * size);
        }
        return atom;
    }

    QString commandName() {
        const int first = next_;
        while (peek().isLetter())
            ++next_;
        next_ += next_ == first && !atEnd() ? 1 : 0;
        return text_.mid(first, next_ - first);
    }

    std::vector<Atom> command(double size) {
        const QString name = commandName();
        if (const auto symbol = mathSymbols.find(name); symbol != mathSymbols.end())
            return {{MathBox::ofText(symbol->second.first, mathFont(size)), symbol->second.second}};
        if (const char32_t greek = greekLetter(name.toStdString()))
            return {letter(QChar(static_cast<char16_t>(greek)), size)};
        if (mathSpaces.contains(name))
            return name.endsWith("quad") ? std::vector<Atom>{{{mathSpaces.at(name) * size}}, {{}, Class::Break}}
                                         : std::vector<Atom>{{{mathSpaces.at(name) * size}}};
        if (name == "\\" || name == "allowbreak")
            return {{{}, name == "\\" ? Class::NewLine : Class::Break}};
        if (name == "text" || name == "mathrm" || name == "operatorname" || name == "mathcal" || name == "mathbb")
            return {{MathBox::ofText(rawArgument(), mathFont(size)),
                     name == "operatorname" ? Class::Operator : Class::Ordinary}};
        if (name.endsWith("frac"))
            return {{fraction(size)}};
        if (name == "sqrt")
            return {{root(size)}};
        if (name == "left")
            return bracketed(size);
        if (name == "term")
            return term(size);
        if (name == "bar" || name == "overline" || name == "hat" || name == "tilde")
            return {{accented(name, size)}};
        const bool isFunction =
            QString("sin cos tan exp ln log min max div det dim sup inf lim").split(' ').contains(name);
        return {{MathBox::ofText(isFunction ? name : "\\" + name, mathFont(size)), Class::Operator}};
    }

    std::vector<Atom> term(double size) {
        const QString name = rawArgument();
        next_ += peek() == '{' ? 1 : 0;
        std::vector<Atom> atoms = group(size);
        for (Atom& atom : atoms)
            for (MathBox::Glyph& glyph : atom.box.glyphs)
                glyph.term += " " + name + " ";
        return atoms;
    }

    MathBox fraction(double size) {
        const double inner = std::max(0.92 * size, 0.6 * base_);
        const MathBox top = argument(inner);
        const MathBox bottom = argument(inner);
        const double axis = -0.26 * size;
        const double width = std::max(top.width, bottom.width) + 0.4 * size;
        MathBox box{width};
        box.place(top, {(width - top.width) / 2, axis - 0.18 * size - top.descent});
        box.place(bottom, {(width - bottom.width) / 2, axis + 0.2 * size + bottom.ascent});
        box.strokes.push_back({QVector<QPointF>{{0.1 * size, axis}, {width - 0.1 * size, axis}}, 0.055 * size});
        return box;
    }

    MathBox root(double size) {
        MathBox index;
        if (const int close = static_cast<int>(text_.indexOf(']', next_)); peek() == '[' && close > 0)
            index = MathBox::ofText(text_.mid(std::exchange(next_, close + 1) + 1).section(']', 0, 0),
                                    mathFont(0.55 * size));
        const MathBox inside = argument(size);
        const double top = -std::max(inside.ascent, 0.6 * size) - 0.18 * size;
        const double bottom = inside.descent + 0.08 * size;
        const double hook = bottom - std::min(0.45 * (bottom - top), 0.5 * size);
        MathBox box{0, 0.06 * size - top, bottom};
        box.place(index, {0.05 * size, hook - 0.12 * size});
        box.place(inside, {0.68 * size, 0});
        box.width += 0.1 * size;
        box.strokes.push_back({QVector<QPointF>{{0.05 * size, hook + 0.08 * size},
                                                {0.17 * size, hook},
                                                {0.34 * size, bottom},
                                                {0.6 * size, top},
                                                {box.width, top}},
                               0.055 * size});
        return box;
    }

    MathBox accented(const QString& name, double size) {
        MathBox box = argument(size);
        const double y = -box.ascent - 0.15 * size;
        const double rise = name == "hat" || name == "tilde" ? 0.12 * size : 0;
        box.strokes.push_back(
            {QVector<QPointF>{{0.15 * size, y}, {box.width / 2 + 0.08 * size, y - rise}, {box.width, y}}, 0.05 * size});
        box.ascent = rise - y;
        return box;
    }

    Atom delimiter(double size) {
        if (atEnd() || peek() == '.') {
            ++next_;
            return {};
        }
        const std::vector<Atom> atoms = atom(size);
        return atoms.empty() ? Atom() : atoms[0];
    }

    /// What stands between them may break over lines.
    std::vector<Atom> bracketed(double size) {
        Atom left = delimiter(size);
        std::vector<Atom> atoms = list(size);
        const bool closed = seesRight();
        next_ += closed ? 6 : 0;
        Atom right = closed ? delimiter(size) : Atom();
        const double axis = 0.26 * size;
        double reach = 0;
        double width = 0;
        for (const Atom& atom : atoms) {
            reach = std::max({reach, atom.box.ascent - axis, atom.box.descent + axis});
            width += atom.box.width;
        }
        for (Atom* end : {&left, &right}) {
            const double stretch = reach < 0.72 * size ? 1 : reach / (0.44 * size);
            for (MathBox::Glyph& glyph : end->box.glyphs) {
                glyph.stretch = stretch;
                glyph.at.ry() = axis * (stretch - 1);
            }
            end->box.ascent = std::max(end->box.ascent, reach + axis);
            end->box.descent = std::max(end->box.descent, reach - axis);
        }
        left.kind = width > 6 * size ? Class::Loose : Class::Open;
        right.kind = Class::Close;
        atoms.insert(atoms.begin(), left);
        atoms.push_back(right);
        return atoms;
    }

    QString text_;
    double base_;
    int next_ = 0;
    int depth_ = 0;
};

} // namespace

MathBox MathBox::ofText(const QString& text, const QFont& font) {
    const QFontMetricsF metrics(font);
    const QRectF ink = metrics.tightBoundingRect(text);
    return {metrics.horizontalAdvance(text),
            std::max(0.0, -ink.top()),
            std::max(0.0, ink.bottom()),
            {{text, font, {}, 1, {}}},
            {}};
}

void MathBox::place(const MathBox& other, const QPointF& at) {
    for (const Glyph& glyph : other.glyphs)
        glyphs.emplace_back(glyph).at += at;
    for (const Stroke& stroke : other.strokes)
        strokes.emplace_back(stroke).line.translate(at);
    width = std::max(other.width < 0 ? 0 : width, at.x() + other.width);
    ascent = std::max(ascent, other.ascent - at.y());
    descent = std::max(descent, other.descent + at.y());
}

void MathBox::paint(QPainter& painter, const QPointF& origin, const QString& lit) const {
    const QColor ink = painter.pen().color();
    for (const Glyph& glyph : glyphs) {
        painter.save();
        painter.translate(origin + glyph.at);
        painter.scale(1, glyph.stretch);
        painter.setFont(glyph.font);
        if (!lit.isEmpty() && glyph.term.contains(" " + lit + " ")) {
            const double size = glyph.font.pixelSize();
            painter.fillRect(
                QRectF(-1, -0.85 * size, QFontMetricsF(glyph.font).horizontalAdvance(glyph.text) + 2, 1.15 * size),
                withAlpha(colours().accent, 0.16));
            painter.setPen(colours().accent);
        }
        painter.drawText(QPointF(), glyph.text);
        painter.restore();
    }
    for (const Stroke& stroke : strokes) {
        QPainterPath path;
        path.addPolygon(stroke.line.translated(origin));
        painter.strokePath(path, QPen(ink, std::max(stroke.width, 0.9), Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin));
    }
}

std::vector<MathPiece> typeset(const QString& latex, double pixelSize) {
    return Setter(latex, pixelSize).pieces();
}

QString signOfCommand(const QString& name) {
    if (const auto symbol = mathSymbols.find(name); symbol != mathSymbols.end())
        return symbol->second.first;
    const char32_t greek = greekLetter(name.toStdString());
    return greek != 0 ? QString(QChar(static_cast<char16_t>(greek))) : QString();
}

} // namespace ifelab
