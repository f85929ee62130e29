#include "core/base/text.h"

#include <utf8.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

namespace ifelab {
namespace {

template <class... Format>
std::string toChars(double value, Format... format) {
    std::array<char, 400> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...).ptr};
}

constexpr std::u32string_view greekLetters = U"αβγδϵεζηθϑικλμνξπϖρϱσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ";

const std::vector<std::string>& greekNames() {
    static const std::vector<std::string> names = split(
        "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi rho "
        "varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi "
        "Psi Omega",
        ' ');
    return names;
}

} // namespace

std::string exactText(double value) {
    return toChars(value);
}

std::string roundedText(double value, int digits) {
    return toChars(value == 0 ? 0.0 : value, std::chars_format::general, digits);
}

std::string scientificText(double value, int decimals) {
    return toChars(value, std::chars_format::scientific, decimals);
}

std::string fixedText(double value, int decimals) {
    return toChars(value, std::chars_format::fixed, decimals);
}

std::string groupedText(long long value) {
    std::string text = std::to_string(value);
    const std::size_t firstDigit = value < 0 ? 1 : 0;
    for (std::size_t end = text.size(); end > firstDigit + 3; end -= 3)
        text.insert(end - 3, ",");
    return text;
}

std::string pointText(std::span<const double> coordinates) {
    std::vector<std::string> words;
    for (const double coordinate : coordinates)
        words.push_back(roundedText(coordinate));
    return "(" + joined(words) + ")";
}

std::optional<double> parseNumber(std::string_view text) {
    const std::string word = trimmed(text);
    const char* first = word.data() + (word.starts_with('+') ? 1 : 0);
    const char* last = word.data() + word.size();
    double value = 0;
    const auto [end, fault] = std::from_chars(first, last, value);
    if (fault != std::errc{} || end != last)
        return std::nullopt;
    return value;
}

std::string lowerCase(std::string_view text) {
    std::string result(text);
    for (char& letter : result)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    return result;
}

std::string trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos)
        return {};
    return std::string(text.substr(first, text.find_last_not_of(blanks) - first + 1));
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> words;
    for (std::size_t start = 0; !text.empty() && start <= text.size();) {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        words.emplace_back(text.substr(start, end - start));
        start = end + 1;
    }
    return words;
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
    std::string text;
    for (std::size_t i = 0; i < words.size(); ++i)
        text.append(i == 0 ? "" : separator).append(words[i]);
    return text;
}

std::string replacedAll(std::string_view text, std::string_view part, std::string_view replacement) {
    std::string changed;
    for (std::size_t found = text.find(part); found != std::string_view::npos; found = text.find(part)) {
        changed.append(text.substr(0, found)).append(replacement);
        text.remove_prefix(found + part.size());
    }
    return changed.append(text);
}

std::string inQuotes(std::string_view text) {
    constexpr std::size_t longest = 200;
    const std::u32string letters = decodeUtf8(text);
    return "'" + encodeUtf8(letters.substr(0, longest)) + (letters.size() > longest ? "...'" : "'");
}

std::size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

std::string nearestWord(std::string_view word, const std::vector<std::string>& known) {
    const std::string wanted = lowerCase(word.substr(0, 100));
    const auto nearest = std::ranges::min_element(
        known, {}, [&](const std::string& each) { return editDistance(wanted, lowerCase(each)); });
    return nearest == known.end() ? "" : *nearest;
}

std::string choiceHint(std::string_view word, const std::vector<std::string>& known) {
    const std::string wanted = lowerCase(word.substr(0, 100));
    const auto longer = std::ranges::find_if(
        known, [&](const std::string& each) { return wanted.size() > 2 && each.starts_with(wanted); });
    const std::string guess = longer != known.end() ? *longer : nearestWord(word, known);
    const bool isNear =
        longer != known.end() || 2 * editDistance(wanted, lowerCase(guess)) <= std::max(wanted.size(), guess.size());
    return (isNear ? "Did you mean " + inQuotes(guess) + "? " : "") + "Choose from " + joined(known) + ".";
}

bool isBlank(char32_t letter) {
    return std::u32string_view(U" \t\r\n\u00A0\u202F\u205F\u2060\u3000\uFEFF").find(letter) !=
               std::u32string_view::npos ||
           (letter >= 0x2000 && letter <= 0x200B);
}

std::string greekName(char32_t letter) {
    const std::size_t place = greekLetters.find(letter);
    return place == std::u32string_view::npos ? "" : greekNames()[place];
}

char32_t greekLetter(std::string_view name) {
    const auto found = std::find(greekNames().begin(), greekNames().end(), name);
    return found == greekNames().end() ? 0 : greekLetters[found - greekNames().begin()];
}

std::u32string decodeUtf8(std::string_view text) {
    return utf8::utf8to32(utf8::replace_invalid(text));
}

std::string encodeUtf8(std::u32string_view text) {
    return utf8::utf32to8(text);
}

} // namespace ifelab
