// What each probe reads of a state.
#pragma once

#include <limits>
#include <span>
#include <string_view>

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

// One number that a probe gives. Its name is the probe's, and then the suffix.
struct Channel {
  std::string_view suffix, unit;
};
std::span<const Channel> channels_of(ProbeKind kind);

struct ProbeChannel {
  std::string name;
  std::string_view unit;
  std::size_t probe, part;
};
std::vector<ProbeChannel> channels_of(std::span<const Probe> probes);

// Whether it is a mean over the frame, and so belongs to half a frame earlier.
inline bool reads_mean(const Probe& probe) { return probe.reads_load() || probe.kind == ProbeKind::acceleration; }

inline constexpr double no_reading = std::numeric_limits<double>::quiet_NaN();

struct ProbeReading {
  std::array<double, 4> values{no_reading, no_reading, no_reading, no_reading};  // By channel.
  std::optional<glm::dvec3> place;                                               // m, of its point
  std::string_view note;  // What the user should know of it. It lasts as long as the model's probes.
};

ProbeReading read_probe(const Model& model, const State& state, std::size_t number);
std::vector<ProbeReading> read_probes(const Model& model, const State& state);

// The forces on the target of a probe of type free_body, one for each thing that exerts any.
std::vector<Load> free_body_of(const Model& model, const State& state, std::size_t probe);

}  // namespace wobble
