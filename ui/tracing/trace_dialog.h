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

    /// The curves that the present settings give.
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
    QTimer due_; ///< so that all of a slider's steps during one tracing lead to just one more
};

} // namespace ifelab
