#include "ui/document/worker.h"

namespace ifelab {

Worker::Worker(int patience) : patience_(patience) {
    constexpr int abandonedJobsAtMost = 2;
    threads_.setMaxThreadCount(1 + abandonedJobsAtMost);
    deadline_.setSingleShot(true);
    connect(&deadline_, &QTimer::timeout, this, &Worker::launchWaiting);
}

Worker::~Worker() {
    finish();
}

void Worker::finish() {
    if (running_)
        running_->request_stop();
    threads_.waitForDone();
}

void Worker::start(Job job) {
    waiting_ = std::move(job);
    if (!running_ || age_.elapsed() >= patience_)
        launchWaiting();
    else if (!deadline_.isActive())
        deadline_.start(patience_ - static_cast<int>(age_.elapsed()));
}

void Worker::stop() {
    waiting_ = nullptr;
    launchWaiting();
}

void Worker::launchWaiting() {
    deadline_.stop();
    const bool wasBusy = isBusy();
    if (running_)
        running_->request_stop();
    running_.reset();
    if (waiting_) {
        age_.start();
        threads_.start([this, job = std::exchange(waiting_, nullptr), token = running_.emplace().get_token()] {
            run(job, token);
        });
    }
    if (wasBusy != isBusy())
        emit busyChanged();
}

void Worker::run(const Job& job, const std::stop_token& token) {
    const auto post = [this, token](std::function<void()> function) {
        QMetaObject::invokeMethod(
            this,
            [token, function = std::move(function)] {
                if (!token.stop_requested())
                    function();
            },
            Qt::QueuedConnection);
    };
    const auto fail = [&](const Fault& error) {
        post([this, error] {
            if (!waiting_)
                emit failed(error);
        });
    };
    QElapsedTimer sinceReport;
    sinceReport.start();
    QString lastStage;
    const auto report = [&](std::string_view name, double fraction) {
        const QString stage = QString::fromUtf8(name.data(), static_cast<int>(name.size()));
        if (std::exchange(lastStage, stage) == stage && sinceReport.elapsed() < 50)
            return;
        sinceReport.restart();
        post([this, stage, fraction] { emit progressed(stage, fraction); });
    };
    try {
        const Link link{{token, report}, post};
        link.control.check();
        job(link);
    } catch (const Stopped&) {
        return;
    } catch (const Fault& error) {
        fail(error);
    } catch (const std::bad_alloc&) {
        fail(tooLarge("the memory ran out"));
    } catch (const std::exception& error) {
        fail(unsolvable("", std::string("Internal error: ") + error.what()));
    }
    post([this] { launchWaiting(); });
}

} // namespace ifelab
