#include "core/base/encoding.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <iconv.h>

namespace ifelab {
namespace {

using namespace std::string_view_literals;

std::string converted(std::string bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
        throw badInput("", std::string("this system cannot read ") + encoding + " text. Save the file as UTF-8.");
    std::string text(3 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t inLeft = bytes.size();
    std::size_t outLeft = text.size();
    iconv(converter, &in, &inLeft, &out, &outLeft);
    iconv_close(converter);
    if (inLeft != 0)
        throw badInput("", "byte " + std::to_string(bytes.size() - inLeft + 1) + " is not text in UTF-8 or " +
                               encoding + ". Save the file as UTF-8.");
    text.resize(text.size() - outLeft);
    return text;
}

/// A file without a byte-order mark begins with ASCII, so the places of its zero bytes tell its encoding too.
const char* encodingOf(std::string_view bytes) {
    const auto zeroAt = [&](std::size_t i) { return i < bytes.size() && bytes[i] == '\0'; };
    if (zeroAt(2) && zeroAt(3))
        return "UTF-32LE";
    if (zeroAt(0) && zeroAt(1))
        return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE"sv) || zeroAt(1))
        return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF"sv) || zeroAt(0))
        return "UTF-16BE";
    return encodeUtf8(decodeUtf8(bytes)) == bytes ? nullptr : "WINDOWS-1252";
}

} // namespace

std::string decodeText(std::string_view bytes) {
    const char* encoding = encodingOf(bytes);
    const std::string decoded = encoding != nullptr ? converted(std::string(bytes), encoding) : std::string(bytes);
    std::string_view rest = decoded;
    while (rest.starts_with("\xEF\xBB\xBF"))
        rest.remove_prefix(3);
    if (rest.ends_with('\x1A'))
        rest.remove_suffix(1);
    std::string text;
    for (std::size_t i = 0; i < rest.size(); ++i) {
        if (rest[i] != '\r')
            text += rest[i];
        else if (i + 1 == rest.size() || rest[i + 1] != '\n')
            text += '\n';
    }
    return text;
}

} // namespace ifelab
