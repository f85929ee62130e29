#include "ui/document/recovery.h"

#include "core/base/error.h"
#include "core/files/files.h"
#include "core/scene/scene_file.h"

#include <QDir>
#include <QStandardPaths>
#include <QUrl>
#include <QUuid>

namespace ifelab {
namespace {

const QString originMark = QStringLiteral("# from ");

QDir folder() {
    QDir dir(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
    dir.mkpath(".");
    return dir;
}

} // namespace

Recovery::Recovery(Document& document)
    : document_(document), file_(folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".toml")),
      lock_(file_ + ".lock") {
    timer_.setSingleShot(true);
    timer_.setInterval(1000);
    connect(&timer_, &QTimer::timeout, this, &Recovery::update);
    const auto soon = [this] {
        if (!timer_.isActive())
            timer_.start();
    };
    connect(&document, &Document::sceneChanged, this, soon);
    connect(&document.history(), &QUndoStack::cleanChanged, this, soon);
}

Recovery::~Recovery() {
    discard();
}

void Recovery::update() {
    if (!document_.isModified())
        return discard();
    if (!lock_.isLocked())
        lock_.tryLock();
    try {
        writeAtomically(file_.toStdString(),
                        (originMark + QUrl::toPercentEncoding(document_.path(), "/")).toStdString() + "\n" +
                            writeScene(document_.scene()));
    } catch (const Error& error) { // the work itself is safe in memory, and saving reports its own failures
        qWarning("No recovery copy: %s", error.what());
    }
}

void Recovery::discard() {
    timer_.stop();
    QFile::remove(file_);
    lock_.unlock();
}

std::optional<Recovery::Draft> Recovery::findOrphan() {
    for (const QFileInfo& file : folder().entryInfoList({"*.toml"}, QDir::Files, QDir::Time)) {
        QLockFile lock(file.filePath() + ".lock");
        lock.setStaleLockTime(0); // stale only once its process is gone
        if (!lock.tryLock())
            continue;
        try {
            const std::string text = readTextFile(file.filePath().toStdString());
            const QString origin = QString::fromStdString(text).section('\n', 0, 0).mid(originMark.size());
            return Draft{file.filePath(), readScene(text), QUrl::fromPercentEncoding(origin.toUtf8())};
        } catch (const Error& error) { // it stays where it is, perhaps for a newer release to read
            qWarning("Cannot recover %s: %s", qPrintable(file.filePath()), error.what());
        }
    }
    return std::nullopt;
}

} // namespace ifelab
