// Vectors that people type as three formulas.
#pragma once

#include <array>
#include <glm/vec3.hpp>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace wobble {

using Expressions = std::array<std::string, 3>;

inline constexpr std::size_t longest_expression = 2000;  // characters

struct ExpressionInput {
  glm::dvec3 position{0};  // x, y, z
  glm::dvec3 velocity{0};  // vx, vy, vz
  double time = 0;         // t
};

// What is wrong with a formula that may use the listed variables ("x y z t"), or nothing.
std::optional<std::string> expression_mistake(const std::string& formula, std::string_view variables);

// Whether any of the three names the variable t.
bool depends_on_time(const Expressions& expressions);
// The same with a number in the place of t.
Expressions at_time(const Expressions& expressions, double time);

// Keeps its inputs inside, so it serves one chain at a time.
class VectorExpression {
 public:
  explicit VectorExpression(const Expressions& expressions);
  ~VectorExpression();
  VectorExpression(const VectorExpression&) = delete;
  VectorExpression& operator=(const VectorExpression&) = delete;

  glm::dvec3 operator()(const ExpressionInput& input);

 private:
  struct Parsers;
  std::unique_ptr<Parsers> parsers_;
};

// Compiles each text once. A reference holds until the next call.
class ExpressionCache {
 public:
  VectorExpression& operator[](const Expressions& expressions);

 private:
  std::map<Expressions, VectorExpression> compiled_;
};

}  // namespace wobble
