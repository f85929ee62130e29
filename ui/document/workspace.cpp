#include "ui/document/workspace.h"

namespace ifelab {

Workspace::Workspace() {
    connect(&document_, &Document::opened, this, [this] {
        focus_.point.reset();
        playgroundWanted_ = false;
        setPlayground({});
        setProfileLine({});
        setDisplay(&Display::lockedRange, {});
    });
    connect(&document_, &Document::sceneChanged, this, [this] {
        preview(scene());
        if (playground_)
            inspect();
    });
    connect(&primary_, &LiveSolve::resultChanged, this, [this] {
        if (!playground_)
            inspect();
    });
    connect(&inspector_, &Worker::failed, this,
            [this](const Error& error) { showInspection(nullptr, QString::fromStdString(error.cause())); });
}

void Workspace::preview(const Scene& scene) {
    const bool solid = scene.domain.dimension == 3;
    const PictureRequest picture{display_.quantity == Quantity::Flux ? display_.fluxLines
                                                                     : PictureRequest::FluxLines::None,
                                 display_.chords,
                                 solid || display_.surface,
                                 solid && display_.showCutCells && display_.quantity == Quantity::Mesh,
                                 display_.slice,
                                 display_.interfaceSide};
    const bool cellErrors = display_.quantity == Quantity::CellError;
    primary_.request(scene, picture, cellErrors);
    if (!comparison_)
        return secondary_.clear();
    Scene other = scene;
    other.method = *comparison_;
    secondary_.request(other, picture, cellErrors);
}

void Workspace::setDisplay(const Display& display) {
    if (display == display_)
        return;
    const bool sameScale = display.quantity == display_.quantity && display.logScale == display_.logScale;
    display_ = display;
    if (!sameScale)
        display_.lockedRange.reset();
    preview(scene());
    emit displayChanged();
}

void Workspace::setComparison(const std::optional<MethodChoice>& method) {
    if (method == comparison_)
        return;
    comparison_ = method;
    preview(scene());
    emit comparisonChanged();
}

void Workspace::setFocus(const Focus& focus) {
    const bool moved = focus.point != focus_.point;
    focus_ = focus;
    emit focusChanged();
    if (moved)
        inspect();
}

void Workspace::inspectAt(const Point& point) {
    Focus moved = focus_;
    moved.point = point;
    setFocus(moved);
}

void Workspace::setPlayground(const std::optional<Playground>& playground) {
    playgroundWanted_ = false;
    if (!playground && !playground_)
        return;
    playground_ = playground;
    emit playgroundChanged();
    inspect();
}

void Workspace::openPlayground() {
    playgroundWanted_ = !playground_;
    inspect();
}

void Workspace::setProfileLine(const std::optional<std::array<Point, 2>>& line) {
    profileLine_ = line;
    emit profileLineChanged();
}

void Workspace::showInspection(std::shared_ptr<const Inspection> inspection, const QString& remark) {
    inspection_ = std::move(inspection);
    inspectionRemark_ = remark;
    emit inspectionChanged();
    if (playgroundWanted_ && inspection_ && inspection_->solution().model.scene == scene())
        setPlayground(Playground::like(*inspection_));
}

void Workspace::inspect() {
    const auto start = [this](auto make) {
        inspector_.start([this, make](const Worker::Link& link) {
            link.post([this, inspection = std::make_shared<const Inspection>(make(link.control))] {
                showInspection(inspection);
            });
        });
    };
    if (playground_)
        return start([playground = *playground_, method = scene().method](const Control& control) {
            return playground.inspect(method, control);
        });
    const std::shared_ptr<const Result>& result = primary_.result();
    if (!result || !result->solution) {
        inspector_.stop();
        return showInspection(nullptr, result ? tr("This method has no shape functions for this scene.") : QString());
    }
    const Model& model = result->model;
    const Point point = focus_.point.value_or(Point::Constant(infinity));
    start([solution = result->solution, point, inside = model.problem().box.contains(point)](const Control&) {
        return Inspection(solution,
                          inside ? solution->model.mesh().locate(point) : showcaseCell(solution->model.geometry()));
    });
}

} // namespace ifelab
