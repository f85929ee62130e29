#pragma once

// Ties the keys of a TOML table to the variables that hold their values. One list of keys then serves to refuse unknown
// keys, to read the table and to write it, so that the three cannot disagree.

#include "core/scene/section.h"

#include <functional>

namespace ifelab {

/// A key with its variable, which must outlive it.
struct TomlKey {
    std::string name;
    std::function<void(const Entry&)> read;
    /// Gives the variable's value as TOML.
    std::function<std::string()> write;
    /// The key is left out of a file if `write` gives this text, or none.
    std::string omitted{};

    TomlKey omitting(std::string text) const { return {name, read, write, std::move(text)}; }
};
using TomlKeys = std::vector<TomlKey>;

/// `read` makes a value from an Entry, and `write` makes TOML from a value. An empty std::optional is not written.
template <class Variable, class Read, class Write>
TomlKey customKey(std::string name, Variable& variable, Read read, Write write) {
    return {std::move(name), [&variable, read](const Entry& entry) { variable = std::invoke(read, entry); },
            [&variable, write] {
                const auto value = std::optional(variable);
                return value ? std::string(write(*value)) : std::string();
            }};
}

/// For a bool, an int, a double or a string, or an optional one.
template <class Variable>
TomlKey plainKey(const std::string& name, Variable& variable) {
    using Value = typename decltype(std::optional(variable))::value_type;
    if constexpr (std::is_same_v<Value, bool>)
        return customKey(name, variable, &Entry::boolean, [](bool flag) { return flag ? "true" : "false"; });
    else if constexpr (std::is_same_v<Value, int>)
        return customKey(name, variable, &Entry::integer, [](int count) { return std::to_string(count); });
    else if constexpr (std::is_same_v<Value, double>)
        return customKey(name, variable, &Entry::number, tomlNumber);
    else
        return customKey(name, variable, &Entry::text, tomlString);
}

/// For an enumeration or an index, whose values are written as `words`.
template <class Variable>
TomlKey choiceKey(const std::string& name, Variable& variable, const std::vector<std::string>& words) {
    using Value = typename decltype(std::optional(variable))::value_type;
    return customKey(
        name, variable, [words](const Entry& entry) { return static_cast<Value>(entry.choice(words)); },
        [words](Value value) { return tomlString(words.at(static_cast<std::size_t>(value))); });
}

/// Reads the keys that the table has, in the order of the list, and leaves the variables of the others alone. The
/// table may also have the keys `others`, which the caller reads from the result. Any other key is refused.
Section readTable(const std::optional<Entry>& table, const TomlKeys& keys, const std::vector<std::string>& others = {});
/// The two halves of `readTable`, for a caller who must look at the table in between.
Section checkedTable(const std::optional<Entry>& table, const TomlKeys& keys,
                     const std::vector<std::string>& others = {});
void readKeys(const Section& table, const TomlKeys& keys);

/// "name = value" and a line end. The name is quoted if TOML needs that.
std::string tomlLine(const std::string& name, const std::string& value);
/// A line for each key.
std::string tomlLines(const TomlKeys& keys);
/// "{ a = 1, b = 2 }".
std::string tomlInlineTable(const TomlKeys& keys);

} // namespace ifelab
