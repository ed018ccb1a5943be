#include "lab/channels.h"

#include <fmt/format.h>

#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {

std::optional<ProbeChannel> find_channel(std::span<const Probe> probes, std::string_view name) {
  const std::vector<ProbeChannel> all = channels_of(probes);
  auto found = std::ranges::find(all, name, &ProbeChannel::name);
  if (found == all.end())
    found =
        std::ranges::find(all, lower_case(name), [](const ProbeChannel& channel) { return lower_case(channel.name); });
  return found != all.end() ? std::optional(*found) : std::nullopt;
}

ProbeChannel channel_named(std::span<const Probe> probes, std::string_view name, const std::string& origin) {
  if (const std::optional<ProbeChannel> found = find_channel(probes, name)) return *found;
  const std::vector<ProbeChannel> all = channels_of(probes);
  std::vector<std::string_view> names;
  std::ranges::transform(all, std::back_inserter(names),
                         [](const ProbeChannel& channel) { return std::string_view(channel.name); });
  throw InputError(origin, fmt::format("no probe gives \"{}\"{}", abridged(name), suggestion(name, names)));
}

}  // namespace wobble
