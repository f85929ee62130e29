#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ifelab {

/// Results in rows, for the terminal, spreadsheets and papers. Text stays text in each, whatever characters it has.
struct Table {
    struct Cell {
        std::string text;
        /// For a number: CSV gets all its digits, and the other formats get `text`.
        std::optional<double> value;

        static Cell word(std::string text) { return {std::move(text), {}}; }
        static Cell count(long long value);
        static Cell scientific(double value, int decimals = 3);
        static Cell rounded(double value, int digits = 6);
        /// Empty if there is no value.
        static Cell fixed(std::optional<double> value, int decimals);
    };

    std::string title;
    std::vector<std::string> headings;
    std::vector<std::vector<Cell>> rows;

    std::string aligned() const;
    std::string csv() const;
    /// A tabular environment that needs no package.
    std::string latex() const;
};

std::string latexEscaped(std::string_view text);

} // namespace ifelab
