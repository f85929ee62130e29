#pragma once

// The tokens of LaTeX, for the translator in latex.cpp.

#include "core/formula/source.h"

#include <optional>

namespace ifelab {

/// For a delimiter that may follow \left: its partner after \right, and the function that the pair stands for, if any.
struct LatexDelimiter {
    std::string closer;
    std::u32string function;
};

/// A position in LaTeX text, which reads tokens and tells what comes next. To look further ahead, read from a copy.
class LatexCursor {
public:
    explicit LatexCursor(std::u32string_view text) : text_(text) {}

    /// The plain text that a command stands for, such as ≤ for "le", or null for other commands.
    static const std::u32string* plainTextOf(const std::string& command);
    /// Returns null if the token cannot follow \left.
    static const LatexDelimiter* delimiterOf(const std::string& opener);
    /// Whether a command prints only a gap, or nothing.
    static bool isSpacing(const std::string& command);
    /// Whether a command only chooses the font of its argument, as "mathrm" does.
    static bool isFont(const std::string& command);
    static bool isFraction(const std::string& command);

    std::size_t place() const { return place_; }
    bool atEnd() const { return place_ >= text_.size(); }
    char32_t peek(std::size_t ahead = 0) const { return place_ + ahead < text_.size() ? text_[place_ + ahead] : U'\0'; }
    bool sees(std::u32string_view text) const { return text_.substr(place_).starts_with(text); }
    /// The name of the command that comes next, if one does.
    std::string nextCommand() const;

    /// Reads a command with its backslash, or else one character.
    std::string readToken();
    /// Reads the untranslated text of a group in braces, or one letter. Returns nothing if the formula ends too soon.
    std::optional<std::u32string> readRaw();
    /// Passes over blanks and spacing commands, and returns whether they print a gap.
    bool skipBlanks();

    bool atFunction() const;
    bool atProductSign() const;
    /// Whether a bracket that only groups comes next, unlike the bars of |x|.
    bool atBracket() const;
    /// Whether a number, a letter, a fraction or a root comes next.
    bool atSimpleFactor() const;
    /// Whether the letter e comes next, as Euler's number and not as a part of a name.
    bool atEulersNumber() const;
    /// Whether no further factor follows in the term. A bar ends the term only if it closes one.
    bool atEndOfTerm(bool insideBars) const;
    /// Whether all readers would agree that an argument without brackets ends here: with its term, or before the next
    /// function.
    bool atEndOfArgument(bool insideBars) const;

private:
    char32_t nextSign() const;

    std::u32string_view text_;
    std::size_t place_ = 0;
};

} // namespace ifelab
