#include "ui/math/math_label.h"

#include "ui/style/theme.h"

#include <QEvent>
#include <QFontInfo>
#include <QPainter>
#include <QRegularExpression>
#include <QtMath>

namespace ifelab {
namespace {

/// Prose and mathematics by turns, starting with prose. A dollar without a partner is prose.
QStringList alternation(const QString& markup) {
    QStringList parts{QString()};
    for (int k = 0; k < markup.size(); ++k) {
        if (markup[k] == '\\' && k + 1 < markup.size() && markup[k + 1] == '$') {
            parts.back() += parts.size() % 2 == 1 ? "$" : "\\$";
            ++k;
        } else if (markup[k] == '$') {
            parts << QString();
        } else {
            parts.back() += markup[k];
        }
    }
    if (parts.size() % 2 == 0) {
        const QString open = parts.takeLast();
        parts.back() += "$" + open;
    }
    return parts;
}

} // namespace

MathText::MathText(const QString& markup, const QFont& font)
    : ascent_(QFontMetricsF(font).ascent()), descent_(QFontMetricsF(font).descent()) {
    const QStringList parts = alternation(markup);
    bool glued = false;
    for (int k = 0; k < parts.size(); ++k) {
        if (k % 2 == 0) {
            addProse(parts[k], font, glued);
            continue;
        }
        std::vector<MathPiece> formula = typeset(parts[k], 1.28 * QFontInfo(font).pixelSize());
        for (std::size_t j = 0; j < formula.size(); ++j)
            add(std::move(formula[j]), j == 0 && glued);
        glued = true;
    }
}

void MathText::add(MathPiece piece, bool glued) {
    if (glued) {
        MathBox both = std::move(pieces_.back().box);
        both.append(piece.box);
        piece.box = std::move(both);
        pieces_.pop_back();
    }
    pieces_.push_back(std::move(piece));
}

void MathText::addProse(const QString& text, const QFont& font, bool& glued) {
    static const QRegularExpression words("[^ \t\n]{1,40}|[ \t\n]");
    for (QRegularExpressionMatchIterator each = words.globalMatch(text); each.hasNext();) {
        const QString word = each.next().captured();
        if (word == "\n" && (pieces_.empty() || pieces_.back().endsLine))
            pieces_.push_back({{}, 0, true});
        else if (word == "\n")
            pieces_.back().endsLine = true;
        else if (word != " " && word != "\t")
            add({MathBox::ofText(word, font)}, glued);
        else if (!pieces_.empty())
            pieces_.back().spaceAfter = QFontMetricsF(font).horizontalAdvance(' ');
        glued = !word[0].isSpace() && word.size() < 40;
    }
}

void MathText::forbidBreaks() {
    std::vector<MathPiece> pieces = std::exchange(pieces_, {});
    for (MathPiece& piece : pieces) {
        piece.box.width += std::exchange(piece.spaceAfter, 0);
        add(std::move(piece), !pieces_.empty());
    }
}

QSizeF MathText::layOut(double width, Qt::Alignment alignment, QPainter* painter, const QString& lit) const {
    QSizeF size(0, 0);
    for (std::size_t next = 0; next < pieces_.size();) {
        MathBox line{0, ascent_, descent_};
        double space = 0;
        do {
            line.place(pieces_[next].box, {line.width + std::exchange(space, pieces_[next].spaceAfter), 0});
        } while (!pieces_[next++].endsLine && next < pieces_.size() &&
                 line.width + space + pieces_[next].box.width <= width);
        const double scale = std::min(1.0, std::max(width, 1.0) / std::max(line.width, 1.0));
        const double height =
            line.glyphs.empty() ? 0.5 * ascent_ : scale * (line.ascent + line.descent) + 0.25 * descent_;
        if (painter != nullptr) {
            painter->save();
            painter->translate(alignment.testFlag(Qt::AlignHCenter) ? qRound((width - scale * line.width) / 2) : 0,
                               qRound(size.height() + scale * line.ascent));
            painter->scale(scale, scale);
            line.paint(*painter, {}, lit);
            painter->restore();
        }
        size = {std::max(size.width(), scale * line.width), size.height() + height};
    }
    return size;
}

MathLabel::MathLabel(const QString& markup, const char* role, const QString& name) : text_({}, font()) {
    setObjectName(name);
    setProperty("role", role);
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Minimum);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
    setMarkup(markup);
}

void MathLabel::keepOnOneLine() {
    wraps_ = false;
    setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Preferred);
    set();
}

void MathLabel::setScale(double scale) {
    scale_ = scale;
    set();
}

void MathLabel::setMarkup(const QString& markup) {
    if (std::exchange(markup_, markup) == markup)
        return;
    setAccessibleName(plainText());
    set();
}

void MathLabel::set() {
    text_ = MathText(markup_, scaledFont(font(), scale_));
    if (!wraps_)
        text_.forbidBreaks();
    updateGeometry();
    update();
}

void MathLabel::showMarkup(const QString& markup) {
    setMarkup(markup);
    setVisible(!markup.isEmpty());
}

QString MathLabel::plainText() const {
    static const QRegularExpression silent(
        R"(\\term\{[^}]*\}|\\(left|right|allowbreak|operatorname|mathrm|text|quad|[,;!])|\\|[{}])");
    static const QRegularExpression fraction(R"(\\frac(\{(?:[^{}]|(?1))*\})((?1)))");
    static const QRegularExpression command(R"(\\([A-Za-z]+))");
    QStringList parts = alternation(markup_);
    for (int k = 1; k < parts.size(); k += 2) {
        for (auto found = command.match(parts[k]); found.hasMatch();
             found = command.match(parts[k], found.capturedStart() + 1))
            if (const QString sign = signOfCommand(found.captured(1)); !sign.isEmpty())
                parts[k].replace(found.capturedStart(), found.capturedLength(), sign);
        while (parts[k].contains(fraction))
            parts[k].replace(fraction, R"((\1)/(\2))");
        parts[k].remove(silent);
    }
    return parts.join("");
}

void MathLabel::setLit(const QString& term) {
    lit_ = term;
    update();
}

int MathLabel::heightForWidth(int width) const {
    const QMargins margins = contentsMargins() + margin();
    return qCeil(text_.layOut(width - margins.left() - margins.right() - 2).height()) + margins.top() +
           margins.bottom() + 1;
}

QSize MathLabel::sizeHint() const {
    const int width = qCeil(text_.layOut(wraps_ ? 14 * fontMetrics().height() : 1e6).width()) + 3;
    return {width, wraps_ ? fontMetrics().height() : heightForWidth(width)};
}

QSize MathLabel::minimumSizeHint() const {
    return wraps_ ? QSize(20, fontMetrics().height()) : sizeHint();
}

void MathLabel::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    drawFrame(&painter);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(palette().color(foregroundRole()));
    const QRectF area = QRectF(contentsRect()).adjusted(margin() + 1, margin(), -margin() - 1, -margin());
    const double spare =
        alignment().testFlag(Qt::AlignVCenter) ? area.height() - text_.layOut(area.width()).height() : 0;
    painter.translate(area.left(), area.top() + std::max(0, qRound(spare / 2)));
    text_.layOut(area.width(), alignment(), &painter, lit_);
}

void MathLabel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::FontChange)
        set();
    QWidget::changeEvent(event); // NOLINT(bugprone-parent-virtual-call): QLabel's would drop the height for the width
}

} // namespace ifelab
