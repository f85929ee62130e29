#pragma once

#include "core/base/error.h"
#include "core/runtime/parallel.h"

#include <QElapsedTimer>
#include <QThreadPool>
#include <QTimer>

namespace ifelab {

/// Runs one job at a time off the GUI thread. The newest job wins.
///
/// A job that has only just started when a newer one arrives may finish first, so that pictures keep coming during a
/// drag. Any other is cancelled and forgotten at once, even if it is inside a factorisation that cannot be interrupted.
class Worker : public QObject {
    Q_OBJECT
public:
    /// A job's connection to the GUI thread.
    struct Link {
        Control control;
        /// Runs a function on the GUI thread, unless the job has been cancelled by then.
        std::function<void(std::function<void()>)> post;
    };
    using Job = std::function<void(const Link&)>;

    /// A job may run for `patience` milliseconds before a newer one cancels it.
    explicit Worker(int patience = 0);
    ~Worker() override;

    void start(Job job);
    void stop();
    /// Stops the job and waits for it, before something that it uses is destroyed.
    void finish();
    bool isBusy() const { return running_.has_value(); }

signals:
    void busyChanged();
    void progressed(const QString& stage, double fraction);
    /// Not sent for a job that a newer one is waiting to replace.
    void failed(const ifelab::Fault& error);

private:
    void launchWaiting();
    void run(const Job& job, const std::stop_token& token);

    int patience_;
    std::optional<std::stop_source> running_;
    Job waiting_;
    QElapsedTimer age_;
    QTimer deadline_;
    QThreadPool threads_;
};

} // namespace ifelab
