#include "core/formula/ambiguity.h"

#include "core/base/error.h"
#include "core/base/text.h"

namespace ifelab {
namespace {

const Syntax& withoutMinus(const Syntax& syntax) {
    return syntax.token.text == "-" && syntax.operands.size() == 1 ? withoutMinus(syntax.operands[0]) : syntax;
}

/// Whether an operand of `parent` is an operation with this sign that has no brackets round it.
bool isUnbracketed(const Syntax& operand, std::string_view sign, const Token& parent) {
    const Token& token = withoutMinus(operand).token;
    return token.text == sign && token.depth == parent.depth;
}

bool isCondition(const Syntax& syntax) {
    return isComparison(syntax.token) || holds({"&&", "||", "logical_not"}, syntax.token.text) ||
           (syntax.token.text == "*" && std::ranges::all_of(syntax.operands, isCondition));
}

/// Whether Python and C++ would give the value an integer type.
bool hasIntegerType(const Syntax& syntax) {
    const Token& token = syntax.token;
    if (token.kind == Token::Kind::Number)
        return token.text.find_first_of(".e") == std::string::npos;
    if (token.text == "?")
        return hasIntegerType(syntax.operands[1]) && hasIntegerType(syntax.operands[2]);
    return holds({"+", "-", "*"}, token.text) ? std::ranges::all_of(syntax.operands, hasIntegerType)
                                              : isCondition(syntax);
}

/// Whether the second factor of an implicit product could belong to the denominator before it. On paper, x/2y often
/// means x/(2y). Mathematica always reads (x/2)*y, and so do we in plain text if a space separates the factors or the
/// fraction is a numerical coefficient, as in 1/2x.
bool mayJoinDenominator(const Syntax& product) {
    const Token& sign = product.token;
    if (!trimmed(sign.spelling).empty() || !isUnbracketed(product.operands[0], "/", sign) ||
        sign.language == Language::Mathematica)
        return false;
    const bool isCoefficient = std::ranges::all_of(withoutMinus(product.operands[0]).operands, [](const Syntax& part) {
        return withoutMinus(part).token.kind == Token::Kind::Number;
    });
    return sign.language == Language::Latex || (sign.spelling.empty() && !isCoefficient);
}

/// Why an operation on two operands has no single meaning, or null if it has one.
const char* doubtAbout(const Syntax& syntax) {
    const Token& sign = syntax.token;
    const Language language = sign.language;
    const auto both = [&](bool (*test)(const Syntax&)) { return std::ranges::all_of(syntax.operands, test); };
    const bool isSuperscript = sign.text == "^" && sign.spelling.empty();
    if (sign.text == "^" && isUnbracketed(syntax.operands[1], "^", sign) &&
        (language == Language::Matlab || language == Language::Latex || isSuperscript))
        return "a power of a power is read from the left by MATLAB, and from the right by others. Write (a^b)^c or "
               "a^(b^c).";
    if (sign.spelling == "^" && both(language == Language::Python ? hasIntegerType : isCondition))
        return "between whole numbers or conditions, Python's ^ is 'exclusive or'. Write ** for a power, or != for "
               "'exclusive or'.";
    if (sign.text == "/" && language == Language::Cpp && both(hasIntegerType))
        return "C++ drops the remainder when it divides whole numbers, so its 1/2 is 0. Write 1.0/2, or floor(1.0/2).";
    if (sign.text == "*" && mayJoinDenominator(syntax))
        return "it is not clear whether this factor belongs to the denominator. Write a/(b*c) or (a/b)*c.";
    if (holds({"and", "or", "&"}, lowerCase(sign.spelling)) && language != Language::Matlab && !both(isCondition))
        return "this joins two conditions, and what it makes of numbers differs between languages. Put a comparison "
               "on each side of it, or write a choice as condition ? a : b.";
    return nullptr;
}

} // namespace

void refuseAmbiguousOperators(const Syntax& syntax, const std::string& key) {
    for (const Syntax& operand : syntax.operands)
        refuseAmbiguousOperators(operand, key);
    if (const char* doubt = syntax.operands.size() == 2 ? doubtAbout(syntax) : nullptr)
        throw badInput(key, doubt, syntax.token.position);
}

} // namespace ifelab
