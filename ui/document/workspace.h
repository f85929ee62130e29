#pragma once

#include "core/analysis/playground.h"
#include "core/lesson/lesson.h"
#include "ui/document/document.h"
#include "ui/document/live_solve.h"

#include <set>

namespace ifelab {

/// How the main view draws a result.
struct Display {
    Quantity quantity = Quantity::Mesh;
    bool surface = false;
    bool contours = false;
    bool edges = true;
    bool logScale = false;
    std::optional<std::array<double, 2>> lockedRange;
    PictureRequest::FluxLines fluxLines = PictureRequest::FluxLines::Streamlines;
    bool chords = false;
    // In 3D:
    Slice slice;
    Side interfaceSide = Minus;
    bool showSlice = true;
    bool showInterface = true;
    bool showCutCells = true;

    bool operator==(const Display&) const = default;
};

/// What the inspector looks at.
struct Focus {
    /// A place rather than a cell, so that it outlives a change of mesh. Without one, a well-cut cell is chosen.
    std::optional<Point> point;
    InspectorMode mode = InspectorMode::Function;
    int function = 0;
    std::set<OverlayChoice> overlays{OverlayChoice::Nodes, OverlayChoice::Chord, OverlayChoice::ExtendedArc,
                                     OverlayChoice::Patch};
};

/// All that the window shows: the document, the ways of looking at it, and the results that follow from both.
class Workspace : public QObject {
    Q_OBJECT
public:
    Workspace();

    Document& document() { return document_; }
    const Scene& scene() const { return document_.scene(); }
    LiveSolve& primary() { return primary_; }
    /// The same scene by the method that it is compared with.
    LiveSolve& secondary() { return secondary_; }

    /// Solves and shows a scene that need not be the document's, until that next changes.
    void preview(const Scene& scene);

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
    void inspectAt(const Point& point);
    const std::optional<Playground>& playground() const { return playground_; }
    void setPlayground(const std::optional<Playground>& playground);
    /// Starts from the inspected cell, as soon as that is known.
    void openPlayground();

    /// Null if there is nothing to inspect, and then `inspectionRemark` may say why.
    const std::shared_ptr<const Inspection>& inspection() const { return inspection_; }
    const QString& inspectionRemark() const { return inspectionRemark_; }

    const std::optional<std::array<Point, 2>>& profileLine() const { return profileLine_; }
    void setProfileLine(const std::optional<std::array<Point, 2>>& line);

    bool isBusy() const { return primary_.isBusy() || secondary_.isBusy() || inspector_.isBusy(); }

signals:
    void displayChanged();
    void comparisonChanged();
    void focusChanged();
    void playgroundChanged();
    void inspectionChanged();
    void profileLineChanged();

private:
    void inspect();
    void showInspection(std::shared_ptr<const Inspection> inspection, const QString& remark = {});

    Document document_;
    Display display_;
    Focus focus_;
    std::optional<MethodChoice> comparison_;
    std::optional<Playground> playground_;
    bool playgroundWanted_ = false;
    std::optional<std::array<Point, 2>> profileLine_;
    std::shared_ptr<const Inspection> inspection_;
    QString inspectionRemark_;
    LiveSolve primary_;
    LiveSolve secondary_;
    Worker inspector_{150};
};

} // namespace ifelab
