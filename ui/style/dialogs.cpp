#include "ui/style/dialogs.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/formula/parse.h"
#include "ui/style/widgets.h"

#include <QBuffer>
#include <QFileDialog>
#include <QInputDialog>
#include <QMessageBox>
#include <QSettings>

namespace ifelab {

QString askSavePath(QWidget* parent, const QString& title, const QString& suggestion, const QStringList& filters) {
    QFileDialog dialog(parent, title, QSettings().value("folder").toString());
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setNameFilters(filters);
    const auto useSuffixOf = [&](const QString& filter) {
        dialog.setDefaultSuffix(filter.section("*.", 1, 1).chopped(1));
    };
    useSuffixOf(filters.front());
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, useSuffixOf);
    dialog.selectFile(suggestion);
    if (dialog.exec() != QDialog::Accepted)
        return {};
    QSettings().setValue("folder", QFileInfo(dialog.selectedFiles().front()).path());
    return dialog.selectedFiles().front();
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
    QBuffer buffer;
    if (!image.save(&buffer, "PNG"))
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
