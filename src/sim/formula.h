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

using Formulas = std::array<std::string, 3>;

inline constexpr std::size_t longest_formula = 2000;  // characters

struct FormulaInput {
  glm::dvec3 position{0};  // x, y, z
  glm::dvec3 velocity{0};  // vx, vy, vz
  double time = 0;         // t
};

// What is wrong with a formula that may use the listed variables ("x y z t"), or nothing.
std::optional<std::string> formula_mistake(const std::string& formula, std::string_view variables);

// Keeps its inputs inside, so it serves one thread at a time.
class VectorFormula {
 public:
  explicit VectorFormula(const Formulas& formulas);
  ~VectorFormula();
  VectorFormula(const VectorFormula&) = delete;
  VectorFormula& operator=(const VectorFormula&) = delete;

  glm::dvec3 operator()(const FormulaInput& input);

 private:
  struct Parsers;
  std::unique_ptr<Parsers> parsers_;
};

// Compiles each text once. A reference holds until the next call.
class FormulaCache {
 public:
  VectorFormula& operator[](const Formulas& formulas);

 private:
  std::map<Formulas, VectorFormula> compiled_;
};

}  // namespace wobble
