#include "core/formula/typeset.h"

#include "core/base/text.h"

#include <map>

namespace ifelab {
namespace {

/// How tightly a part holds together, from the loosest to the tightest.
enum Binding { Relation, Sum, Factors, Fraction, Atom };

/// A part of a formula in LaTeX.
struct Typeset {
    std::string latex;
    Binding binding;

    /// The text, in brackets if it binds less tightly than its place needs.
    std::string atLeast(Binding needed) const { return binding >= needed ? latex : "\\left(" + latex + "\\right)"; }
};

/// A name as a symbol: r0 has a subscript, and beta_minus is a Greek letter with a sign.
std::string latexOfName(const std::string& name) {
    if (name == "beta_minus" || name == "beta_plus")
        return name == "beta_minus" ? "\\beta^{-}" : "\\beta^{+}";
    if (name == "nx" || name == "ny" || name == "nz")
        return "n_{" + name.substr(1) + "}";
    const std::size_t end = std::max<std::size_t>(1, std::min(name.find_first_of("_0123456789"), name.size()));
    const auto symbol = [](std::string word) {
        std::replace(word.begin(), word.end(), '_', ',');
        return word == "phi"                  ? "\\varphi "
               : greekLetter(word) != 0       ? "\\" + word + " "
               : decodeUtf8(word).size() == 1 ? word
                                              : "\\mathrm{" + word + "}";
    };
    const std::string index = name.substr(end + (name[end] == '_' ? 1 : 0));
    return symbol(name.substr(0, end)) + (index.empty() ? "" : "_{" + symbol(index) + "}");
}

Typeset typesetNumber(const std::string& digits) {
    const std::size_t mark = digits.find('e');
    if (mark == std::string::npos)
        return {digits.starts_with('.') ? "0" + digits : digits, Atom};
    const std::string power = "10^{" + digits.substr(mark + 1) + "}";
    return digits.substr(0, mark) == "1" ? Typeset{power, Fraction}
                                         : Typeset{digits.substr(0, mark) + "\\times " + power, Factors};
}

Typeset typesetFunction(const std::string& name, const std::vector<Typeset>& x) {
    static const std::map<std::string, std::pair<const char*, const char*>> enclosing{
        {"sqrt", {"\\sqrt{", "}"}},
        {"abs", {"\\left|", "\\right|"}},
        {"floor", {"\\left\\lfloor ", "\\right\\rfloor "}},
        {"ceil", {"\\left\\lceil ", "\\right\\rceil "}}};
    if (enclosing.contains(name))
        return {enclosing.at(name).first + x[0].latex + enclosing.at(name).second, name == "sqrt" ? Fraction : Atom};
    if (name == "Log" && x.size() == 2)
        return {"\\operatorname{log}_{" + x[0].latex + "}\\left(" + x[1].latex + "\\right)", Fraction};
    std::vector<std::string> arguments(x.size());
    std::transform(x.begin(), x.end(), arguments.begin(), [](const Typeset& each) { return each.latex; });
    const std::string word = name == "log" ? "ln" : name == "logical_not" ? "not" : name;
    return {"\\operatorname{" + word + "}\\left(" + joined(arguments) + "\\right)", Fraction};
}

Typeset typesetOperator(const std::string& sign, const std::vector<Typeset>& x) {
    static const std::map<std::string, const char*> relations{{"<=", "\\le"}, {">=", "\\ge"},    {"==", "="},
                                                              {"!=", "\\ne"}, {"&&", "\\wedge"}, {"||", "\\vee"}};
    const auto signless = [](const Typeset& set, Binding needed) {
        return set.atLeast(set.latex.starts_with('-') ? Atom : needed);
    };
    if (x.size() == 1)
        return {"-" + signless(x[0], Factors), Factors};
    if (x.size() == 3)
        return {x[1].atLeast(Sum) + " \\text{ if } " + x[0].latex + ", \\text{ else } " + x[2].latex, Relation};
    if (sign == "+" || sign == "-")
        return {x[0].atLeast(Sum) + " " + sign + " " + signless(x[1], sign == "+" ? Sum : Factors), Sum};
    if (sign == "/")
        return {"\\frac{" + x[0].latex + "}{" + x[1].latex + "}", Fraction};
    if (sign == "^")
        return {x[0].atLeast(Atom) + "^{" + x[1].latex + "}", Fraction};
    if (sign == "*") {
        const std::string right = signless(x[1], Factors);
        const bool needsDot = isDigit(right[0]) || right.starts_with("\\frac");
        return {x[0].atLeast(Factors) +
                    (needsDot                     ? " \\cdot "
                     : isDigit(x[0].latex.back()) ? " "
                                                  : "\\allowbreak\\,") +
                    right,
                Factors};
    }
    const auto side = [&](const Typeset& set) { // 'or' inside 'and' keeps its brackets
        return set.atLeast(sign == "||" || (sign == "&&" && set.latex.find("\\vee") == std::string::npos) ? Relation
                                                                                                          : Sum);
    };
    return {side(x[0]) + " " + (relations.contains(sign) ? relations.at(sign) : sign) + " " + side(x[1]), Relation};
}

bool isBinary(const Syntax& syntax, std::string_view sign) {
    return syntax.operands.size() == 2 && syntax.token.text == sign;
}

/// a/b*c/d is read from the left, but is set as two fractions side by side, and not as one within another.
bool isRowOfFractions(const Syntax& syntax) {
    return isBinary(syntax, "/") && isBinary(syntax.operands[0], "*") && isBinary(syntax.operands[0].operands[0], "/");
}

Typeset typeset(const Syntax& syntax, int depth) {
    const std::string& text = syntax.token.text;
    if (depth > 60)
        return {"\\cdots ", Atom};
    if (syntax.operands.empty())
        return syntax.token.kind == Token::Kind::Number
                   ? typesetNumber(text)
                   : Typeset{latexOfName(text), text.starts_with("beta_") ? Fraction : Atom};
    if (isRowOfFractions(syntax)) {
        const std::vector<Syntax>& factors = syntax.operands[0].operands;
        return typesetOperator(
            "*", {typeset(factors[0], depth + 1),
                  typesetOperator("/", {typeset(factors[1], depth + 1), typeset(syntax.operands[1], depth + 1)})});
    }
    std::vector<Typeset> x;
    for (const Syntax& operand : syntax.operands)
        x.push_back(typeset(operand, depth + 1));
    if (text == "where")
        return typesetOperator("?", x);
    return syntax.token.kind == Token::Kind::Function && text != "pow" ? typesetFunction(text, x)
                                                                       : typesetOperator(text == "pow" ? "^" : text, x);
}

} // namespace

std::string latexOf(const Syntax& syntax) {
    return typeset(syntax, 0).latex;
}

} // namespace ifelab
