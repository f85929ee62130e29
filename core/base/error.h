#pragma once

#include "ifelab/ifelab.h"

#include <exception>
#include <string>
#include <utility>

namespace ifelab {

inline Error badInput(std::string key, const std::string& cause, int position = -1) {
    return {Error::Kind::BadInput, std::move(key), cause, position};
}

inline Error unsolvable(std::string key, const std::string& cause) {
    return {Error::Kind::Unsolvable, std::move(key), cause};
}

/// Unwinds work whose result nobody waits for.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "stopped"; }
};

} // namespace ifelab
