#pragma once

#include <QImage>
#include <QWidget>
#include <array>
#include <functional>
#include <string>

namespace ifelab {

/// Asks where to save. Each filter is like "CSV (*.csv)", and lends its suffix to a name that has none.
QString askSavePath(QWidget* parent, const QString& title, const QString& suggestion, const QStringList& filters);
/// Shows an Error that `action` throws in a dialog. Returns whether there was none.
bool attempt(QWidget* parent, const QString& title, const std::function<void()>& action);
/// As PNG, atomically. Throws Error.
void saveImage(const QImage& image, const QString& path);

/// Asks for two numbers, and gives them to `use`, which may refuse them with an Error. `key` names them in messages.
void askRange(QWidget* parent, const QString& title, const QString& prompt, const QString& present,
              const std::string& key, const std::function<void(const std::array<double, 2>&)>& use);

} // namespace ifelab
