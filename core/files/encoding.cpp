#include "core/files/encoding.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <utf8.h>

#include <algorithm>

namespace ifelab {

std::string decodeText(std::string_view bytes) {
    while (utf8::starts_with_bom(bytes))
        bytes.remove_prefix(3);
    if (bytes.ends_with('\x1A')) // the end-of-file mark that Windows' copy command appends
        bytes.remove_suffix(1);
    std::string text = replacedAll(replacedAll(bytes, "\r\n", "\n"), "\r", "\n");
    // Zero bytes are valid UTF-8, but no text has them. They are how UTF-16 stores Latin letters.
    const std::size_t invalid = std::min(utf8::find_invalid(text), text.find('\0'));
    if (invalid != std::string::npos)
        throw badInput("", "line " + std::to_string(1 + std::count(text.data(), text.data() + invalid, '\n')) +
                               " is not UTF-8, the only encoding that TOML allows. Open the file in a text editor, "
                               "and save it as UTF-8.");
    return text;
}

} // namespace ifelab
