// A row of widgets for any key, chosen from the parameter table. It shows the value that is in force.
#pragma once

#include "app/workspace.h"

namespace wobble {

// With no `label`, it is made from the key.
void draw_key_row(Workspace& workspace, const KeyPath& key, std::string_view label = {});

// One slider for the strength of gravity, in whatever direction the scene gives it.
void draw_gravity_row(Workspace& workspace);

// A list of a choice's options by their readable names. Returns the one that is clicked.
std::optional<std::string> choose_option(std::string_view name, const Parameter& parameter, std::string_view current);

// Fills a menu with the keys of one table at a time, under its name. `offer` draws the entries for a key.
void draw_key_menu(const Scene& scene, std::span<const Section> sections,
                   const std::function<void(const KeyPath&)>& offer);

// As a person types it: a number may have its unit, and a list needs no brackets. Throws InputError.
Value typed_value(const Scene& scene, const KeyPath& key, const std::string& text);

// Whether this program can do anything with the key.
bool is_offered(const Parameter& parameter);

}  // namespace wobble
