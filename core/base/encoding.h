#pragma once

#include <string>
#include <string_view>

namespace ifelab {

/// Bytes in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends, as UTF-8 with "\n".
std::string decodeText(std::string_view bytes);

} // namespace ifelab
