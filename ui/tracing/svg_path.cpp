#include "ui/tracing/svg_path.h"

#include "ui/tracing/svg_tree.h"

#include <QObject>
#include <QPointF>
#include <QRegularExpression>

namespace ifelab {
namespace {

struct SvgSegment {
    QChar command; ///< in lower case if the numbers are relative
    QStringList numbers;

    char kind() const { return command.toLower().toLatin1(); }

    /// Not for a segment that closes its subpath.
    QPointF endFrom(const QPointF& start) const {
        const QPointF origin = command.isLower() ? start : QPointF();
        const double last = numbers.back().toDouble();
        if (kind() == 'h')
            return {origin.x() + last, start.y()};
        if (kind() == 'v')
            return {start.x(), origin.y() + last};
        return origin + QPointF(numbers[numbers.size() - 2].toDouble(), last);
    }
};

std::vector<SvgSegment> svgSegmentsOf(const QString& path) {
    static const QRegularExpression token(QString("%1|[^ ,]").arg(svgNumber));
    static const QMap<QString, int> numbersTaken{{"m", 2}, {"l", 2}, {"h", 1}, {"v", 1}, {"c", 6},
                                                 {"s", 4}, {"q", 4}, {"t", 2}, {"a", 7}, {"z", 0}};
    std::vector<SvgSegment> segments;
    SvgSegment next{'z'};
    for (QRegularExpressionMatchIterator tokens = token.globalMatch(path); tokens.hasNext();) {
        QString word = tokens.next().captured();
        if (numbersTaken.contains(word.toLower()) && next.numbers.empty()) {
            next.command = word.front();
        } else if (next.kind() != 'z' && (word.size() > 1 || word.front().isDigit())) {
            const auto isFlag = [&] {
                return next.kind() == 'a' && (next.numbers.size() == 3 || next.numbers.size() == 4);
            };
            for (; isFlag() && word.size() > 1; word.remove(0, 1))
                next.numbers += word.left(1);
            next.numbers += word;
        } else {
            throw damagedSvg();
        }
        if (next.numbers.size() == numbersTaken[next.command.toLower()]) {
            segments.push_back(next);
            next.numbers.clear();
            if (next.kind() == 'm') // further pairs are lines
                next.command = next.command.isLower() ? 'l' : 'L';
        }
    }
    if (!next.numbers.empty())
        throw damagedSvg();
    return segments;
}

} // namespace

QString respelledSvgPath(const QString& path) {
    constexpr int mostPoints =
        32'000; // Qt stops at 32,767. To it a curve is three points, and an arc up to four curves.
    QString text;
    int points = 0;
    QPointF start;
    QPointF at;
    bool hasLength = false;
    std::vector<SvgSegment> segments = svgSegmentsOf(path);
    for (std::size_t k = 0; k < segments.size(); ++k) {
        SvgSegment& segment = segments[k];
        if (segment.kind() == 'a' && segment.numbers[0].toDouble() * segment.numbers[1].toDouble() == 0)
            segment = {segment.command.isLower() ? 'l' : 'L', segment.numbers.mid(5)};
        const bool isMove = segment.kind() == 'm';
        const bool isStraight = QString("mlhvz").contains(segment.kind());
        at = segment.kind() == 'z' ? start : segment.endFrom(at);
        start = isMove ? at : start;
        hasLength = !isMove && (hasLength || !isStraight || at != start);
        if (!isMove && !hasLength && (k + 1 == segments.size() || segments[k + 1].kind() == 'm'))
            segment = {'h', {"1e-5"}};
        text += segment.command + (' ' + segment.numbers.join(' ') + ' ');
        points += isStraight ? 1 : segment.kind() == 'a' ? 12 : 3;
    }
    if (points > mostPoints)
        throw unsupportedSvg(QObject::tr("a path of over %L1 points").arg(mostPoints), QObject::tr("Simplify it"));
    return text;
}

} // namespace ifelab
