#pragma once

#include "core/base/text.h"
#include "core/runtime/parallel.h"
#include "core/runtime/stopwatch.h"

#include <algorithm>

namespace ifelab {

/// Adds up the time spent in each stage that a solve reports.
class StageClock {
public:
    Control control() {
        return {{}, [this](std::string_view stage, double) {
                    finish();
                    const auto known = std::find_if(stages_.begin(), stages_.end(),
                                                    [&](const auto& entry) { return entry.first == stage; });
                    running_ = known != stages_.end() ? &known->second : &stages_.emplace_back(stage, 0).second;
                }};
    }

    void finish() {
        if (running_ != nullptr)
            *running_ += clock_.seconds();
        running_ = nullptr;
        clock_ = {};
    }

    /// `factor` turns seconds into the milliseconds to print.
    std::string report(double factor) const {
        std::vector<std::string> parts(stages_.size());
        std::transform(stages_.begin(), stages_.end(), parts.begin(), [&](const auto& stage) {
            return lowerCase(stage.first) + " " + fixedText(factor * stage.second, 1);
        });
        return "    ms: " + joined(parts);
    }

private:
    std::vector<std::pair<std::string, double>> stages_;
    double* running_ = nullptr;
    Stopwatch clock_;
};

} // namespace ifelab
