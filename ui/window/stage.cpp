#include "ui/window/stage.h"

#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/views/quantities.h"

#include <QPainter>
#include <QStackedLayout>

namespace ifelab {

Stage::Stage(Workspace& workspace)
    : workspace_(workspace), pages_(new QStackedLayout(this)), pair_(new QWidget),
      playground_(new PlaygroundPanel(workspace)) {
    makeRow({}, pair_)->setSpacing(0);
    addView(workspace.primary());
    pages_->addWidget(pair_);
    pages_->addWidget(playground_);
    playground_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);

    due_.setSingleShot(true);
    const auto soon = qOverload<>(&QTimer::start);
    connect(&due_, &QTimer::timeout, this, &Stage::present);
    connect(&workspace.primary(), &LiveSolve::resultChanged, &due_, soon);
    connect(&workspace.secondary(), &LiveSolve::resultChanged, &due_, soon);
    connect(&workspace, &Workspace::displayChanged, &due_, soon);
    connect(&workspace, &Workspace::comparisonChanged, &due_, soon);
    connect(&Theme::instance(), &Theme::changed, &due_, soon);
    connect(&workspace, &Workspace::playgroundChanged, this,
            [this] { pages_->setCurrentIndex(workspace_.playground() ? 1 : 0); });
    connect(&workspace, &Workspace::cameraChanged, this, [this] {
        for (FieldView* each : views_)
            if (each != nullptr)
                each->setCamera(workspace_.camera());
    });
}

void Stage::addView(LiveSolve& source) {
    const int index = views_[0] == nullptr ? 0 : 1;
    FieldView* added = views_[index] = new FieldView(workspace_, source);
    added->setObjectName(index == 0 ? "main view" : "second view");
    added->setTool(tool_);
    added->setCamera(views_[0]->camera());
    static_cast<QHBoxLayout*>(pair_->layout())->addWidget(added, 1);
    connect(added, &FieldView::hovered, this, &Stage::hovered);
    connect(added, &Canvas::cameraMoved, this, [this, added] { workspace_.setCamera(added->camera()); });
}

void Stage::setTool(Tool* tool) {
    if (tool_ != nullptr) {
        tool_->cancel();
        disconnect(tool_, &Tool::marksChanged, this, nullptr);
    }
    tool_ = tool;
    for (FieldView* each : views_)
        if (each != nullptr)
            each->setTool(tool);
    connect(tool, &Tool::marksChanged, this, [this] {
        for (FieldView* each : views_)
            if (each != nullptr)
                each->repaintOverlay();
    });
}

QLabel* Stage::showHint(const QString& text) {
    hint_ = new QLabel(text, pair_);
    hint_->setObjectName("first help");
    setRole(hint_, "card");
    hint_->setMargin(5);
    hint_->show();
    resizeEvent(nullptr);
    return hint_;
}

void Stage::resizeEvent(QResizeEvent* /*event*/) {
    if (hint_ == nullptr)
        return;
    hint_->adjustSize();
    hint_->move((width() - hint_->width()) / 2 - fontMetrics().height(),
                height() - hint_->height() - 4 * fontMetrics().height());
}

/// The held range covers the forecast. It starts afresh when the scene changes, unless a playing run continues in it.
std::optional<ColourScale> Stage::steadyScale(const std::vector<const Result*>& results) {
    const Quantity quantity = workspace_.display().quantity;
    const Scene& scene = results[0]->model.scene;
    if (std::exchange(heldQuantity_, quantity) != quantity ||
        (scene != heldScene_ && results[0]->kind != Result::Kind::Steered)) {
        heldRange_.reset();
        forecast_.reset();
    }
    heldScene_ = scene;
    if (const auto& forecast = workspace_.primary().forecast();
        forecast && quantity == Quantity::Solution && std::exchange(forecast_, forecast) != forecast)
        heldRange_ = forecast;
    return scaleFor(workspace_.display(), results, &heldRange_);
}

void Stage::present() {
    std::vector<const Result*> results{workspace_.primary().result().get(), workspace_.secondary().result().get()};
    std::erase(results, nullptr);
    const std::optional<ColourScale> scale = !results.empty() && results[0]->model.scene.time
                                                 ? steadyScale(results)
                                                 : scaleFor(workspace_.display(), results);
    if (workspace_.comparison() && views_[1] == nullptr)
        addView(workspace_.secondary());
    if (views_[1] != nullptr)
        views_[1]->setVisible(workspace_.comparison().has_value());
    for (FieldView* each : views_)
        if (each != nullptr)
            each->present(scale);
}

QImage Stage::snapshot(const QSize& pixels) {
    if (workspace_.playground())
        return playground_->snapshot(pixels);
    if (!workspace_.comparison())
        return views_[0]->snapshot(pixels);
    QImage both(pixels, QImage::Format_RGB32);
    QPainter painter(&both);
    const int half = pixels.width() / 2;
    painter.drawImage(0, 0, views_[0]->snapshot({half, pixels.height()}));
    painter.drawImage(half, 0, views_[1]->snapshot({pixels.width() - half, pixels.height()}));
    return both;
}

} // namespace ifelab
