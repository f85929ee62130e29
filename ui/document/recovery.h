#pragma once

#include "ui/document/document.h"

#include <QLockFile>
#include <QTimer>

#include <memory>

namespace ifelab {

/// Keeps a copy of unsaved work on disk while the program runs, so that it can be offered again after a crash.
class Recovery : public QObject {
    Q_OBJECT
public:
    struct Draft {
        QString file;
        Scene scene;
        QString path; ///< where the scene came from, if anywhere
    };

    explicit Recovery(Document& document);
    ~Recovery() override;

    /// The newest copy that no running window owns.
    static std::optional<Draft> findOrphan();
    /// Writes the copy now, or removes it if there is nothing unsaved.
    void update();
    /// Removes the copy, for a deliberate exit.
    void discard();

private:
    Document& document_;
    QString file_;
    QLockFile lock_;
    QTimer timer_;
};

} // namespace ifelab
