#pragma once

#include "ui/math/math_box.h"

#include <QLabel>

namespace ifelab {

/// Prose with mathematics between dollars, in lines. A line end starts a new line, and an empty line a paragraph.
/// Nothing is ever cut off: what cannot break is set smaller.
class MathText {
public:
    MathText(const QString& markup, const QFont& font);

    void forbidBreaks();
    /// The size that it takes within this width. With a painter, it is drawn there too.
    QSizeF layOut(double width, Qt::Alignment alignment = Qt::AlignLeft, QPainter* painter = nullptr,
                  const QString& lit = {}) const;

private:
    void addProse(const QString& text, const QFont& font, bool& glued);
    void add(MathPiece piece, bool glued);

    std::vector<MathPiece> pieces_;
    double ascent_;
    double descent_;
};

class MathLabel : public QLabel {
    Q_OBJECT
    Q_PROPERTY(QString text READ plainText)
public:
    explicit MathLabel(const QString& markup = {}, const char* role = "", const QString& name = {});

    void setMarkup(const QString& markup);
    /// The same, but it hides while there is nothing to show.
    void showMarkup(const QString& markup);
    const QString& markup() const { return markup_; }
    /// For a screen reader: without the dollars and backslashes of the markup.
    QString plainText() const;
    /// Lights up the parts that have this name.
    void setLit(const QString& term);
    const QString& lit() const { return lit_; }
    /// It then asks for the width of that line, as the label of a field does, and with less is set smaller.
    void keepOnOneLine();
    /// Sets the text larger than the font by this factor.
    void setScale(double scale);

    int heightForWidth(int width) const override;
    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

protected:
    void paintEvent(QPaintEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void set();

    QString markup_;
    QString lit_;
    MathText text_;
    double scale_ = 1;
    bool wraps_ = true;
};

/// LaTeX as markup.
inline QString math(const QString& latex) {
    return latex.isEmpty() ? latex : "$" + latex + "$";
}
/// Markup that shows any text as it is.
inline QString literal(QString text) {
    return text.replace('$', "\\$");
}

} // namespace ifelab
