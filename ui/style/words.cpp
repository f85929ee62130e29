#include "ui/style/words.h"

#include "core/base/error.h"
#include "core/scene/formula_keys.h"
#include "ui/style/widgets.h"

#include <QRegularExpression>

namespace ifelab {
namespace {

/// Defaults may differ with the degree, which is no difference to name.
bool isSetDifferently(const std::string& option, const MethodChoice& one, const MethodChoice& other) {
    const auto given = [&](const MethodChoice& choice) {
        return choice.options.contains(option) ? choice.options.at(option) : "";
    };
    return one.name == other.name && given(one) != given(other);
}

/// The title, the degree, and those options that another choice of the same method sets differently.
QStringList partsOf(const MethodChoice& choice, const std::vector<MethodChoice>& all, int dimension) {
    try {
        const MethodSettings settings = settle(choice, dimension);
        QStringList parts{qt(settings.method->title)};
        if (settings.method->highestDegree > 1)
            parts << QObject::tr("degree %1").arg(settings.degree);
        for (const Option& option : settings.method->options) {
            const std::string& value = settings.options.at(option.name);
            if (std::ranges::any_of(
                    all, [&](const MethodChoice& other) { return isSetDifferently(option.name, choice, other); }))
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
                                                          {"regions", "Regions"},
                                                          {"regions.name", "Name of the region"},
                                                          {"mesh.tolerance", "Tolerance"},
                                                          {"mesh.max_unknowns", "Most unknowns"},
                                                          {"boundary", "Walls"},
                                                          {"time", "Time"},
                                                          {"time.end", "End time"},
                                                          {"time.steps", "Time steps"},
                                                          {"time.scheme", "Time scheme"},
                                                          {"curve.velocity", "Velocity of the curve"},
                                                          {"curve.spin", "Spin of the curve"},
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
    if (const FormulaKey* formula = findFormulaKey(key))
        return qt(formula->words);
    if (const std::size_t dot = key.rfind('.'); key.starts_with("regions.") && dot > key.find('.')) {
        std::string name = key.substr(key.find('.') + 1, dot - key.find('.') - 1);
        const bool isOfSurface = name.ends_with(".surface");
        const Scene scene{.regions = {{isOfSurface ? name.substr(0, name.rfind('.')) : name, {}}}};
        const std::optional<FormulaKey> formula = findFormulaKey(scene, key);
        return formula ? qt(formula->words)
                       : QObject::tr("%1 of %2").arg(wordsForKey("interface" + key.substr(dot)), qt(name));
    }
    if (key.starts_with("parameters."))
        return QObject::tr("Parameter %1").arg(qt(last));
    if (const Method* known = methodNamed(method);
        key.starts_with("method.") && known != nullptr && known->option(last) != nullptr)
        return qt(known->option(last)->label);
    return words.contains(key) ? QObject::tr(words.at(key)) : qt(key);
}

QString warningInWords(const std::string& code) {
    static const std::map<std::string, const char*> words{{"under-resolved", "the mesh does not resolve the interface"},
                                                          {"no-interface", "there is no interface"},
                                                          {"indefinite", "the matrix is indefinite"},
                                                          {"ill-conditioned", "the matrix is ill-conditioned"},
                                                          {"unused-data", "some data are not used"},
                                                          {"not-a-solution", "the exact solution is not smooth"},
                                                          {"rough-data", "the data are rough"},
                                                          {"infinite-flow", "a flow is infinite"},
                                                          {"coarse-steps", "the steps are too long for the data"},
                                                          {"tolerance-not-met", "the tolerance is not met"}};
    return words.contains(code) ? QObject::tr(words.at(code)) : qt(code);
}

QString wallKindInWords(WallKind kind) {
    return kind == WallKind::Dirichlet ? QObject::tr("Given value (Dirichlet)")
           : kind == WallKind::Neumann ? QObject::tr("Given flux (Neumann)")
                                       : QObject::tr("Cooled (Robin)");
}

QString inScreenWords(const std::string& message, const std::string& method) {
    static const QRegularExpression keys(
        R"(\b(mesh|method|minus|plus|jumps|boundary|interface|domain|time)(\.[a-z_]+)+)");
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
