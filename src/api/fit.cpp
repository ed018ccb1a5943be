#include "wobble/fit.h"
#include "io/meshes/mesh_file.h"
#include "lab/fit/curve_fit.h"
#include "scene/build_model.h"

namespace wobble {
namespace {

std::vector<MeasuredCurve> curves_in(const DataTable& data, const Scene& scene, const FitOptions& options) {
  const Model model = build_model(scene);
  ColumnMatches matches = match_columns(data, model.probes());
  for (const std::string& assignment : options.columns) match_column(data, assignment, matches);
  return measured_curves(data, matches, model.probes());
}

}  // namespace

struct Fit::Parts {
  Parts(const Scene& start, const DataTable& data, const std::vector<std::string>& keys, const FitOptions& options)
      : scene(with_meshes(start)), fit(scene, curves_in(data, scene, options), keys, options.threads) {}

  Scene scene;
  CurveFit fit;
};

Fit::Fit(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Fit::Fit(Fit&& other) noexcept = default;
Fit& Fit::operator=(Fit&& other) noexcept = default;
Fit::~Fit() = default;

Fit Fit::to_file(const SceneBuilder& scene, const std::filesystem::path& data, const std::vector<std::string>& keys,
                 const FitOptions& options) {
  return Fit(std::make_unique<Parts>(*scene.scene_, read_data(data), keys, options));
}

Fit Fit::to_text(const SceneBuilder& scene, std::string_view data, const std::vector<std::string>& keys,
                 const FitOptions& options) {
  return Fit(std::make_unique<Parts>(*scene.scene_, parse_data(std::string(data), "data"), keys, options));
}

bool Fit::step() { return parts_->fit.step(); }
double Fit::share_done() const { return parts_->fit.share_done(); }
std::vector<FittedKey> Fit::keys() const { return parts_->fit.keys(); }
std::vector<std::string> Fit::warnings() const { return parts_->fit.warnings(); }

SceneBuilder Fit::scene() const {
  Scene fitted = parts_->scene;
  parts_->fit.apply(fitted);
  return SceneBuilder(std::move(fitted));
}

}  // namespace wobble
