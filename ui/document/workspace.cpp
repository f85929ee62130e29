#include "ui/document/workspace.h"

#include "core/problem/motion.h"

#include "ui/style/widgets.h"
#include <numeric>

namespace ifelab {

Workspace::Workspace() {
    connect(&document_, &Document::opened, this, [this] {
        focus_.point.reset();
        zoomWanted_ = false;
        player_.goTo({});
        setCamera({});
        setPlayground({});
        setProfileLine({});
        setDisplay(&Display::lockedRange, {});
    });
    connect(&document_, &Document::sceneChanged, this, [this] {
        moveCurves();
        player_.takeSceneChange();
        preview(scene());
        try {
            if (playground_)
                setPlayground(playground_->shapedFor(scene().method));
        } catch (const Error&) {
            inspect(); // which fails alike, and says why
        }
    });
    connect(&player_, &Player::playingChanged, this, [this] {
        for (LiveSolve* source : {&primary(), &secondary()})
            source->setPlaying(player_.isPlaying());
    });
    connect(&player_, &Player::stepped, this, [this] { preview(scene()); });
    connect(&primary_, &LiveSolve::resultChanged, this, [this] {
        moveCurves();
        if (!playground_)
            inspect();
    });
    connect(&inspector_, &Worker::failed, this,
            [this](const Error& error) { showInspection(nullptr, sentence(error.cause())); });
}

View Workspace::view() const {
    View view{display_, focus_, camera_, comparison_, profileLine_, player_.step()};
    if (playground_ || focus_.mode == InspectorMode::Playground)
        view.focus.mode = playground_ ? InspectorMode::Playground : InspectorMode::Function;
    return view;
}

void Workspace::setView(const View& view) {
    zoomWanted_ = false;
    setPlayground({});
    setDisplay(view.display);
    setDisplay(&Display::lockedRange, view.display.lockedRange);
    setComparison(view.comparison);
    setFocus(view.focus);
    setCamera(view.camera);
    setProfileLine(view.profile);
    player_.goTo(view.step);
    if (view.focus.mode == InspectorMode::Playground)
        openPlayground();
}

void Workspace::setCamera(const Camera& camera) {
    camera_ = camera;
    emit cameraChanged();
}

void Workspace::preview(const Scene& scene) {
    if (player_.holdsScene())
        return;
    const bool solid = scene.domain.dimension == 3;
    const PictureRequest picture{display_.quantity == Quantity::Flux ? display_.fluxLines
                                                                     : PictureRequest::FluxLines::None,
                                 display_.chords,
                                 solid || display_.surface,
                                 solid && display_.showCutCells && display_.quantity == Quantity::Mesh,
                                 display_.slice,
                                 display_.interfaceSide,
                                 showsOutflow()};
    const Quantity quantity = display_.quantity;
    const ViewNeeds needs{picture, isPerCell(quantity), quantity == Quantity::Error || quantity == Quantity::CellError};
    LiveTask task{scene, player_.step(), player_.continuesRun()};
    primary_.request(task, needs, document_.isInGesture());
    if (!comparison_)
        return secondary_.clear();
    task.scene.method = *comparison_;
    secondary_.request(task, needs, document_.isInGesture());
}

void Workspace::moveCurves() {
    moved_.clear();
    for (const Side side : scene().shapedSides()) {
        const Interface& shape = scene().shapeOf(side);
        std::ranges::copy(time() != 0 && isMoving(shape) ? movedTo(shape, time()).curves : shape.curves,
                          std::back_inserter(moved_));
    }
}

double Workspace::time() const {
    return scene().time && primary_.result() ? primary_.result()->model.problem().time : 0;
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

void Workspace::setInspectorOpen(bool open) {
    if (std::exchange(inspectorOpen_, open) != open)
        emit focusChanged();
}

void Workspace::inspectAt(const Point& point) {
    setFocus(&Focus::point, point);
    emit cellChosen();
}

void Workspace::inspectNextCutCell(int steps) {
    if (!inspection_ || playground_ || inspection_->geometry().cutCells().empty())
        return;
    const std::vector<Id>& cells = inspection_->geometry().cutCells();
    const auto place =
        static_cast<int>(std::lower_bound(cells.begin(), cells.end(), inspection_->cell()) - cells.begin());
    const int next = place + (inspection_->isCut() || steps < 0 ? steps : steps - 1);
    const std::vector<Point> corners =
        inspection_->geometry().mesh().corners(cells[(next + countOf(cells)) % countOf(cells)]);
    inspectAt(std::accumulate(corners.begin(), corners.end(), Point(Point::Zero())) / countOf(corners));
}

void Workspace::zoomToCell() {
    zoomWanted_ = true;
    inspect();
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
    if (!inspection_ || inspection_->solution().model.scene != scene() || (!playground_ && !primary_.isAnswered()))
        return;
    if (std::exchange(zoomWanted_, false)) {
        const Box& world = inspection_->solution().model.problem().box;
        Box region = Box::around(inspection_->geometry().mesh().corners(inspection_->cell()));
        for (const Overlay& overlay : inspection_->construction().overlays)
            for (const Point& point : overlay.kind == Overlay::Kind::Patch ? overlay.points : std::vector<Point>())
                region.include(point);
        setCamera({camera_.azimuth, camera_.elevation, std::max(1.0, world.longestSide() / region.longestSide() / 1.9),
                   2 * (region.centre() - world.centre()) / world.longestSide()});
    }
    if (playgroundWanted_)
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

void followScene(Workspace& workspace, QObject* owner, const std::function<void(const Scene&)>& show) {
    QObject::connect(&workspace.document(), &Document::sceneChanged, owner,
                     [&workspace, show] { show(workspace.scene()); });
    show(workspace.scene());
}

} // namespace ifelab
