#pragma once

#include <string>
#include <string_view>

namespace ifelab {

/// UTF-8 text without its byte-order mark, and with "\n" for any kind of line end. Throws an Error that names the line
/// if the bytes are not UTF-8: the other encodings cannot be told apart, and a wrong guess garbles the text.
std::string decodeText(std::string_view bytes);

} // namespace ifelab
