#pragma once

#include "core/base/text.h"

namespace ifelab {

/// A table of results, which can be written for the terminal, for spreadsheets and for papers. Each format escapes the
/// characters that it would otherwise interpret.
struct Table {
    struct Cell {
        std::string text;
        /// Set if the cell is a number. CSV gets all its digits, and the other formats get `text`.
        std::optional<double> value;

        static Cell word(std::string text) { return {std::move(text), {}}; }
        static Cell count(long long value) { return {groupedText(value), static_cast<double>(value)}; }
        static Cell scientific(double value) { return {scientificText(value, 3), value}; }
        static Cell rounded(double value, int digits = 6) { return {roundedText(value, digits), value}; }
        /// Empty if there is no value.
        static Cell fixed(std::optional<double> value, int decimals) {
            return value ? Cell{fixedText(*value, decimals), value} : Cell{};
        }
    };

    std::string title;
    std::vector<std::string> headings;
    std::vector<std::vector<Cell>> rows;

    std::string aligned() const;
    std::string csv() const;
    /// A tabular environment that needs no package.
    std::string latex() const;
};

/// Text that LaTeX prints as it is, without any package. A character that it has no glyph for becomes "?".
std::string latexEscaped(std::string_view text);

} // namespace ifelab
