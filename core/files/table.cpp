#include "core/files/table.h"

#include "core/base/text.h"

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
    std::string text = (cell.text.find_first_of("=+-@\t\r") == 0 ? "'" : "") + cell.text;
    if (text.find_first_of(",;\"\r\n") == std::string::npos)
        return text;
    std::string quoted = "\"";
    for (const char letter : text)
        quoted.append(letter == '"' ? 2 : 1, letter);
    return quoted + "\"";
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

char32_t withoutTonos(char32_t letter) {
    const std::size_t place = std::u32string_view(U"άέήίύώϊϋ").find(letter);
    return place == std::u32string_view::npos ? letter : std::u32string_view(U"αεηιυωιυ")[place];
}

bool isNumeric(const Table& table, std::size_t column) {
    return std::any_of(table.rows.begin(), table.rows.end(),
                       [&](const auto& row) { return row[column].value.has_value(); });
}

} // namespace

Cell Cell::count(long long value) {
    return {groupedText(value), static_cast<double>(value)};
}

Cell Cell::scientific(double value, int decimals) {
    return {scientificText(value, decimals), value};
}

Cell Cell::rounded(double value, int digits) {
    return {roundedText(value, digits), value};
}

Cell Cell::fixed(std::optional<double> value, int decimals) {
    return value ? Cell{fixedText(*value, decimals), value} : Cell{};
}

std::string latexEscaped(std::string_view text) {
    static const std::map<char32_t, const char*> commands{{U'\\', "\\textbackslash{}"},
                                                          {U'<', "\\textless{}"},
                                                          {U'>', "\\textgreater{}"},
                                                          {U'|', "\\textbar{}"},
                                                          {U'^', "\\textasciicircum{}"},
                                                          {U'~', "\\textasciitilde{}"},
                                                          {U'"', "''"},
                                                          {U'[', "{[}"},
                                                          {U'*', "{*}"},
                                                          {U'“', "``"},
                                                          {U'”', "''"},
                                                          {U'„', ",,"},
                                                          {U'«', "``"},
                                                          {U'»', "''"},
                                                          {U'‘', "`"},
                                                          {U'’', "'"},
                                                          {U'–', "--"},
                                                          {U'—', "---"},
                                                          {U'…', "\\ldots{}"},
                                                          {U'−', "$-$"},
                                                          {U'×', "$\\times$"},
                                                          {U'·', "$\\cdot$"},
                                                          {U'±', "$\\pm$"},
                                                          {U'≤', "$\\le$"},
                                                          {U'≥', "$\\ge$"},
                                                          {U'≠', "$\\ne$"},
                                                          {U'≈', "$\\approx$"},
                                                          {U'∞', "$\\infty$"},
                                                          {U'∇', "$\\nabla$"},
                                                          {U'∂', "$\\partial$"},
                                                          {U'√', "$\\surd$"},
                                                          {U'→', "$\\to$"},
                                                          {U'∈', "$\\in$"},
                                                          {U'°', "$^\\circ$"},
                                                          {U'µ', "$\\mu$"},
                                                          {U'\u2126', "$\\Omega$"},
                                                          {U'∆', "$\\Delta$"},
                                                          {U'÷', "$\\div$"}};
    // Greek letters that look Latin have no command. Of the accented letters, these have no glyph without a package.
    constexpr std::u32string_view lookalikes = U"ΑΒΕΖΗΙΚΜΝΟΡΤΧοό";
    constexpr std::u32string_view needPackage = U"ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";
    constexpr std::u32string_view raised = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
    constexpr std::u32string_view lowered = U"₀₁₂₃₄₅₆₇₈₉₊₋ₕₙ";
    constexpr auto absent = std::u32string_view::npos;
    std::string escaped;
    for (const char32_t letter : decodeUtf8(text)) {
        if (const auto command = commands.find(letter); command != commands.end())
            escaped += command->second;
        else if (isBlank(letter) || letter < U' ')
            escaped += ' ';
        else if (const char32_t bare = withoutTonos(letter); !greekName(bare).empty())
            escaped += "$\\" + greekName(bare) + "$";
        else if (lookalikes.find(letter) != absent)
            escaped += "ABEZHIKMNOPTXoo"[lookalikes.find(letter)];
        else if (raised.find(letter) != absent)
            escaped += std::string("$^{") + "0123456789+-"[raised.find(letter)] + "}$";
        else if (lowered.find(letter) != absent)
            escaped += std::string("$_{") + "0123456789+-hn"[lowered.find(letter)] + "}$";
        else if (letter < 0x7F || (letter >= 0xC0 && letter < 0x180 && needPackage.find(letter) == absent))
            escaped += (std::u32string_view(U"%_&#${}").find(letter) == absent ? "" : "\\") + encodeUtf8({&letter, 1});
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
