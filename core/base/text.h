#pragma once

// Numbers and words as text. Nothing here depends on the locale.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ifelab {

/// The shortest text that reads back as the same number.
std::string exactText(double value);
/// With this many significant digits, as printf's %g.
std::string roundedText(double value, int digits = 6);
std::string scientificText(double value, int decimals = 4);
std::string fixedText(double value, int decimals);
/// With commas between the thousands, as in 12,345.
std::string groupedText(long long value);
/// As in (0.5, -1).
std::string pointText(std::span<const double> coordinates);

/// Empty unless the whole text, but for spaces round it, is one number.
std::optional<double> parseNumber(std::string_view text);

std::string lowerCase(std::string_view text);
std::string trimmed(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");
std::string replacedAll(std::string_view text, std::string_view part, std::string_view replacement);
/// The text in single quotes for a message, shortened if it is long.
std::string inQuotes(std::string_view text);

/// The Levenshtein distance: how many letters must be added, dropped or replaced to turn one word into the other.
std::size_t editDistance(std::string_view a, std::string_view b);
/// The known word that takes the fewest edits to reach, or nothing if there are no words.
std::string nearestWord(std::string_view word, const std::vector<std::string>& known);
/// Advice on an unknown word, as in "Did you mean 'b'? Choose from a, b, c."
std::string choiceHint(std::string_view word, const std::vector<std::string>& known);

/// Whether a letter is any kind of space, including line ends and no-break spaces.
bool isBlank(char32_t letter);
/// "alpha" for α and "Gamma" for Γ, as LaTeX has them. Empty for other letters.
std::string greekName(char32_t letter);
/// The letter that has this name in LaTeX, or zero.
char32_t greekLetter(std::string_view name);

/// Malformed bytes become U+FFFD.
std::u32string decodeUtf8(std::string_view text);
std::string encodeUtf8(std::u32string_view text);

} // namespace ifelab
