// A scene written in a test, and a way to step it.
#pragma once

#include <fmt/format.h>

#include "scene/scene.h"
#include "sim/diagnostics/measures.h"
#include "sim/simulator.h"

namespace wobble::test {

inline constexpr double g = 9.81;
using Assignments = std::vector<std::string>;

// `source` is TOML, or a built-in scene's name.
Scene scene_from(const std::string& source, const Assignments& assignments = {});

// While one lives, scene_from() empties the [solver] table, so that a check can be repeated as a user would run it.
class DefaultSolver {
 public:
  DefaultSolver() { active = true; }
  ~DefaultSolver() { active = false; }
  DefaultSolver(const DefaultSolver&) = delete;
  DefaultSolver& operator=(const DefaultSolver&) = delete;

  static inline thread_local bool active = false;
};

// While one lives, scene_from() asks for the GPU.
class OnGpu {
 public:
  OnGpu() {
    active = true;
    frames = 0;
  }
  ~OnGpu() { active = false; }
  OnGpu(const OnGpu&) = delete;
  OnGpu& operator=(const OnGpu&) = delete;

  static inline thread_local bool active = false;
  static inline thread_local int frames = 0;  // In which it did take part.
};

// The assignment that picks an integrator.
std::string under(std::string_view integrator);

std::vector<std::string_view> all_integrators();
// Those that approach the true motion as the step shrinks.
std::vector<std::string_view> physical_integrators();

class Simulation {
 public:
  explicit Simulation(const std::string& source, const Assignments& assignments = {}, int threads = 1);

  // Throws if it diverges.
  Simulation& step(int frames = 1);
  bool survives(int frames);

  std::size_t count() const { return state.particles.count; }
  glm::dvec3 x(std::size_t particle) const { return xyz(state.particles.position[particle]); }
  glm::dvec3 v(std::size_t particle) const { return xyz(state.particles.velocity[particle]); }
  glm::dvec3 last() const { return x(count() - 1); }
  glm::dvec3 centre(std::size_t body = 0) const;
  double fastest() const { return find_fastest(state.particles).speed; }
  Interval extent(int axis) const;
  // Those of a model's own mesh, as it is drawn.
  std::vector<glm::vec3> shown_points(std::size_t body = 0) const;
  Measures measures() const { return measure(model, state); }

  Model model;
  State state;
  FrameReport report;
  Simulator simulator;
};

// The largest distance between a particle in one and the same in the other.
double distance_apart(const Simulation& a, const Simulation& b);

// A 1 kg mass, weightless, on a spring of rest length 1 m along x.
std::string oscillator(double stiffness, double offset, double damping = 0, double speed = 0);

// A level sheet named "a", 1 m square and of 0.2 kg, with a corner at the origin.
std::string sheet(int side, const std::string& model = "springs");

// An empty value removes it.
void set_environment(const char* name, const std::string& value);

// Removed again when it goes out of scope.
class ScratchFolder {
 public:
  // The usual name is in no one code page, so that each test of a file is one of such names too.
  explicit ScratchFolder(std::string_view ending = ".é布");
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string operator/(std::string_view name) const { return (path_ / name).generic_string(); }
  // Returns the file's path.
  std::string write(std::string_view name, std::string_view bytes) const;
  std::string read(std::string_view name) const;
  std::vector<std::string> names() const;

 private:
  std::filesystem::path path_;
};

}  // namespace wobble::test
