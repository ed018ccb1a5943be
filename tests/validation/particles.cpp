#include <cmath>

#include "validation/checks.h"

namespace wobble::test {
namespace {

constexpr const char* ball_on_floor = R"(
  solver.substeps = 20
  [[body]]
  name = "a"
  positions = [[0, 1.01, 0]]
  radius = 0.01
  [[collider]]
  name = "floor")";

double rebound_height(const std::string& integrator) {
  Simulation run(ball_on_floor, {integrator, "collider.floor.restitution=0.7"});
  double highest = 0;
  for (run.step(30); run.state.frame < 60;) highest = std::max(highest, run.step().x(0).y - 0.01);
  return highest;
}

Assignments on_slope(const std::string& integrator, double degrees, double friction) {
  const glm::dvec3 normal(std::sin(glm::radians(degrees)), std::cos(glm::radians(degrees)), 0);
  return {integrator, "collider.floor.normal=" + Value(normal).to_toml(),
          "body.a.positions=[" + Value(0.01 * normal).to_toml() + "]",
          fmt::format("collider.floor.friction={}", friction)};
}

double slide(const std::string& integrator, double degrees) {
  Simulation run(ball_on_floor, on_slope(integrator, degrees, 0.3));
  const glm::dvec3 start = run.x(0);
  return glm::distance(run.step(120).x(0), start);
}

double viscous_speed(const std::string& integrator) {
  Assignments assignments = on_slope(integrator, 30, 0);
  assignments.emplace_back("collider.floor.viscous_friction=1");
  return Simulation(ball_on_floor, assignments).step(90).fastest();
}

double cloth_creep(const std::string& integrator, int frames) {
  const glm::dvec3 normal(std::sin(glm::radians(20.0)), std::cos(glm::radians(20.0)), 0);
  Simulation run(sheet(8) + "[[collider]]\nfriction = 0.5\nnormal = " + Value(normal).to_toml(),
                 {integrator, "solver.sleep=false", "body.a.origin=" + Value(0.005 * normal).to_toml(),
                  "body.a.u=" + Value(glm::dvec3(normal.y, -normal.x, 0)).to_toml()});
  const glm::dvec3 start = run.centre();
  return glm::distance(run.step(frames).centre(), start);
}

double correction_speed(const std::string& integrator) {
  Simulation run(R"(
    world.gravity = [0, 0, 0]
    [[body]]
    positions = [[0, 0, 0], [0.5, 0, 0]]
    velocities = [[2, 0, 0], [0, 0, 0]]
    masses = [1, 3]
    radii = [0.05, 0.15]
    self_collision = true
    restitution = 0.5)",
                 {integrator});
  run.step(30);
  return run.v(1).x - run.v(0).x;
}

template <class Quantity>
double shell_mean(const char* type, Quantity quantity) {
  const Simulation run(fmt::format("[[emitter]]\ntype = '{}'\nspeed = 1\nrate = 0\nburst = 20000", type));
  double sum = 0;
  for (std::size_t i = 0; i < run.count(); ++i) sum += quantity(run.v(i));
  return sum / static_cast<double>(run.count());
}

double tracer_radius(const char* integrator) {
  return glm::length(Simulation("solver.substeps = 1\n[[body]]\npositions = [[1, 0, 0]]\ntracer = "
                                "true\n[[force]]\ntype = 'flow'\nvelocity = ['-3*z', '0', '3*x']",
                                {under(integrator)})
                         .step(120)
                         .x(0));
}

void add_contact_checks(Checks& checks) {
  checks.push_back({"Rebound from 1 m at restitution 0.7, m (worst of all integrators)", 0.49, 0.005,
                    worst_of(all_integrators(), 0.49, rebound_height)});
  checks.push_back({"Slide in 2 s at 15° with friction 0.3, m (worst of all)", 0, 1e-5,
                    worst_of(all_integrators(), 0, [](const std::string& name) { return slide(name, 15); })});
  const double run_off = 2 * g * (std::sin(glm::radians(40.0)) - 0.3 * std::cos(glm::radians(40.0)));
  checks.push_back({"The same at 40°, m", run_off, 0.001 * run_off,
                    worst_of(all_integrators(), run_off, [](const std::string& name) { return slide(name, 40); })});
  const double creeping = std::tan(glm::radians(30.0));
  checks.push_back({"Steady speed down 30° with viscous friction 1, m/s (worst of all)", creeping, 0.01 * creeping,
                    worst_of(all_integrators(), creeping, viscous_speed)});
  checks.push_back({"Creep of cloth on 20° with friction 0.5 in 60 s, m (worst of all)", 0, 1e-5,
                    worst_of(all_integrators(), 0, [](const std::string& name) { return cloth_creep(name, 3600); }),
                    false});
  checks.push_back({"Parting speed of balls that meet at 2 m/s with restitution 0.5, m/s (worst of all)", 1, 1e-5,
                    worst_of(all_integrators(), 1, correction_speed)});
}

}  // namespace

void add_particle_checks(Checks& checks) {
  add_contact_checks(checks);
  checks.push_back({"Apex of a fountain at 8 m/s, m", 32 / g, 0.01,
                    [] { return Simulation("[[emitter]]\nspeed = 8").step(90).extent(1).high; }});
  // These two allow twice the standard error of their 20,000 samples.
  checks.push_back({"Share of an explosion's energy in one axis", 1.0 / 3, 0.004,
                    [] { return shell_mean("explosion", [](glm::dvec3 v) { return v.y * v.y; }); }});
  checks.push_back({"Mean rise of a hemisphere burst, in speeds", 0.5, 0.004,
                    [] { return shell_mean("hemisphere", [](glm::dvec3 v) { return v.y; }); }});
  checks.push_back({"Terminal speed under drag, m/s (worst of all integrators)", g / 4, 1e-4,
                    worst_of(all_integrators(), g / 4, [](const std::string& integrator) {
                      return Simulation("[[body]]\npositions = [[0, 0, 0]]\nmass = 0.5\n[[force]]\ncoefficient = 2",
                                        {integrator})
                          .step(180)
                          .fastest();
                    })});
  const double terminal = std::sqrt(2 * 0.2 * g / (1.2 * 1.2));
  checks.push_back({"Terminal speed of a flat sheet in air, m/s (worst of all)", terminal, 5e-4,
                    worst_of(all_integrators(), terminal, [](const std::string& integrator) {
                      return -Simulation(sheet(4, "triangles") + "[[force]]\ntype = 'wind'\nvelocity = [0, 0, 0]",
                                         {integrator})
                                  .step(50)
                                  .measures()
                                  .momentum.y /
                             0.2;
                    })});
  checks.push_back({"Radius of a tracer after 2 s in a circular flow, `explicit_euler`", std::pow(1 + 0.05 * 0.05, 60),
                    1e-5, [] { return tracer_radius("explicit_euler"); }, true, true});
  checks.push_back({"The same, `rk4`", 1, 1e-5, [] { return tracer_radius("rk4"); }, true, true});
  checks.push_back(
      {"Radius of a circular orbit of an attractor after 10 s, `verlet`, m", 1, 1e-4, [] {
         return glm::length(
             Simulation("world.gravity = [0, 0, 0]\n[[body]]\npositions = [[1, 0, 0]]\nvelocity = [0, 0, "
                        "2]\n[[force]]\ntype = 'attractor'\ncenter = [0, 0, 0]\nstrength = 4\nradius = 1e-4",
                        {under("verlet")})
                 .step(600)
                 .x(0));
       }});
}

}  // namespace wobble::test
