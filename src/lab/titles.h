// Keys, choices and numbers as people read them.
#pragma once

#include "scene/scene.h"

namespace wobble {

// "stretch.stiffness" becomes "Stretch stiffness".
std::string label_for(std::string_view key);

// Its name, or else that of its section.
std::string table_title(const Scene& scene, TableId id);

// One option of a key that is a choice.
std::string choice_title(std::string_view option);

// So many significant digits, or all that are before the point where that saves an exponent.
std::string number_text(double value, int digits = 4);

// Of a key that the table has, with its unit.
std::string value_title(const Table& table, std::string_view key);

// What tells the two apart, such as "Stretch stiffness = 160 N/m", by the path of each key or table.
std::map<std::string, std::string> changes_between(const Scene& before, const Scene& after);

// A message names an integrator by its key, which is what a command line takes. This gives it the name that the window
// lists instead. What stands in quotes is the user's own, and stays.
std::string with_integrator_titles(std::string_view message);

}  // namespace wobble
