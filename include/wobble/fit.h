// Public: finds the values of keys with which the probes read what was measured.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "wobble/fitted_key.h"
#include "wobble/scene_builder.h"

namespace wobble {

struct FitOptions {
  std::vector<std::string> columns;  // Each as "x=bob.x", for a column that is not named as its reading is.
  int threads = 0;
};

class WOBBLE_PUBLIC Fit {
 public:
  // `keys` are paths, which start from the scene's values. The data are a CSV file, or the text of one, with a column
  // of times. These throw InputError.
  static Fit to_file(const SceneBuilder& scene, const std::filesystem::path& data, const std::vector<std::string>& keys,
                     const FitOptions& options = {});
  static Fit to_text(const SceneBuilder& scene, std::string_view data, const std::vector<std::string>& keys,
                     const FitOptions& options = {});
  Fit(Fit&& other) noexcept;
  Fit& operator=(Fit&& other) noexcept;
  ~Fit();

  // Does a little of the work, and returns whether there is more. Throws InputError if the scene cannot be run.
  bool step();
  double share_done() const;

  // The best so far.
  std::vector<FittedKey> keys() const;
  SceneBuilder scene() const;
  // At the end: why the result may mislead, such as two keys that cannot be told apart.
  std::vector<std::string> warnings() const;

 private:
  struct Parts;
  explicit Fit(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace wobble
