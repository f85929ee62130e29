#include "core/scene/section.h"

#include "core/files/encoding.h"
#include "core/formula/parse.h"
#include "core/scene/toml_text.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace ifelab {

toml::table parseToml(std::string_view bytes) {
    const std::string typed = decodeText(bytes);
    const std::string text = repairedToml(typed);
    checkKeyDepth(text);
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        const toml::source_position place = error.source().begin;
        const std::vector<std::string> lines = split(typed, '\n');
        const std::string line = place.line >= 1 && place.line <= lines.size() ? lines[place.line - 1] : "";
        throw badInput(
            "line " + std::to_string(place.line) + ", column " + std::to_string(place.column),
            encodeUtf8(decodeUtf8(error.description())) + ", in " + inQuotes(line) + ". " +
                (line.find('\\') != std::string::npos
                     ? "Put text that has a backslash in single quotes."
                     : "A line is key = value, with formulas and words in quotes, and decimals with a point."));
    }
}

std::string tomlString(const std::string& text) {
    const toml::value<std::string> value(text);
    std::ostringstream stream;
    stream << toml::toml_formatter(value, toml::format_flags::allow_unicode_strings);
    return stream.str();
}

std::string tomlFormula(const std::string& text) {
    const std::optional<double> number = parseNumber(text);
    const bool bare = number && std::abs(*number) < 1e15 && exactText(*number) == text && text != "-0";
    return bare ? text : tomlString(text);
}

std::string tomlNumber(double value) {
    return tomlFormula(exactText(value));
}

std::string tomlList(std::span<const double> numbers) {
    return tomlListOf(numbers, tomlNumber);
}

std::string tomlParagraphs(const std::string& text) {
    const bool hasControls =
        std::any_of(text.begin(), text.end(), [](unsigned char c) { return (c < ' ' && c != '\n') || c == 0x7F; });
    return hasControls || text.find("'''") != std::string::npos ? tomlString(text) : "'''\n" + text + "\n'''";
}

Fault Entry::fault(const std::string& cause) const {
    return badInput(key_, cause + (line() > 0 ? " (line " + std::to_string(line()) + ")" : ""));
}

std::string Entry::text() const {
    if (const auto* string = node_->as_string())
        return trimmed(string->get());
    if (const auto* whole = node_->as_integer())
        return std::to_string(whole->get());
    if (const auto* flag = node_->as_boolean())
        return flag->get() ? "true" : "false";
    const auto* real = node_->as_floating_point();
    if (real == nullptr)
        throw fault("this must be one number, or text in quotes.");
    if (!std::isfinite(real->get()))
        throw fault(exactText(real->get()) + " is not a finite number. Give one.");
    return exactText(real->get());
}

double Entry::number() const {
    const std::optional<double> plain = parseNumber(text());
    try {
        return plain && std::isfinite(*plain) ? *plain : parseConstant(text(), key_);
    } catch (const Error& error) {
        throw fault(inQuotes(text()) + " is not a number: " + error.cause());
    }
}

int Entry::integer() const {
    const double value = number();
    if (value != std::round(value))
        throw fault(inQuotes(text()) + " is not a whole number. Give one.");
    if (std::abs(value) > 2e9)
        throw fault(inQuotes(text()) + " is far beyond the limit. Give a smaller number.");
    return static_cast<int>(value);
}

bool Entry::boolean() const {
    return choice({"false", "true"}) == 1;
}

int Entry::choice(const std::vector<std::string>& words) const {
    const auto found = std::find(words.begin(), words.end(), lowerCase(text()));
    if (found == words.end())
        throw fault(inQuotes(text()) + " is unknown. " + choiceHint(text(), words));
    return static_cast<int>(found - words.begin());
}

std::vector<Entry> Entry::list() const {
    const toml::array* array = node_->as_array();
    if (array == nullptr)
        throw fault("this must be a list in square brackets.");
    std::vector<Entry> entries;
    for (const toml::node& element : *array)
        entries.emplace_back(element, key_);
    return entries;
}

std::vector<double> Entry::numbers() const {
    std::vector<double> values;
    for (const Entry& element : list())
        values.push_back(element.number());
    return values;
}

Section::Section(const std::optional<Entry>& entry, const std::vector<std::string>& known) : table_(entry) {
    if (!entry)
        return;
    const toml::table* table = entry->node().as_table();
    if (table == nullptr)
        throw entry->fault("this must be a table, headed [" + entry->key() + "]. Set a key within it, as in " +
                           entry->key() + "." + (known.empty() ? "name" : known.front()) + ".");
    const std::string prefix = entry->key().empty() ? "" : entry->key() + ".";
    for (const auto& [typed, node] : *table) {
        const std::string key(known.empty()                  ? typed.str()
                              : typed == "β"                 ? "beta"
                              : typed == "φ" || typed == "ϕ" ? "level_set"
                                                             : typed.str());
        const Entry child(node, prefix + (known.empty() ? key : lowerCase(key)));
        if (!known.empty() && std::find(known.begin(), known.end(), lowerCase(key)) == known.end())
            throw child.fault("unknown key. " + choiceHint(key, known));
        if (!known.empty() && (*this)[lowerCase(key)])
            throw child.fault("this key stands twice, in different letter case. Remove one.");
        entries_.emplace_back(key, child);
    }
    // Settings have the line 0, and go last.
    std::ranges::stable_sort(entries_, {},
                             [](const auto& item) { return static_cast<unsigned>(item.second.line() - 1); });
}

std::optional<Entry> Section::operator[](const std::string& key) const {
    for (const auto& [typed, entry] : entries_)
        if (lowerCase(typed) == key)
            return entry;
    return std::nullopt;
}

std::string Section::text(const std::string& key, const std::string& fallback) const {
    const std::optional<Entry> entry = (*this)[key];
    return entry ? entry->text() : fallback;
}

std::vector<Entry> Section::list(const std::string& key) const {
    const std::optional<Entry> entry = (*this)[key];
    return entry ? entry->list() : std::vector<Entry>();
}

void Section::require(const std::vector<std::string>& keys) const {
    for (const std::string& key : keys)
        if (!(*this)[key])
            throw table_.value().fault(inQuotes(key) + " is missing. Add it.");
}

void checkFormat(const toml::table& file, int newest) {
    const std::optional<Entry> format = Section(Entry(file, ""), {})["format"];
    if (format && format->integer() > newest)
        throw format->fault("the file is in format " + format->text() + ", which is newer than this ifelab reads (" +
                            std::to_string(newest) + "). Upgrade ifelab.");
    if (format && format->integer() < 1)
        throw format->fault("there is no format " + format->text() + ". Write format = " + std::to_string(newest) +
                            ".");
}

} // namespace ifelab
