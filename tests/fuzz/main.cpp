// The entry points of libFuzzer. WOBBLE_FUZZ names the target.
#include <array>
#include <cstdint>
#include <cstdlib>

#include "fuzz/targets.h"
#include "scene/words.h"
#include "support/random_edits.h"

namespace wobble::test {
namespace {

std::string_view chosen_target() {
  const char* name = std::getenv("WOBBLE_FUZZ");
  return name != nullptr ? name : "scene";
}

// A line that the parser is likely to take, often with a value at the end of its range. Changed bytes seldom make one.
std::string likely_line(Random& random) {
  const auto section = static_cast<Section>(1 + pick(random, section_names.size() - 1));
  const auto rows = parameters_of(section);
  const Parameter& row = rows[pick(random, rows.size())];
  std::optional<Value> value = random_value(random, row);
  const auto extreme = [&](const Value& usual) {
    return std::array<Value, 5>{row.allowed.low, row.allowed.high, 0, 1e-30, usual}[pick(random, 5)];
  };
  if (value && value->is_number()) value = extreme(*value);
  if (value && value->is_list() && !value->items().empty() && value->items()[0].is_number()) {
    std::vector<Value> items;
    for (const Value& item : value->items()) items.push_back(extreme(item));
    value = Value::list(items);
  }
  std::string line = std::string(row.key) + " = " + value.value_or(Value::list({})).to_toml() + '\n';
  if (pick(random, 4) > 0) return line;
  const std::string name(name_of(section));
  return (repeats(section) ? "[[" + name + "]]\n" : '[' + name + "]\n") + line;
}

}  // namespace
}  // namespace wobble::test

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most, unsigned seed) {
  using namespace wobble::test;
  wobble::Random random(seed, 0, 0);
  if (chosen_target() != "scene" || pick(random, 3) == 0) return LLVMFuzzerMutate(data, size, most);
  std::string text(reinterpret_cast<const char*>(data), size);
  text.insert(text.rfind('\n', pick(random, size + 1)) + 1, likely_line(random));
  return text.copy(reinterpret_cast<char*>(data), most);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  wobble::test::try_input(wobble::test::chosen_target(), {reinterpret_cast<const char*>(data), size});
  return 0;
}
