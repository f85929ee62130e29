#include "app/cli/report.h"

#include "core/analysis/errors.h"

#include <unistd.h>

#include <iostream>

namespace ifelab::cli {

Json toJson(const ErrorNorms& norms) {
    Json json;
    for (const std::string& name : normNames())
        json[name] = normNamed(norms, name);
    return json;
}

Json toJson(const std::optional<ErrorEstimate>& estimate) {
    return estimate ? Json{{"energy", estimate->energy}, {"relative", estimate->relative}} : Json();
}

Json toJson(const std::vector<RefinementStep>& steps) {
    Json json = Json::array();
    for (const RefinementStep& step : steps)
        json.push_back({{"unknowns", step.unknowns},
                        {"estimate", toJson(step.estimate)},
                        {"errors", step.errors ? toJson(*step.errors) : Json()}});
    return json;
}

Json toJson(const std::vector<Notice>& warnings) {
    Json json = Json::array();
    for (const Warning& warning : warnings)
        json.push_back({{"code", warning.code}, {"message", warning.message}});
    return json;
}

Json toJson(const Point& point, int dimension) {
    return std::vector<double>(point.data(), point.data() + dimension);
}

void print(const Json& json) {
    std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

void printWarnings(const std::vector<Notice>& warnings, const std::string& context) {
    for (const Warning& warning : warnings)
        std::cerr << "warning (" << warning.code << context << "): " << warning.message << '\n';
}

void ProgressLine::show(const std::string& text) {
    if (text != shown_ && stopwatch_.seconds() > 0.1 && isatty(STDERR_FILENO) != 0)
        std::cerr << "\r\033[K" << (shown_ = text) << std::flush;
}

void ProgressLine::clear() {
    if (!std::exchange(shown_, {}).empty())
        std::cerr << "\r\033[K" << std::flush;
}

Control ProgressLine::control(std::string prefix) {
    return {{}, [this, prefix = std::move(prefix)](std::string_view stage, double fraction) {
                show(prefix + std::string(stage) + " " + std::to_string(static_cast<int>(100 * fraction)) + "%");
            }};
}

} // namespace ifelab::cli
