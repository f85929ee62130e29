#include "core/files/table.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ifelab {
namespace {

using Cell = Table::Cell;

std::vector<Cell> asWords(const std::vector<std::string>& texts) {
    std::vector<Cell> cells(texts.size());
    std::transform(texts.begin(), texts.end(), cells.begin(), Cell::word);
    return cells;
}

template <class Format>
std::string line(const std::vector<Cell>& cells, const char* separator, const Format& format) {
    std::vector<std::string> fields(cells.size());
    std::transform(cells.begin(), cells.end(), fields.begin(), format);
    return joined(fields, separator);
}

/// A spreadsheet would run text that starts like a formula, unless an apostrophe comes first.
std::string csvField(const Cell& cell) {
    if (cell.value)
        return *cell.value == std::round(*cell.value) && std::abs(*cell.value) < 1e15 ? fixedText(*cell.value, 0)
                                                                                      : exactText(*cell.value);
    const std::string text = (cell.text.find_first_of("=+-@\t\r") == 0 ? "'" : "") + cell.text;
    return text.find_first_of(",;\"\r\n") == std::string::npos ? text : '"' + replacedAll(text, "\"", "\"\"") + '"';
}

std::string latexField(const Cell& cell) {
    if (!cell.value)
        return latexEscaped(cell.text);
    if (!std::isfinite(*cell.value))
        return "$\\infty$";
    const std::size_t mark = cell.text.find('e');
    if (mark == std::string::npos)
        return "$" + (cell.text.find(',') == std::string::npos ? cell.text : fixedText(*cell.value, 0)) + "$";
    return "$" + cell.text.substr(0, mark) + " \\times 10^{" + std::to_string(std::stoi(cell.text.substr(mark + 1))) +
           "}$";
}

/// What LaTeX needs in place of the letters that it would misread or lack, other than those of `greekName`.
std::map<char32_t, std::string> latexReplacements() {
    std::map<char32_t, std::string> replacements;
    // Each letter gets the word at its place in the list, in place of the @ of the pattern.
    const auto add = [&](const char* pattern, std::u32string_view letters, const char* words) {
        const std::vector<std::string> each = split(words, ' ');
        for (std::size_t k = 0; k < letters.size(); ++k)
            replacements[letters[k]] = replacedAll(pattern, "@", each.at(k));
    };
    add("\\@", U"%_&#${}", "% _ & # $ { }");
    add("\\@{}", U"\\<>|^~…", "textbackslash textless textgreater textbar textasciicircum textasciitilde ldots");
    add("{@}", U"[*", "[ *");
    add("@", U"\"“”„«»‘’–—", "'' `` '' ,, `` '' ` ' -- ---");
    add("$@$", U"−°", "- ^\\circ");
    add("$\\@$", U"×÷·±≤≥≠≈∞∇∂√→∈", "times div cdot pm le ge ne approx infty nabla partial surd to in");
    add("$\\@$", U"µ\u2126∆άέήίύώϊϋ", "mu Omega Delta alpha varepsilon eta iota upsilon omega iota upsilon");
    add("@", U"ΑΒΕΖΗΙΚΜΝΟΡΤΧοό", "A B E Z H I K M N O P T X o o"); // Greek letters that look Latin have no command
    add("$^{@}$", U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0 1 2 3 4 5 6 7 8 9 + -");
    add("$_{@}$", U"₀₁₂₃₄₅₆₇₈₉₊₋ₕₙ", "0 1 2 3 4 5 6 7 8 9 + - h n");
    return replacements;
}

bool isNumeric(const Table& table, std::size_t column) {
    return std::ranges::any_of(table.rows, [&](const auto& row) { return row[column].value.has_value(); });
}

} // namespace

std::string latexEscaped(std::string_view text) {
    static const std::map<char32_t, std::string> replacements = latexReplacements();
    constexpr std::u32string_view needPackage = U"ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ"; // unlike the other accented letters
    std::string escaped;
    for (const char32_t letter : decodeUtf8(text)) {
        if (replacements.contains(letter))
            escaped += replacements.at(letter);
        else if (isBlank(letter) || letter < U' ')
            escaped += ' ';
        else if (!greekName(letter).empty())
            escaped += "$\\" + greekName(letter) + "$";
        else if (letter < 0x7F || (letter >= 0xC0 && letter < 0x180 && std::ranges::count(needPackage, letter) == 0))
            escaped += encodeUtf8({&letter, 1});
        else
            escaped += "{?}";
    }
    return escaped;
}

std::string Table::aligned() const {
    std::vector<std::vector<Cell>> all{asWords(headings)};
    all.insert(all.end(), rows.begin(), rows.end());
    std::vector<std::string> lines(all.size());
    for (std::size_t column = 0; column < headings.size(); ++column) {
        std::size_t width = 0;
        for (const std::vector<Cell>& row : all)
            width = std::max(width, decodeUtf8(row[column].text).size());
        const bool toRight = isNumeric(*this, column);
        for (std::size_t k = 0; k < all.size(); ++k) {
            const std::string padding(width - decodeUtf8(all[k][column].text).size(), ' ');
            lines[k] += (toRight ? padding + all[k][column].text : all[k][column].text + padding) + "  ";
        }
    }
    std::string text = title.empty() ? "" : title + "\n";
    for (const std::string& padded : lines)
        text += padded.substr(0, padded.find_last_not_of(' ') + 1) + "\n";
    return text;
}

std::string Table::csv() const {
    std::string text = line(asWords(headings), ",", csvField) + "\n";
    for (const std::vector<Cell>& row : rows)
        text += line(row, ",", csvField) + "\n";
    return text;
}

std::string Table::latex() const {
    std::string text = "\\begin{tabular}{";
    for (std::size_t column = 0; column < headings.size(); ++column)
        text += isNumeric(*this, column) ? "r" : "l";
    text += "}\n";
    if (!title.empty())
        text += "\\multicolumn{" + std::to_string(headings.size()) + "}{l}{" + latexEscaped(title) + "} \\\\\n";
    text += "\\hline\n" + line(asWords(headings), " & ", latexField) + " \\\\\n\\hline\n";
    for (const std::vector<Cell>& row : rows)
        text += line(row, " & ", latexField) + " \\\\\n";
    return text + "\\hline\n\\end{tabular}\n";
}

} // namespace ifelab
