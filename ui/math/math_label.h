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
    /// Returns the size that the text takes within this width, and draws it if there is a painter.
    QSizeF layOut(double width, Qt::Alignment alignment = Qt::AlignLeft, QPainter* painter = nullptr,
                  const QString& lit = {}) const;

private:
    void addProse(const QString& text, const QFont& font, bool& glued);
    void add(MathPiece piece, bool glued);

    std::vector<MathPiece> pieces_;
    double ascent_;
    double descent_;
};

/// A label that shows MathText.
class MathLabel : public QLabel {
    Q_OBJECT
    Q_PROPERTY(QString text READ plainText)
public:
    explicit MathLabel(const QString& markup = {}, const char* role = "", const QString& name = {});

    void setMarkup(const QString& markup);
    /// Like setMarkup, but the label hides while the markup is empty.
    void showMarkup(const QString& markup);
    const QString& markup() const { return markup_; }
    /// For a screen reader: without the dollars and backslashes of the markup.
    QString plainText() const;
    /// Highlights the parts of the formula that \term gave this name.
    void setLit(const QString& term);
    const QString& lit() const { return lit_; }
    /// The label then asks for the width of its whole text, and sets the text smaller if it gets less.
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

/// A user's text as markup, in which a dollar stays a dollar.
inline QString plainInMarkup(QString text) {
    return text.replace("$", "\\$");
}

/// LaTeX as markup.
inline QString math(const QString& latex) {
    return latex.isEmpty() ? latex : "$" + latex + "$";
}
/// Markup that shows any text as it is.
inline QString literal(QString text) {
    return text.replace('$', "\\$");
}

} // namespace ifelab
