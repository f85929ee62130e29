#pragma once

// The window's wording for things that files and the command line name by keys and codes.

#include "core/methods/table.h"

#include <QStringList>

namespace ifelab {

/// What the window calls a key of the scene. An option's name depends on the method.
QString wordsForKey(const std::string& key, const std::string& method = {});

QString wallKindInWords(WallKind kind);
/// A clause for a warning's code, where there is no room for its message.
QString warningInWords(const std::string& code);

/// A message of the core, with the keys in it put into words.
QString inScreenWords(const std::string& message, const std::string& method);

/// Names for several methods that say only what tells them apart.
class MethodNames {
public:
    MethodNames(const std::vector<MethodChoice>& choices, int dimension);

    /// The part that all the names share, each name's own part, and each whole name.
    const QString& common() const { return common_; }
    const QString& own(int index) const { return own_.at(index); }
    const QString& whole(int index) const { return wholes_.at(index); }

private:
    QString common_;
    QStringList own_;
    QStringList wholes_;
};

} // namespace ifelab
