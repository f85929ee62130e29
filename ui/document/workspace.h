#pragma once

#include "core/analysis/playground.h"
#include "core/lesson/lesson.h"
#include "ui/document/document.h"
#include "ui/document/live_solve.h"
#include "ui/document/player.h"

namespace ifelab {

/// All that the window shows: the document, the ways of looking at it, and the results that follow from both.
class Workspace : public QObject {
    Q_OBJECT
public:
    Workspace();

    Document& document() { return document_; }
    const Scene& scene() const { return document_.scene(); }
    /// The scene, solved by its own method.
    LiveSolve& primary() { return primary_; }
    /// The same scene by the method that it is compared with.
    LiveSolve& secondary() { return secondary_; }

    Player& player() { return player_; }
    /// The time of the result that is shown. Zero in a steady scene.
    double time() const;
    /// The drawn curves in the order of curvePlaces, where their motion has taken them by that time.
    const std::vector<Curve>& curves() const { return moved_; }

    /// Solves and shows a scene that need not be the document's, until that next changes.
    void preview(const Scene& scene);

    /// The display, the focus, the camera and the rest as one value, as files and lessons hold them.
    View view() const;
    void setView(const View& view);

    const Camera& camera() const { return camera_; }
    void setCamera(const Camera& camera);

    const Display& display() const { return display_; }
    void setDisplay(const Display& display);
    template <class Value>
    void setDisplay(Value Display::*member, const std::type_identity_t<Value>& value) {
        Display changed = display_;
        changed.*member = value;
        setDisplay(changed);
    }

    const std::optional<MethodChoice>& comparison() const { return comparison_; }
    void setComparison(const std::optional<MethodChoice>& method);

    const Focus& focus() const { return focus_; }
    void setFocus(const Focus& focus);
    template <class Value>
    void setFocus(Value Focus::*member, const std::type_identity_t<Value>& value) {
        Focus changed = focus_;
        changed.*member = value;
        setFocus(changed);
    }
    /// Whether the inspected cell is marked in the main view: while the inspector is open, or once a cell was chosen.
    bool marksCell() const { return inspectorOpen_ || focus_.point; }
    void setInspectorOpen(bool open);
    void inspectAt(const Point& point);
    /// Moves the inspector forwards or backwards through the cut cells, in the order of their numbers.
    void inspectNextCutCell(int steps);
    /// Zooms in on the inspected cell, as soon as that is known.
    void zoomToCell();
    const std::optional<Playground>& playground() const { return playground_; }
    void setPlayground(const std::optional<Playground>& playground);
    /// Opens the playground with a copy of the inspected cell, as soon as that is known.
    void openPlayground();

    /// Null if there is nothing to inspect, and then `inspectionRemark` may say why.
    const std::shared_ptr<const Inspection>& inspection() const { return inspection_; }
    const QString& inspectionRemark() const { return inspectionRemark_; }

    const std::optional<std::array<Point, 2>>& profileLine() const { return profileLine_; }
    void setProfileLine(const std::optional<std::array<Point, 2>>& line);

    /// Whether the outflows stand beside the walls.
    bool showsOutflow() const { return display_.outflow || scene().hasOwnWalls(); }

    bool isBusy() const { return primary_.isBusy() || secondary_.isBusy() || inspector_.isBusy(); }

signals:
    void displayChanged();
    void cameraChanged();
    /// The user has pointed at a cell.
    void cellChosen();
    /// The user wants to edit this wall.
    void wallChosen(int wall);
    /// The user wants to edit this region.
    void regionChosen(int region);
    void comparisonChanged();
    void focusChanged();
    void playgroundChanged();
    void inspectionChanged();
    void profileLineChanged();

private:
    void moveCurves();
    void inspect();
    void showInspection(std::shared_ptr<const Inspection> inspection, const QString& remark = {});

    Document document_;
    std::vector<Curve> moved_;
    Display display_;
    Focus focus_;
    Camera camera_;
    bool zoomWanted_ = false;
    bool inspectorOpen_ = true;
    std::optional<MethodChoice> comparison_;
    std::optional<Playground> playground_;
    bool playgroundWanted_ = false;
    std::optional<std::array<Point, 2>> profileLine_;
    std::shared_ptr<const Inspection> inspection_;
    QString inspectionRemark_;
    LiveSolve primary_;
    LiveSolve secondary_;
    Player player_{*this};
    Worker inspector_{150};
};

/// Runs `show` now, and after each change of the scene for as long as `owner` lives.
void followScene(Workspace& workspace, QObject* owner, const std::function<void(const Scene&)>& show);

} // namespace ifelab
