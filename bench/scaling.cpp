// Wobble against itself: ten times the size, a second thread, and a body that is far away.
#include <fmt/format.h>

#include "scene/build_model.h"
#include "scene/toml_reader.h"
#include "workload.h"

namespace wobble::bench {
namespace {

// Its one frame is the loading of a scene.
class Loader final : public Engine {
 public:
  explicit Loader(std::string text) : text_(std::move(text)) {}

  void advance() override { model_ = build_model(parse_scene(text_, "benchmark")); }
  std::vector<glm::vec3> positions() const override { return {}; }

 private:
  std::string text_;
  Model model_;
};

Workload on_one_thread_and_two(std::string name, int frames, const std::string& scene) {
  return {std::move(name),
          frames,
          frames,
          {},
          {wobble_contender("1_thread", scene, 1), wobble_contender("2_threads", scene, 2)}};
}

}  // namespace

// Its cells are the same whatever its width. It swings down from one pinned edge.
Workload cotton_scaling() {
  Workload workload{"cotton_scaling", 40, 40};
  for (const int columns : {64, 631}) {
    const std::string scene = fmt::format(
        "[[body]]\ntype = 'cloth'\nmaterial = 'cotton'\nu = [{}, 0, 0]\nresolution = [{}, 64]\npins = ['v0']",
        (columns - 1) / 63.0, columns);
    workload.contenders.push_back(wobble_contender(fmt::format("{}_wide", columns), scene, 1));
  }
  return workload;
}

Workload loading() {
  Workload workload{"loading", 3, 3};
  for (const int columns : {10'000, 100'000}) {
    const std::string scene = fmt::format(
        "[[body]]\ntype = 'cloth'\nu = [{}, 0, 0]\nv = [0, 0, 0.02]\nresolution = [{}, 3]", columns / 100, columns);
    workload.contenders.push_back({fmt::format("{}_by_3", columns), [=] { return std::make_unique<Loader>(scene); }});
  }
  return workload;
}

Workload islands() {
  std::string scene = "[[collider]]\n";
  for (int body = 0; body < 16; ++body)
    scene += fmt::format("[[body]]\ntype = 'jelly'\ncenter = [{}, 0.8, 0]\n", 3 * body);
  return on_one_thread_and_two("islands", 60, scene);
}

Workload distant_body() {
  const std::string fountain =
      "[[emitter]]\nposition = [0, 0.1, 0]\nspeed = 5\nspread = 3\nlifetime = 2\nrate = 1e5\n[[collider]]\nrestitution "
      "= 0.4\n";
  const std::string rope = "[[body]]\ntype = 'rope'\nfrom = [100, 2, 0]\nto = [101, 2, 0]";
  return {"distant_body",
          240,
          120,
          {},
          {wobble_contender("alone", fountain, 1), wobble_contender("with_a_rope", fountain + rope, 1)}};
}

}  // namespace wobble::bench
