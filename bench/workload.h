// A workload is a scene, the quality that must hold, and the engines that run it.
#pragma once

#include <functional>
#include <glm/vec3.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/meshes/surface_mesh.h"

namespace wobble::bench {

inline constexpr float frame_time = 1.0F / 60;  // s

class Engine {
 public:
  Engine() = default;
  virtual ~Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  // The part that is timed.
  virtual void advance() = 0;
  // s that the last frame took, if the engine runs in another program and times itself.
  virtual std::optional<double> own_time() const { return std::nullopt; }
  // Between frames, and not timed.
  virtual void prepare() {}
  virtual std::vector<glm::vec3> positions() const = 0;
  virtual std::string note() const { return {}; }
};

struct Quality {
  bool holds = true;
  std::string figures;
};

// Sees the positions after every frame, whichever engine made them, and answers for the run so far.
using Judge = std::function<Quality(const std::vector<glm::vec3>&)>;

struct Contender {
  std::string name;
  std::function<std::unique_ptr<Engine>()> create;
};

struct Workload {
  std::string name;
  int frames;
  int timed_frames;                   // The last ones.
  Judge judge;                        // Copied for each run.
  std::vector<Contender> contenders;  // The first is the peer that ratios are taken against.
  std::string baseline;               // The run of an earlier workload that stands in for that peer, if any.
};

// Runs a scene file's text exactly as `wobble run` does. The scene knows the mesh by the name "mesh".
Contender wobble_contender(std::string name, const std::string& text, int threads,
                           const std::shared_ptr<const SurfaceMesh>& mesh = nullptr);

// The peer, and Wobble on one thread and on two.
std::vector<Contender> beside_wobble(Contender peer, const std::string& scene,
                                     const std::shared_ptr<const SurfaceMesh>& mesh = nullptr);

Workload curtain(int side);
Workload mesh_curtain(int side);
Workload jelly();
Workload jelly_scaling();
Workload beam();
Workload stiffness_scaling();
Workload arm();
Workload chain();
Workload ball_pit();
Workload ball_pit_scaling();
Workload rolling_ball_pit();
Workload pyramid();
Workload rigid_mesh();
Workload many_colliders();
Workload dam();
Workload dam_scaling();
Workload drape();
Workload fountain();
Workload implicit_cloth();
Workload mesh_cloth();
Workload mesh_collider();
Workload shirt();
Workload crumple();
Workload crumple_scaling();
Workload cotton_scaling();
Workload loading();
Workload islands();
Workload distant_body();
Workload probes();
Workload modes();
std::vector<Workload> gpu_workloads();

// One of the built-in scenes'.
std::shared_ptr<const SurfaceMesh> sample_mesh(const std::string& name);

}  // namespace wobble::bench
