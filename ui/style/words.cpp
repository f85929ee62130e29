#include "ui/style/words.h"

#include "core/base/error.h"
#include "ui/style/widgets.h"

#include <QRegularExpression>

namespace ifelab {
namespace {

const Method* methodNamed(const std::string& name) {
    const auto found =
        std::find_if(methods().begin(), methods().end(), [&](const Method& each) { return each.name == name; });
    return found == methods().end() ? nullptr : &*found;
}

/// The title, the degree, and those options that are given here or for another choice of the same method.
QStringList partsOf(const MethodChoice& choice, const std::vector<MethodChoice>& all, int dimension) {
    try {
        const MethodSettings settings = settle(choice, dimension);
        QStringList parts{qt(settings.method->title)};
        if (settings.method->highestDegree > 1)
            parts << QObject::tr("degree %1").arg(settings.degree);
        for (const Option& option : settings.method->options) {
            const std::string& value = settings.options.at(option.name);
            if (std::any_of(all.begin(), all.end(), [&](const MethodChoice& other) {
                    return other.name == choice.name && other.options.contains(option.name) &&
                           std::any_of(all.begin(), all.end(), [&](const MethodChoice& third) {
                               return third.name == choice.name &&
                                      (!third.options.contains(option.name) ||
                                       third.options.at(option.name) != other.options.at(option.name));
                           });
                }))
                parts << qt(option.label).left(1).toLower() + qt(option.label).mid(1) + ": " +
                             (value.empty()      ? QObject::tr("automatic")
                              : value == "true"  ? QObject::tr("yes")
                              : value == "false" ? QObject::tr("no")
                                                 : qt(value));
        }
        return parts;
    } catch (const Error&) { // its editor shows the mistake
        return {qt(choice.name)};
    }
}

} // namespace

QString wordsForKey(const std::string& key, const std::string& method) {
    static const std::map<std::string, const char*> words{{"title", "Title"},
                                                          {"description", "Description"},
                                                          {"interface", "Interface"},
                                                          {"interface.level_set", "Level set"},
                                                          {"interface.curves", "Drawn curves"},
                                                          {"minus.beta", "Coefficient β⁻"},
                                                          {"plus.beta", "Coefficient β⁺"},
                                                          {"minus.exact", "Exact solution u⁻"},
                                                          {"plus.exact", "Exact solution u⁺"},
                                                          {"minus.source", "Source f⁻"},
                                                          {"plus.source", "Source f⁺"},
                                                          {"boundary.value", "Wall value g"},
                                                          {"jumps.value", "Jump of the value"},
                                                          {"jumps.flux", "Jump of the flux"},
                                                          {"mesh.n", "Mesh size n"},
                                                          {"mesh.kind", "Kind of mesh"},
                                                          {"domain", "Box"},
                                                          {"domain.min", "Box"},
                                                          {"domain.max", "Box"},
                                                          {"domain.x", "Ends of the box along x"},
                                                          {"domain.y", "Ends of the box along y"},
                                                          {"domain.z", "Ends of the box along z"},
                                                          {"method.name", "Method"},
                                                          {"method.degree", "Degree"},
                                                          {"study", "The study's controls"}};
    const std::string last = key.substr(key.find('.') + 1);
    if (key.starts_with("parameters."))
        return QObject::tr("Parameter %1").arg(qt(last));
    if (const Method* known = methodNamed(method);
        key.starts_with("method.") && known != nullptr && known->option(last) != nullptr)
        return qt(known->option(last)->label);
    return words.contains(key) ? QObject::tr(words.at(key)) : qt(key);
}

QString inScreenWords(const std::string& message, const std::string& method) {
    static const QRegularExpression keys(R"(\b(mesh|method|minus|plus|jumps|boundary|interface|domain)\.[a-z_]+)");
    const bool startsWithMethod = message.starts_with(method + " ") && methodNamed(method) != nullptr;
    QString text =
        startsWithMethod ? qt(methodNamed(method)->title + message.substr(method.size())) : sentence(message);
    for (QRegularExpressionMatch match = keys.match(text); match.hasMatch();) {
        const QString words = "“" + wordsForKey(match.captured().toStdString(), method) + "”";
        text.replace(match.capturedStart(), match.capturedLength(), words);
        match = keys.match(text, match.capturedStart() + words.size());
    }
    return text;
}

MethodNames::MethodNames(const std::vector<MethodChoice>& choices, int dimension) {
    std::vector<QStringList> all(choices.size());
    std::transform(choices.begin(), choices.end(), all.begin(),
                   [&](const MethodChoice& choice) { return partsOf(choice, choices, dimension); });
    QStringList shared;
    for (const QString& part : all.empty() ? QStringList() : all[0])
        if (std::all_of(all.begin(), all.end(), [&](const QStringList& parts) { return parts.contains(part); }))
            shared << part;
    common_ = sentence(shared.join(", ").toStdString());
    for (QStringList parts : all) {
        wholes_ << parts.join(", ");
        for (const QString& part : shared)
            parts.removeAll(part);
        own_ << parts.join(", ");
    }
}

} // namespace ifelab
