#include "core/base/notice.h"

#include "core/base/text.h"

namespace ifelab {

std::string Place::text() const {
    return pointText(std::span(at.data(), dimension));
}

Notice::Notice(std::string code, std::string key, std::string finding, const std::string& advice, Help help)
    : Warning{std::move(code), (key.empty() ? "" : key + ": ") + finding + (advice.empty() ? "" : " " + advice)},
      key(std::move(key)), finding(std::move(finding)), help(std::move(help)) {}

} // namespace ifelab
