// Finding a probe's reading by its name.
#pragma once

#include "sim/probes/readings.h"

namespace wobble {

// Letter case counts only between names that differ in nothing else.
std::optional<ProbeChannel> find_channel(std::span<const Probe> probes, std::string_view name);

// The same, but it throws InputError.
ProbeChannel channel_named(std::span<const Probe> probes, std::string_view name, const std::string& origin);

}  // namespace wobble
