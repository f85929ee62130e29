#pragma once

#include <QImage>
#include <QWidget>
#include <array>
#include <functional>
#include <string>

namespace ifelab {

/// Asks where to save. Each filter is like "CSV (*.csv)", and lends its suffix to a name that has none. A name with a
/// suffix that no filter has is refused, and the question is asked again.
QString askSavePath(QWidget* parent, const QString& title, const QString& suggestion, const QStringList& filters);
/// Throws Error, listing the suffixes of the filters, unless the path has one of them.
void requireSuffix(const QString& path, const QStringList& filters);
/// The filters of the formats that `saveImage` writes.
QStringList imageFilters();
/// Shows an Error that `action` throws in a dialog. Returns whether there was none.
bool attempt(QWidget* parent, const QString& title, const std::function<void()>& action);
/// Saves atomically, in the format that the suffix names, or as PNG to a device such as /dev/stdout. Throws Error.
void saveImage(const QImage& image, const QString& path);

/// Asks for two numbers, and gives them to `use`, which may refuse them with an Error. `key` names them in messages.
void askRange(QWidget* parent, const QString& title, const QString& prompt, const QString& present,
              const std::string& key, const std::function<void(const std::array<double, 2>&)>& use);

} // namespace ifelab
