#pragma once

#include <stdexcept>
#include <string>

namespace wobble {

// A mistake in what the user gave. `origin` is a file and line, or the option that held it.
class InputError : public std::runtime_error {
 public:
  InputError(const std::string& origin, const std::string& cause)
      : std::runtime_error(origin.empty() ? cause : origin + ": " + cause) {}
};

}  // namespace wobble
