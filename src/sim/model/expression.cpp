#include "sim/model/expression.h"

#include <fmt/format.h>
#include <muParser.h>

#include <cctype>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace wobble {
namespace {

constexpr std::string_view all_variables = "x y z vx vy vz t";

void prepare(mu::Parser& parser, const std::string& formula, std::string_view variables, ExpressionInput& input) {
  const std::array<std::pair<const char*, double*>, 7> known{{{"x", &input.position.x},
                                                              {"y", &input.position.y},
                                                              {"z", &input.position.z},
                                                              {"vx", &input.velocity.x},
                                                              {"vy", &input.velocity.y},
                                                              {"vz", &input.velocity.z},
                                                              {"t", &input.time}}};
  const std::string listed = fmt::format(" {} ", variables);
  for (const auto& [name, value] : known) {
    if (listed.find(fmt::format(" {} ", name)) != std::string::npos) parser.DefineVar(name, value);
  }
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineFun("floor", static_cast<double (*)(double)>([](double x) { return std::floor(x); }));
  parser.SetExpr(formula);
  parser.Eval();  // muParser reads the text only now.
}

bool names_time(const std::string& text, std::size_t place) {
  const auto is_letter = [&](std::size_t at) {
    return at < text.size() && std::isalpha(static_cast<unsigned char>(text[at])) != 0;
  };
  return text[place] == 't' && !is_letter(place - 1) && !is_letter(place + 1);
}

// muParser would take "x = 1" as an assignment.
bool assigns(std::string_view formula) {
  for (std::size_t at = 0; at < formula.size(); ++at) {
    if (formula[at] != '=') continue;
    const bool ends_comparison = at > 0 && std::string_view("<>!=").find(formula[at - 1]) != std::string_view::npos;
    if (!ends_comparison && formula.substr(at, 2) != "==") return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> expression_mistake(const std::string& formula, std::string_view variables) {
  if (formula.size() > longest_expression) return fmt::format("it is longer than {} characters", longest_expression);
  if (assigns(formula)) return "it has an = sign; write only the right-hand side";
  for (const char letter : formula) {
    if (letter == '"' || static_cast<unsigned char>(letter) > 126 ||
        (letter < ' ' && letter != '\t' && letter != '\n')) {
      return "it has a character that is not plain ASCII arithmetic; use + - * / ^ and pi";
    }
  }
  try {
    mu::Parser parser;
    ExpressionInput input;
    prepare(parser, formula, variables, input);
    if (parser.GetNumResults() != 1) return "it has a comma outside a function; write decimals with a point";
  } catch (const mu::ParserError& error) {
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) return error.GetMsg();
    return fmt::format("\"{}\" at character {} is unknown; the variables are {}",
                       error.GetToken().substr(0, error.GetToken().find(' ')), error.GetPos() + 1, variables);
  }
  return std::nullopt;
}

Expressions at_time(const Expressions& expressions, double time) {
  Expressions fixed;
  for (std::size_t axis = 0; axis < fixed.size(); ++axis) {
    const std::string& text = expressions[axis];
    for (std::size_t at = 0; at < text.size(); ++at)
      fixed[axis] += names_time(text, at) ? fmt::format("({})", time) : text.substr(at, 1);
  }
  return fixed;
}

bool depends_on_time(const Expressions& expressions) {
  for (const std::string& text : expressions) {
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (names_time(text, at)) return true;
    }
  }
  return false;
}

struct VectorExpression::Parsers {
  ExpressionInput input;
  std::array<mu::Parser, 3> axes;
};

VectorExpression::VectorExpression(const Expressions& expressions) : parsers_(std::make_unique<Parsers>()) {
  try {
    for (std::size_t axis = 0; axis < 3; ++axis)
      prepare(parsers_->axes[axis], expressions[axis], all_variables, parsers_->input);
  } catch (const mu::ParserError& error) {
    throw std::invalid_argument(error.GetMsg());
  }
}

VectorExpression::~VectorExpression() = default;

glm::dvec3 VectorExpression::operator()(const ExpressionInput& input) {
  parsers_->input = input;
  return {parsers_->axes[0].Eval(), parsers_->axes[1].Eval(), parsers_->axes[2].Eval()};
}

VectorExpression& ExpressionCache::operator[](const Expressions& expressions) {
  constexpr std::size_t capacity = 1024;  // Typing a formula leaves one entry a keystroke.
  if (compiled_.size() > capacity) compiled_.clear();
  return compiled_.try_emplace(expressions, expressions).first->second;
}

}  // namespace wobble
