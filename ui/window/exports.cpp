#include "ui/window/exports.h"

#include "core/output/exchange.h"
#include "core/output/series.h"
#include "ui/style/dialogs.h"
#include "ui/style/widgets.h"

#include <QCheckBox>
#include <QClipboard>
#include <QDialogButtonBox>
#include <QEventLoop>
#include <QGuiApplication>
#include <QProgressDialog>
#include <QSpinBox>

namespace ifelab {
namespace {

/// Keeps the window alive until `done` holds.
void waitUntil(const std::function<bool()>& done) {
    QEventLoop loop;
    QTimer poll;
    QObject::connect(&poll, &QTimer::timeout, &loop, [&] {
        if (done())
            loop.quit();
    });
    poll.start(10);
    loop.exec();
}

/// "name.png" becomes "name" + tag + ".png".
QString tagged(const QString& path, const QString& tag) {
    const int dot = static_cast<int>(path.lastIndexOf('.'));
    return dot > path.lastIndexOf('/') ? path.left(dot) + tag + path.mid(dot) : path + tag;
}

/// The step or the mesh that a source shows, unless that is the last.
std::optional<int> shownStep(Workspace& workspace, const LiveSolve& source) {
    const int place = workspace.player().place();
    if (const std::optional<TimeSpan>& time = workspace.scene().time)
        return place < time->moments() ? std::optional(place) : std::nullopt;
    const int last = workspace.scene().mesh.tolerance ? source.meshCount() - 1 : -1;
    return last >= 0 && (place < last || source.isRefining()) ? std::optional(std::min(place, last)) : std::nullopt;
}

} // namespace

Exports::Exports(Workspace& workspace, Stage& stage, QWidget* window)
    : workspace_(workspace), stage_(stage), window_(window) {}

std::optional<QSize> Exports::askSize(const QSize& usual) {
    constexpr int largest = 8192;
    QDialog dialog(window_);
    dialog.setWindowTitle(tr("Size of the picture"));
    auto* form = new QFormLayout(&dialog);
    const auto addSide = [&](const QString& label, const char* name, int pixels) {
        auto* box = new QSpinBox;
        box->setObjectName(name);
        box->setRange(100, largest);
        box->setValue(pixels);
        box->setSuffix(tr(" pixels"));
        form->addRow(label, box);
        return box;
    };
    QSpinBox* width = addSide(tr("Width"), "width", usual.width());
    QSpinBox* height = addSide(tr("Height"), "height", usual.height());
    auto* keep = new QCheckBox(tr("Keep the proportions"));
    keep->setObjectName("keep aspect");
    keep->setChecked(true);
    form->addRow(keep);
    const double aspect = static_cast<double>(usual.width()) / usual.height();
    for (const auto& [from, to, factor] : {std::tuple{width, height, 1 / aspect}, {height, width, aspect}})
        connect(from, qOverload<int>(&QSpinBox::valueChanged), &dialog, [keep, to = to, factor = factor](int pixels) {
            if (const QSignalBlocker quiet(to); keep->isChecked())
                to->setValue(qRound(factor * pixels));
        });
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    form->addRow(buttons);
    connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    return dialog.exec() == QDialog::Accepted ? std::optional(QSize(width->value(), height->value())) : std::nullopt;
}

void Exports::picture(const std::function<QImage(const QSize&)>& snapshot, const QSize& usual) {
    const std::optional<QSize> size =
        workspace_.playground() || currentResult(false) ? askSize(2 * usual) : std::nullopt;
    if (const QString path =
            size ? askSavePath(window_, tr("Export the picture"), "picture", imageFilters()) : QString();
        !path.isEmpty())
        attempt(window_, tr("The picture was not saved."), [&] { saveImage(snapshot(*size), path); });
}

std::shared_ptr<const Result> Exports::currentResult(bool needsSolution) {
    workspace_.document().commitTyping();
    workspace_.player().setPlaying(false);
    QProgressDialog dialog(tr("Solving…"), tr("Cancel"), 0, 0, window_);
    dialog.setWindowModality(Qt::WindowModal);
    dialog.setMinimumDuration(300);
    dialog.setValue(0);
    waitUntil([&] { return (!workspace_.isBusy() && !stage_.isBusy()) || dialog.wasCanceled(); });
    if (dialog.wasCanceled())
        return nullptr;
    dialog.reset();
    const LiveSolve& source = workspace_.primary();
    const bool solved = attempt(window_, tr("There is nothing to export."), [&] {
        if (workspace_.document().hasRefusals())
            throw badInput("", "Correct the field that is marked first.");
        if (!source.isCurrent() || source.result()->kind == Result::Kind::StandIn ||
            (needsSolution && !source.result()->solution))
            throw source.error().value_or(unsolvable("", "The scene is not solved yet."));
    });
    return solved ? source.result() : nullptr;
}

void Exports::runInBackground(const QString& label, const std::function<void(const Control&)>& work) {
    QProgressDialog dialog(label, tr("Stop"), 0, 0, window_);
    dialog.setWindowModality(Qt::WindowModal);
    dialog.show();
    std::optional<Error> failure;
    Worker worker;
    connect(&worker, &Worker::failed, this, [&](const Error& error) { failure = error; });
    worker.start([work](const Worker::Link& link) { work(link.control); });
    waitUntil([&] { return !worker.isBusy() || dialog.wasCanceled(); });
    dialog.hide();
    if (failure)
        attempt(window_, tr("The file was not saved."), [&] { throw Error(*failure); });
}

void Exports::fields() {
    const std::shared_ptr<const Result> result = currentResult(true);
    if (const QString path =
            result ? askSavePath(window_, tr("Export the fields"), "fields", {"VTU (*.vtu)"}) : QString();
        !path.isEmpty())
        runInBackground(tr("Writing the fields…"), [=](const Control& control) {
            writeVtu(path.toStdString(), *result->solution, result->reference, control);
        });
}

void Exports::system() {
    const std::shared_ptr<const Result> result = currentResult(true);
    const QString title = tr("Export the matrix, and its right-hand side as NAME-rhs.mtx");
    if (const QString path = result ? askSavePath(window_, title, "system", {"Matrix Market (*.mtx)"}) : QString();
        !path.isEmpty())
        runInBackground(tr("Writing the system…"), [=](const Control& control) {
            writeSystem(path.toStdString(), tagged(path, "-rhs").toStdString(), *result->solution, control);
        });
}

void Exports::series() {
    const std::shared_ptr<const Result> result = currentResult(true);
    const QString title = tr("Export every step, as NAME.pvd and a file for each");
    if (const QString path = result ? askSavePath(window_, title, "series", {"ParaView series (*.pvd)"}) : QString();
        !path.isEmpty())
        runInBackground(tr("Writing the steps…"), [path, scene = workspace_.scene()](const Control& control) {
            SeriesWriter writer(path.toStdString());
            evolveUntil(scene, planFor(scene, {}, control), {}, control, [&](const Solution& solution) {
                writer.add(solution, exactSolutionOf(solution.model.setup.problem), control.silent());
            });
            writer.finish();
        });
}

bool Exports::copy(std::string (*write)(const Reproduction&)) {
    const std::shared_ptr<const Result> result = currentResult(true);
    if (!result)
        return false;
    Reproduction shown{workspace_.scene(), shownStep(workspace_, workspace_.primary()), workspace_.comparison(),
                       shownStep(workspace_, workspace_.secondary())};
    shown.isSteered = result->kind == Result::Kind::Steered;
    if (const std::shared_ptr<const Inspection>& inspection = workspace_.inspection();
        inspection && workspace_.marksCell() && !workspace_.playground())
        shown.inspected = inspection->geometry().mesh().centroid(inspection->cell());
    QGuiApplication::clipboard()->setText(qt(write(shown)));
    return true;
}

void Exports::framesOfScenes(const std::vector<Scene>& scenes) {
    workspace_.player().setPlaying(false);
    frames(countOf(scenes), [&](int k) { workspace_.preview(scenes[k]); });
    workspace_.preview(workspace_.scene());
}

void Exports::framesOfSteps() {
    Player& player = workspace_.player();
    if (!currentResult(true))
        return;
    const std::optional<int> before = player.step();
    frames(player.last() + 1, [&](int k) { player.goTo(k); });
    player.goTo(before);
}

void Exports::frames(int count, const std::function<void(int)>& show) {
    const std::optional<QSize> size = askSize({1280, 960});
    const QString path =
        size ? askSavePath(window_, tr("Export frames as NAME-001.png and so on"), "frame", imageFilters()) : QString();
    if (path.isEmpty())
        return;
    QProgressDialog dialog(tr("Saving frames…"), tr("Stop"), 0, count + 1, window_);
    dialog.setWindowModality(Qt::WindowModal);
    dialog.show();
    workspace_.setPlayground({});
    attempt(window_, tr("Not all frames were saved."), [&] {
        for (int k = 0; k < count; ++k) {
            show(k);
            waitUntil([&] { return (!workspace_.isBusy() && !stage_.isBusy()) || dialog.wasCanceled(); });
            if (dialog.wasCanceled())
                return;
            if (const std::optional<Error> error = workspace_.primary().error())
                throw Error(*error);
            saveImage(
                stage_.snapshot(*size),
                tagged(path, QString("-%1").arg(k + 1, std::max(3, static_cast<int>(QString::number(count).size())), 10,
                                                QChar('0'))));
            dialog.setValue(k + 1);
        }
    });
}

} // namespace ifelab
