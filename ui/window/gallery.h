#pragma once

#include "ui/document/worker.h"

#include <QDialog>

class QListWidget;

namespace ifelab {

/// The built-in examples as thumbnails, which are solved in the background, and the lessons.
class Gallery : public QDialog {
    Q_OBJECT
public:
    explicit Gallery(QWidget* parent);
    bool isBusy() const { return worker_.isBusy(); }

signals:
    void exampleChosen(const QString& name);
    void lessonChosen(const QString& name);

private:
    void paintThumbnails();

    QListWidget* examples_;
    Worker worker_;
};

} // namespace ifelab
