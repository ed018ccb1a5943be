// One value of a scene file. Copies share their items, so copying a scene is cheap.
#pragma once

#include <glm/vec3.hpp>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace wobble {

class Value {
 public:
  // NOLINTBEGIN(google-explicit-constructor): values are written as literals
  Value(bool flag) : data_(flag) {}
  Value(double number) : data_(number) {}
  Value(int number) : data_(static_cast<double>(number)) {}
  Value(std::string text) : data_(std::move(text)) {}
  Value(const char* text) : data_(std::string(text)) {}
  Value(const glm::dvec3& vector) : Value(list({vector.x, vector.y, vector.z})) {}
  // NOLINTEND(google-explicit-constructor)
  Value(const void*) = delete;  // It would become a flag.
  static Value list(std::vector<Value> items);
  static Value record(std::vector<std::string> keys, std::vector<Value> items);

  bool is_flag() const { return std::holds_alternative<bool>(data_); }
  bool is_number() const { return std::holds_alternative<double>(data_); }
  bool is_text() const { return std::holds_alternative<std::string>(data_); }
  bool is_list() const;
  bool is_record() const;

  bool flag() const { return std::get<bool>(data_); }
  double number() const { return std::get<double>(data_); }
  const std::string& text() const { return std::get<std::string>(data_); }
  glm::dvec3 vector() const { return {items()[0].number(), items()[1].number(), items()[2].number()}; }
  std::span<const Value> items() const;
  std::span<const std::string> keys() const;
  const Value* find(std::string_view key) const;

  // In TOML's notation, on one line. Numbers read back exactly.
  std::string to_toml() const;

  bool operator==(const Value& other) const;

 private:
  struct Items;
  explicit Value(std::shared_ptr<const Items> items) : data_(std::move(items)) {}

  std::variant<bool, double, std::string, std::shared_ptr<const Items>> data_;
};

// Text without its quotes.
std::string plain_text(const Value& value);

}  // namespace wobble
