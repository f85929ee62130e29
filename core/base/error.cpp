#include "core/base/error.h"

namespace ifelab {
namespace {

std::string sentence(const std::string& key, const std::string& cause, int position) {
    if (key.empty())
        return cause;
    return key + (position < 0 ? "" : ", character " + std::to_string(position + 1)) + ": " + cause;
}

} // namespace

Error::Error(Kind kind, std::string key, std::string cause, int position)
    : std::runtime_error(sentence(key, cause, position)), kind_(kind), key_(std::move(key)), cause_(std::move(cause)),
      position_(position) {}

} // namespace ifelab
