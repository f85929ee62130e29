#include "core/scene/toml_text.h"

#include "core/base/error.h"
#include "core/base/text.h"

namespace ifelab {
namespace {

constexpr std::array<std::string_view, 7> curlyQuotes{"“", "”", "„", "″", "‘", "’", "‚"};

/// The length in bytes of the single or double curly quote that the text begins with, or zero.
std::size_t curlyQuoteAt(std::string_view text, bool single) {
    for (std::size_t k = single ? 4 : 0; k < (single ? 7 : 4); ++k)
        if (text.starts_with(curlyQuotes.at(k)))
            return curlyQuotes.at(k).size();
    return 0;
}

/// The length of the string that the text begins with, or zero. A string that is not closed ends with its line, or with
/// the file.
std::size_t stringLength(std::string_view text) {
    const bool single = text[0] == '\'' || curlyQuoteAt(text, true) > 0;
    const std::size_t curly = curlyQuoteAt(text, single);
    if (curly == 0 && text[0] != '"' && text[0] != '\'')
        return 0;
    const std::string quote(curly == 0 && text.starts_with(std::string(3, text[0])) ? 3 : 1, single ? '\'' : '"');
    for (std::size_t end = std::max(curly, quote.size()); end < text.size(); ++end) {
        if (text[end] == '\n' && quote.size() == 1)
            return end;
        if (text[end] == '\\' && !single && curly == 0 && (quote.size() == 3 || text.substr(end + 1, 1) != "\n"))
            ++end;
        else if (text.substr(end).starts_with(quote)) // up to two more quotes belong to a long string
            return quote.size() == 1 ? end + 1
                                     : std::min({text.find_first_not_of(quote[0], end), end + 5, text.size()});
        else if (const std::size_t closer = curly > 0 ? curlyQuoteAt(text.substr(end), single) : 0; closer > 0)
            return end + closer;
    }
    return text.size();
}

std::string straightened(std::string_view string) {
    std::u32string letters = decodeUtf8(string);
    if (letters[0] < 0x80 || letters.size() < 2)
        return std::string(string);
    const std::string inside = encodeUtf8(letters.substr(1, letters.size() - 2));
    const std::string quote = inside.find('\'') == std::string::npos ? "'" : "\"";
    return quote + inside + quote;
}

std::string repairedCode(std::string_view code) {
    std::u32string result;
    std::u32string word;
    const auto endWord = [&] {
        const bool bare = std::all_of(word.begin(), word.end(), [](char32_t c) { return c < 0x80; });
        result += bare ? word : U"\"" + word + U"\"";
        word.clear();
    };
    for (char32_t c : decodeUtf8(code)) {
        c = c == U'−' || c == U'–' ? U'-' : c > 0x7F && isBlank(c) ? U' ' : c;
        if (std::u32string_view(U" \t\n=.,[]{}").find(c) == std::u32string_view::npos) {
            word += c;
        } else {
            endWord();
            result += c;
        }
    }
    endWord();
    return encodeUtf8(result);
}

} // namespace

std::vector<TomlPiece> tomlPieces(std::string_view text) {
    using Kind = TomlPiece::Kind;
    std::vector<TomlPiece> pieces;
    while (!text.empty()) {
        std::size_t length = text[0] == '#' ? std::min(text.find('\n'), text.size()) : stringLength(text);
        const Kind kind = text[0] == '#' ? Kind::Comment : length > 0 ? Kind::String : Kind::Code;
        if (kind == Kind::Code)
            for (length = 1; length < text.size() && text[length - 1] != '\n' && text[length] != '#' &&
                             stringLength(text.substr(length, 3)) == 0;)
                ++length;
        pieces.push_back({kind, text.substr(0, length)});
        text.remove_prefix(length);
    }
    return pieces;
}

void checkKeyDepth(std::string_view text) {
    constexpr int deepest = 16;
    int dots = 0;
    for (const TomlPiece& piece : tomlPieces(text)) {
        for (const char c : piece.kind == TomlPiece::Kind::Code ? piece.text : std::string_view()) {
            dots = c == '\n' || c == ',' || c == '=' ? 0 : dots + (c == '.' ? 1 : 0);
            if (dots > deepest)
                throw badInput("line " + std::to_string(1 + std::count(text.data(), piece.text.data(), '\n')),
                               "the key has too many parts. Check the line.");
        }
    }
}

std::string repairedToml(std::string_view text) {
    std::string result;
    bool fenced = false;
    for (const TomlPiece& piece : tomlPieces(text)) {
        const std::string line =
            piece.kind == TomlPiece::Kind::Code && (result.empty() || result.back() == '\n') ? trimmed(piece.text) : "";
        if (!line.starts_with("```") && !line.starts_with("~~~")) {
            result += piece.kind == TomlPiece::Kind::Code     ? repairedCode(piece.text)
                      : piece.kind == TomlPiece::Kind::String ? straightened(piece.text)
                                                              : std::string(piece.text);
        } else if (std::exchange(fenced, true) ||
                   text.find('=', piece.text.data() - text.data()) == std::string_view::npos) {
            break;
        } else {
            result =
                std::string(std::count(result.begin(), result.end(), '\n') + 1, '\n'); // what came before was prose
        }
    }
    return result;
}

} // namespace ifelab
