#include "io/units.h"

#include <array>
#include <numbers>
#include <string>

#include "scene/words.h"

namespace wobble {

std::optional<Unit> unit_named(std::string_view name) {
  struct Spellings {
    std::string_view names;
    Unit unit;
  };
  constexpr double radian = 180 / std::numbers::pi;
  static constexpr std::array<Spellings, 31> known{{{"s sec", {"s", 1}},
                                                    {"ms", {"s", 1e-3}},
                                                    {"min", {"s", 60}},
                                                    {"m", {"m", 1}},
                                                    {"cm", {"m", 1e-2}},
                                                    {"mm", {"m", 1e-3}},
                                                    {"µm μm um", {"m", 1e-6}},
                                                    {"km", {"m", 1e3}},
                                                    {"m/s", {"m/s", 1}},
                                                    {"cm/s", {"m/s", 1e-2}},
                                                    {"mm/s", {"m/s", 1e-3}},
                                                    {"km/h", {"m/s", 1 / 3.6}},
                                                    {"m/s² m/s2", {"m/s²", 1}},
                                                    {"cm/s² cm/s2", {"m/s²", 1e-2}},
                                                    {"mm/s² mm/s2", {"m/s²", 1e-3}},
                                                    {"° deg degrees", {"°", 1}},
                                                    {"rad radians", {"°", radian}},
                                                    {"°/s deg/s", {"°/s", 1}},
                                                    {"rad/s", {"°/s", radian}},
                                                    {"rpm", {"°/s", 6}},
                                                    {"N", {"N", 1}},
                                                    {"mN", {"N", 1e-3}},
                                                    {"kN", {"N", 1e3}},
                                                    {"Nm N·m", {"N m", 1}},
                                                    {"Pa", {"Pa", 1}},
                                                    {"hPa mbar", {"Pa", 1e2}},
                                                    {"kPa", {"Pa", 1e3}},
                                                    {"bar", {"Pa", 1e5}},
                                                    {"J", {"J", 1}},
                                                    {"mJ", {"J", 1e-3}},
                                                    {"kJ", {"J", 1e3}}}};
  std::string plain(name);
  std::erase_if(plain, [](char letter) { return letter == ' ' || letter == '^' || letter == '*'; });
  for (const auto& [names, unit] : known) {
    if (!plain.empty() && lists_word(names, plain)) return unit;
  }
  return std::nullopt;
}

}  // namespace wobble
