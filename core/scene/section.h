#pragma once

// Forgiving, checked access to TOML, for scenes and lessons.

#include "core/base/error.h"
#include "core/base/text.h"

#include <toml++/toml.h>

#include <optional>
#include <string>
#include <vector>

namespace ifelab {

/// Parses TOML after `repairedToml`. Throws an Error that names the line.
toml::table parseToml(std::string_view bytes);

/// A TOML string or, where the text is a number, that number.
std::string tomlFormula(const std::string& text);
std::string tomlString(const std::string& text);
std::string tomlNumber(double value);
std::string tomlList(std::span<const double> numbers);
/// A list whose items `write` turns into TOML.
template <class Items, class Write>
std::string tomlListOf(const Items& items, const Write& write) {
    std::vector<std::string> words(items.size());
    std::transform(items.begin(), items.end(), words.begin(), write);
    return joined({"[", joined(words), "]"}, "");
}
/// A string whose lines stay lines, and whose backslashes stay single, where TOML allows that.
std::string tomlParagraphs(const std::string& text);

/// One value, with the key that errors should name. Numbers may be in quotes, or be constant formulas.
class Entry {
public:
    Entry(const toml::node& node, std::string key) : node_(&node), key_(std::move(key)) {}

    const toml::node& node() const { return *node_; }
    const std::string& key() const { return key_; }
    int line() const { return static_cast<int>(node_->source().begin.line); }

    /// Any single value, as text.
    std::string text() const;
    double number() const;
    int integer() const;
    bool boolean() const;
    /// The index of the value among `words`, in any letter case.
    int choice(const std::vector<std::string>& words) const;
    std::vector<Entry> list() const;
    std::vector<double> numbers() const;

    /// An error that names this entry's key and line.
    Fault fault(const std::string& cause) const;

private:
    const toml::node* node_;
    std::string key_;
};

/// Calls `read`, and reports any Error that it throws at the line of this entry.
template <class Read>
auto atLineOf(const Entry& entry, const Read& read) {
    try {
        return read();
    } catch (const Error& error) {
        throw entry.fault(error.what());
    }
}

/// A table whose keys may be in any letter case.
class Section {
public:
    /// Refuses keys other than `known`, unless that is empty. An absent entry gives an empty section.
    Section(const std::optional<Entry>& entry, const std::vector<std::string>& known);

    std::optional<Entry> operator[](const std::string& key) const;
    std::string text(const std::string& key, const std::string& fallback = {}) const;
    /// The items of a list, or none if the key is absent.
    std::vector<Entry> list(const std::string& key) const;
    /// Throws unless the table has all these keys.
    void require(const std::vector<std::string>& keys) const;
    /// In the order of the file, with the keys as typed.
    const std::vector<std::pair<std::string, Entry>>& entries() const { return entries_; }

private:
    std::optional<Entry> table_;
    std::vector<std::pair<std::string, Entry>> entries_;
};

/// Refuses a file whose `format` is newer than `newest`. Comes first, since a newer format may have unknown keys.
void checkFormat(const toml::table& file, int newest);

} // namespace ifelab
