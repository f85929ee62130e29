#pragma once

#include "ui/tracing/tracer.h"

#include <QDialog>
#include <QTimer>

class QLabel;

namespace ifelab {

/// The settings of a tracing, beside the curves that they give over the picture.
class TraceDialog : public QDialog {
    Q_OBJECT

public:
    TraceDialog(const QImage& picture, const Domain& domain, QWidget* parent);

    /// For the settings as they stand.
    const Trace& trace();

private:
    class Preview;

    QWidget* makeControls();
    void retrace();

    Tracer tracer_;
    TraceSettings settings_;
    Trace trace_;
    Preview* preview_;
    QLabel* summary_;
    QPushButton* accept_ = nullptr;
    QTimer due_; ///< a slider's steps that came during one tracing share the next
};

} // namespace ifelab
