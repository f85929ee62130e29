#pragma once

// The printing of JSON, warnings and progress that all the commands share.

#include "core/base/notice.h"
#include "core/base/types.h"
#include "core/runtime/parallel.h"
#include "core/runtime/stopwatch.h"

#include <nlohmann/json.hpp>

namespace ifelab::cli {

using Json = nlohmann::ordered_json;

Json toJson(const ErrorNorms& norms);
Json toJson(const std::optional<ErrorEstimate>& estimate);
Json toJson(const std::vector<RefinementStep>& steps);
Json toJson(const std::vector<Notice>& warnings);
Json toJson(const Point& point, int dimension);

void print(const Json& json);
/// Prints on standard error, so that a table can be piped.
void printWarnings(const std::vector<Notice>& warnings, const std::string& context = {});

/// One line on standard error that is rewritten as work goes on. It shows only on a terminal, and only once the work
/// has taken a noticeable time.
class ProgressLine {
public:
    ProgressLine() = default;
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { clear(); }

    void show(const std::string& text);
    void clear();
    /// Shows a solve's stages after `prefix`.
    Control control(std::string prefix = {});

private:
    Stopwatch stopwatch_;
    std::string shown_;
};

} // namespace ifelab::cli
