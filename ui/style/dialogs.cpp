#include "ui/style/dialogs.h"

#include "core/base/error.h"
#include "core/files/files.h"
#include "core/formula/parse.h"
#include "ui/style/widgets.h"

#include <QBuffer>
#include <QFileDialog>
#include <QInputDialog>
#include <QMessageBox>
#include <QSettings>

namespace ifelab {
namespace {

/// "JPEG (*.jpg *.jpeg)" has ".jpg" and ".jpeg".
QStringList suffixesOfFilter(const QString& filter) {
    return filter.section('(', -1).remove('*').remove(')').split(' ');
}

QString askSavePathOnce(QWidget* parent, const QString& title, const QString& suggestion, const QStringList& filters) {
    QFileDialog dialog(parent, title, QSettings().value("folder").toString());
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setNameFilters(filters);
    const auto useSuffixOf = [&](const QString& filter) { dialog.setDefaultSuffix(suffixesOfFilter(filter).front()); };
    useSuffixOf(filters.front());
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, useSuffixOf);
    dialog.selectFile(suggestion);
    if (dialog.exec() != QDialog::Accepted)
        return {};
    QSettings().setValue("folder", QFileInfo(dialog.selectedFiles().front()).path());
    return dialog.selectedFiles().front();
}

} // namespace

QString askSavePath(QWidget* parent, const QString& title, const QString& suggestion, const QStringList& filters) {
    QString path = suggestion;
    do
        path = askSavePathOnce(parent, title, path, filters);
    while (!path.isEmpty() &&
           !attempt(parent, QObject::tr("Choose another name."), [&] { requireSuffix(path, filters); }));
    return path;
}

void requireSuffix(const QString& path, const QStringList& filters) {
    QStringList suffixes;
    for (const QString& filter : filters)
        suffixes += suffixesOfFilter(filter);
    const QFileInfo file(path);
    if (suffixes.contains('.' + file.suffix(), Qt::CaseInsensitive))
        return;
    const QString last = suffixes.takeLast();
    const QString choices = suffixes.isEmpty() ? last : QObject::tr("%1 or %2").arg(suffixes.join(", "), last);
    throw badInput(file.fileName().toStdString(),
                   QObject::tr("the suffix chooses the format, and this cannot be saved as '.%1'. End the name in %2.")
                       .arg(file.suffix(), choices)
                       .toStdString());
}

QStringList imageFilters() {
    return {"PNG (*.png)", "JPEG (*.jpg *.jpeg)"};
}

bool attempt(QWidget* parent, const QString& title, const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const Error& error) {
        QMessageBox box(QMessageBox::Warning, title, title + "\n\n" + qt(error.what()), QMessageBox::Ok, parent);
        box.setTextFormat(Qt::PlainText);
        box.exec();
        return false;
    }
}

void saveImage(const QImage& image, const QString& path) {
    constexpr int jpegQuality = 95; // the default of 75 smears thin lines and text
    const QByteArray format = QFileInfo(path).suffix().toLower().toUtf8();
    QBuffer buffer;
    if (!image.save(&buffer, format.isEmpty() ? "png" : format.constData(), format.startsWith("jp") ? jpegQuality : -1))
        throw badInput(path.toStdString(), "the picture could not be made. Choose a smaller size.");
    writeAtomically(path.toStdString(), std::string_view(buffer.data().constData(), buffer.data().size()));
}

void askRange(QWidget* parent, const QString& title, const QString& prompt, const QString& present,
              const std::string& key, const std::function<void(const std::array<double, 2>&)>& use) {
    bool accepted = false;
    const QString text = QInputDialog::getText(parent, title, prompt, QLineEdit::Normal, present, &accepted);
    if (accepted)
        attempt(parent, QObject::tr("The range is unchanged."), [&] { use(parseRange(text.toStdString(), key)); });
}

} // namespace ifelab
