#pragma once

#include <QStringList>

class QWidget;

namespace ifelab::test {

/// Each text in a window that is cut short, by an ellipsis or by the edge of what shows it. It is found by painting
/// the widgets on a device that only takes notes.
QStringList illegibleTexts(QWidget& window);

} // namespace ifelab::test
