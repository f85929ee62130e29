#include "core/scene/toml_keys.h"

namespace ifelab {

Section checkedTable(const std::optional<Entry>& table, const TomlKeys& keys, const std::vector<std::string>& others) {
    std::vector<std::string> known;
    for (const TomlKey& key : keys)
        known.push_back(key.name);
    known.insert(known.end(), others.begin(), others.end());
    return {table, known};
}

void readKeys(const Section& table, const TomlKeys& keys) {
    for (const TomlKey& key : keys)
        if (const std::optional<Entry> entry = table[key.name])
            key.read(*entry);
}

Section readTable(const std::optional<Entry>& table, const TomlKeys& keys, const std::vector<std::string>& others) {
    Section section = checkedTable(table, keys, others);
    readKeys(section, keys);
    return section;
}

std::string tomlLine(const std::string& name, const std::string& value) {
    const bool bare = !name.empty() &&
                      lowerCase(name).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
    return (bare ? name : tomlString(name)) + " = " + value + "\n";
}

std::string tomlLines(const TomlKeys& keys) {
    std::string lines;
    for (const TomlKey& key : keys)
        if (const std::string value = key.write(); !value.empty() && value != key.omitted)
            lines += tomlLine(key.name, value);
    return lines;
}

std::string tomlInlineTable(const TomlKeys& keys) {
    return "{ " + joined(split(trimmed(tomlLines(keys)), '\n')) + " }";
}

} // namespace ifelab
