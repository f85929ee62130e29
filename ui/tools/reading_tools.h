#pragma once

// The tools that do not change the scene.

#include "ui/views/tool.h"

namespace ifelab {

/// Takes no press, so a click inspects and a drag moves the camera, even on a curve.
class InspectTool : public Tool {
public:
    using Tool::Tool;
    bool editsCurves() const override { return false; }
};

/// Drags out the line of the profile.
class ProfileTool : public Tool {
public:
    using Tool::Tool;

    bool editsCurves() const override { return false; }
    bool press(const Pointer& pointer) override {
        start_ = pointer.world;
        return start_.has_value();
    }
    void drag(const Pointer& pointer) override {
        if (start_ && pointer.world)
            workspace().setProfileLine(std::array{*start_, *pointer.world});
    }

private:
    std::optional<Point> start_;
};

} // namespace ifelab
