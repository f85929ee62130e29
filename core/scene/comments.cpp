#include "core/scene/comments.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/files/files.h"
#include "core/scene/toml_text.h"

#include <algorithm>
#include <map>

namespace ifelab {
namespace {

/// A table's header, or a key with its value.
struct Statement {
    std::string table;
    std::string key; ///< empty for a header
    std::string text;
    std::vector<std::string> above;
    std::string beside;
};

/// Comments that follow all statements belong to a last one without text.
std::vector<Statement> statementsOf(std::string_view toml) {
    std::vector<Statement> all(1);
    std::map<std::string, int> repeats;
    std::string table;
    int depth = 0;
    const auto close = [&] {
        Statement& last = all.back();
        std::string name = lowerCase(trimmed(last.text));
        const bool isHeader = name.starts_with('[');
        name = name.substr(0, isHeader ? name.size() : name.find('='));
        std::erase_if(name, [](char c) { return std::string_view(" \t\"'[]").find(c) != std::string_view::npos; });
        if (isHeader)
            table = name + "#" + std::to_string(repeats[name]++);
        last.table = table;
        last.key = isHeader ? "" : name;
        all.emplace_back();
    };
    for (const TomlPiece& piece : tomlPieces(toml)) {
        Statement& open = all.back();
        const bool begun = !trimmed(open.text).empty();
        if (piece.kind == TomlPiece::Kind::Comment && begun && depth == 0)
            open.beside = piece.text;
        else if (piece.kind == TomlPiece::Kind::Comment)
            open.above.emplace_back(piece.text);
        else
            open.text += piece.text;
        for (const char c : piece.kind == TomlPiece::Kind::Code ? piece.text : std::string_view())
            depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
        if (piece.kind == TomlPiece::Kind::Code && piece.text.ends_with('\n') && depth <= 0 &&
            !trimmed(open.text).empty())
            close();
    }
    if (!trimmed(all.back().text).empty())
        close();
    return all;
}

} // namespace

std::string withCommentsOf(std::string_view older, std::string_view text) {
    std::vector<Statement> statements = statementsOf(text);
    const std::vector<Statement> old = statementsOf(repairedToml(older));
    for (const Statement& from : old) {
        const auto find = [&](const std::string& key) {
            return std::find_if(statements.begin(), statements.end() - 1,
                                [&](const Statement& each) { return each.table == from.table && each.key == key; });
        };
        auto home = &from == &old.back() ? statements.end() - 1 : find(from.key);
        const bool isSame = home != statements.end() - 1;
        if (!isSame && &from != &old.back())
            home = find("");
        std::vector<std::string>& above =
            (&from == &old.front() && old.size() > 1 && from.table.empty() ? statements.begin() : home)->above;
        above.insert(above.end(), from.above.begin(), from.above.end());
        if (!from.beside.empty())
            (isSame ? home->beside : home->above.emplace_back()) = from.beside;
    }
    std::string result;
    for (const Statement& statement : statements) {
        const bool isEnd = &statement == &statements.back();
        result += statement.text.starts_with('\n') || (isEnd && !statement.above.empty()) ? "\n" : "";
        for (const std::string& comment : statement.above)
            result += comment + "\n";
        if (!isEnd)
            result += trimmed(statement.text) + (statement.beside.empty() ? "" : " " + statement.beside) + "\n";
    }
    return result;
}

std::string withCommentsOfFile(const std::filesystem::path& older, const std::string& text) {
    try {
        return older.empty() ? text : withCommentsOf(readTextFile(older), text);
    } catch (const Error&) { // it has gone, and its comments with it
        return text;
    }
}

} // namespace ifelab
