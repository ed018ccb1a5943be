#include <cmath>
#include <numbers>

#include "validation/checks.h"

namespace wobble::test {
namespace {

constexpr const char* rope = R"(
  world.damping = 6
  [[body]]
  name = "a"
  type = "rope"
  from = [0, 0, 0]
  to = [0, -1, 0]
  segments = 10
  mass = 0.11
  pins = ["start"]
  stretch.stiffness = 60
  bend.stiffness = 0)";

double catenary_sag(double length) {
  double low = 0.05;
  double high = 50;
  for (int halving = 0; halving < 60; ++halving) {
    const double a = (low + high) / 2;
    (2 * a * std::sinh(0.5 / a) > length ? low : high) = a;
  }
  return low * (std::cosh(0.5 / low) - 1);
}

// 1 m stands out of the clamp, which holds the first segment.
double rod_drop(double load, const std::string& integrator, double damping_time = 0) {
  constexpr int segments = 24;
  const double mass = 0.1 * (1 + 1.0 / segments);
  const std::string scene =
      fmt::format(R"(
    world.damping = 8
    [[body]]
    type = "rope"
    model = "rod"
    from = [{}, 0, 0]
    to = [1, 0, 0]
    segments = {}
    mass = {}
    pins = ["root"]
    stretch = {{ stiffness = 20000, damping = 1 }}
    bend = {{ stiffness = {}, damping = {} }})",
                  -1.0 / segments, segments + 1, mass, 0.1 * g / load, damping_time * 0.1 * g / load);
  return -Simulation(scene, {integrator}).step(240).last().y;
}

double strip_drop(double load, int cells) {
  const double cell = 1.0 / cells;
  const std::string scene =
      fmt::format(R"(
    world.damping = 8
    solver.integrator = "symplectic_euler"
    [[body]]
    type = "cloth"
    model = "triangles"
    origin = [{}, 0, 0]
    u = [{}, 0, 0]
    v = [0, 0, 0.25]
    resolution = [{}, {}]
    mass = {}
    pins = [{{ min = [-1, -1, -1], max = [0, 1, 1] }}]
    stretch = {{ stiffness = 500, damping = 0.01 }}
    shear.stiffness = 250
    bend.stiffness = {})",
                  -cell, 1 + cell, cells + 2, cells / 4 + 1, 0.2 * 0.25 * (1 + cell), 0.2 * g / load);
  return -Simulation(scene).step(180).last().y;
}

double membrane_extension(int side) {
  Simulation run(sheet(side, "triangles"),
                 {"body.a.v=[0,-1,0]", "body.a.pins=['v0']", "world.damping=10", "solver.substeps=60"});
  return -run.step(150).x(run.count() - side / 2).y - 1;
}

double worst_strain(const std::string& scene, int frames) {
  Simulation run(scene);
  double worst = 0;
  for (int frame = 0; frame < frames; ++frame) worst = std::max(worst, run.step().measures().max_strain);
  return worst;
}

// A strip of a named fabric at w L³ / D = 8, with the dampers that the material brings.
double fabric_drop(const char* material, double weight, double bending, const std::string& integrator) {
  const double length = std::cbrt(8 * bending / (weight * g));
  const double cell = length / 16;
  const std::string scene = fmt::format(R"(
    world.damping = 14
    [[body]]
    type = "cloth"
    material = "{}"
    radius = 1e-4
    origin = [{}, 0, 0]
    u = [{}, 0, 0]
    v = [0, 0, {}]
    resolution = [18, 4]
    pins = [{{ min = [-1, -1, -1], max = [{}, 1, 1] }}])",
                                        material, -cell, length + cell, 3 * cell, cell / 100);
  return -Simulation(scene, {integrator}).step(120).last().y / length;
}

// mm
double beam_drop(double poisson_ratio) {
  Simulation run(fmt::format(R"(
    world = {{ gravity = [0, -0.8, 0], damping = 14 }}
    [[body]]
    type = "jelly"
    model = "neo_hookean"
    center = [0.3, 0, 0]
    size = [0.6, 0.08, 0.08]
    resolution = [16, 3, 3]
    density = 1000
    youngs_modulus = 2e6
    poisson_ratio = {}
    pins = [{{ min = [-1, -1, -1], max = [0.001, 1, 1] }}])",
                             poisson_ratio));
  return -1e3 * run.step(120).x(4 * 16 + 15).y;
}

double spin_kept() {
  Simulation run(sheet(12), {under("xpbd_bdf2"), "world.gravity=[0,0,0]", "body.a.spin=[0,360,0]"});
  const auto spin = [&] {
    double sum = 0;
    for (std::size_t i = 0; i < run.count(); ++i) sum += glm::cross(run.x(i) - run.centre(), run.v(i)).y;
    return sum;
  };
  const double start = spin();
  run.step(300);
  return spin() / start;
}

void add_material_checks(Checks& checks) {
  const std::vector<std::string_view> implicit{"xpbd", "xpbd_bdf2", "vbd"};
  checks.push_back(
      {"Tip drop of a rod at 1 with dampers of 0.01 s (worst of `xpbd`, `xpbd_bdf2` and `vbd`)", 0.1235, 0.004,
       worst_of(implicit, 0.1235, [](const std::string& integrator) { return rod_drop(1, integrator, 0.01); }), false});
  checks.push_back(
      {"Tip drop of a cotton strip at 8 (worst of the same)", 0.6406, 0.01,
       worst_of(implicit, 0.6406,
                [](const std::string& integrator) { return fabric_drop("cotton", 0.15, 2e-5, integrator); }),
       false});
  checks.push_back(
      {"The same for denim", 0.6406, 0.01,
       worst_of(implicit, 0.6406,
                [](const std::string& integrator) { return fabric_drop("denim", 0.45, 4e-4, integrator); }),
       false});
  // From CalculiX 2.20, with 60 by 6 by 6 cells of type C3D20R. Half as many each way change that by 0.4%.
  for (const auto& [ratio, drop, share] : {std::tuple(0.3, 12.22, 0.02), std::tuple(0.48, 11.96, 0.04)}) {
    checks.push_back({fmt::format("Drop of a beam two cells thick at ν = {}, mm: a fine mesh in CalculiX", ratio), drop,
                      share * drop, [ratio = ratio] { return beam_drop(ratio); }, false});
  }
  const double section = std::numbers::pi * 0.004 * 0.004;
  const double stretch = (2 + 900 * section / 2) * g / (2e6 * section);
  for (const int segments : {5, 40}) {
    checks.push_back(
        {fmt::format("Extension of 1 m of bungee under 2 kg, in {} segments, m", segments), stretch, 5e-5, [=] {
           const std::string scene = fmt::format(
               "world.damping = 12\n[[body]]\ntype = 'rope'\nmaterial = 'bungee'\nradius = 0.004\nfrom = "
               "[0, 0, 0]\nto = [0, -1, 0]\nsegments = {}\nend_mass = 2\npins = ['start']",
               segments);
           return -Simulation(scene).step(180).last().y - 1;
         }});
  }
  checks.push_back({"Spin that a cloth keeps after five turns in 5 s, `xpbd_bdf2`", 1, 5e-4, spin_kept, true, true});
}

}  // namespace

void add_body_checks(Checks& checks) {
  const double hooke = 55 * 0.01 * g / 60;
  for (const int substeps : {20, 400}) {
    checks.push_back({fmt::format("Extension of a hanging rope at {} substeps, m", substeps), hooke, 2e-5, [=] {
                        return -Simulation(rope, {fmt::format("solver.substeps={}", substeps)}).step(180).last().y - 1;
                      }});
  }
  checks.push_back({"Sag of a 1.2 m rope over 1 m (catenary), m", catenary_sag(1.2), 0.001, [] {
                      return -Simulation(rope, {"body.a.to=[1,0,0]", "body.a.length=1.2", "body.a.segments=40",
                                                "body.a.pins=['start','end']", "body.a.stretch.stiffness=5e4",
                                                "solver.substeps=200"})
                                  .step(180)
                                  .x(20)
                                  .y;
                    }});
  for (const auto& [load, drop] : {std::pair{1.0, 0.1235}, {8.0, 0.6406}, {100.0, 0.9375}}) {
    checks.push_back({fmt::format("Tip drop of a clamped rod at wL³/EI = {} (heavy elastica), in lengths", load), drop,
                      std::min(0.03 * drop, 0.015), [load = load] { return rod_drop(load, under("xpbd")); }, false});
    for (const int cells : {16, 32}) {
      checks.push_back({fmt::format("The same for a cloth strip at {}, {} cells long", load, cells), drop, 0.02 * drop,
                        [load = load, cells] { return strip_drop(load, cells); }, false});
    }
  }
  checks.push_back({"The rod at 8 (worst of `verlet`, `rk4` and `implicit_euler`)", 0.6406, 0.005,
                    worst_of({"verlet", "rk4", "implicit_euler"}, 0.6406,
                             [](const std::string& integrator) { return rod_drop(8, integrator); }),
                    false});
  for (const int side : {6, 16}) {
    checks.push_back({fmt::format("Extension of hanging triangle cloth, {0} by {0}, m", side), 0.1 * g / 40,
                      0.015 * 0.1 * g / 40, [=] { return membrane_extension(side); }, side < 10});
  }
  checks.push_back(
      {"Strain of a soft rope limited to 0.1 (worst of all integrators)", 0.1, 0.002,
       worst_of(all_integrators(), 0.1, [](const std::string& integrator) {
         return Simulation(rope, {integrator, "body.a.stretch={stiffness=2,damping=0.01}", "body.a.max_stretch=0.1"})
             .step(90)
             .measures()
             .max_strain;
       })});
  checks.push_back(
      {"Length of a soft 1 m rope with tethers, m (worst of all)", 1, 1e-5,
       worst_of(all_integrators(), 1, [](const std::string& integrator) {
         return -Simulation(rope, {integrator, "body.a.stretch={stiffness=2,damping=0.01}", "body.a.tethers=true"})
                     .step(30)
                     .last()
                     .y;
       })});
  const double sag = 1000 * g / (2 * 5e5);
  checks.push_back(
      {"Extension of a hanging neo-Hookean bar, m (worst of the ten)", sag, 0.01 * sag,
       worst_of(physical_integrators(), sag,
                [](const std::string& integrator) {
                  return -1 -
                         Simulation(
                             "world.damping = 40\nsolver.substeps = 200\n[[body]]\ntype = 'jelly'\nmodel = "
                             "'neo_hookean'\ncenter = [0, -0.5, 0]\nsize = [0.1, 1, 0.1]\nresolution = [2, 11, 2]\n"
                             "density = 1000\nyoungs_modulus = 5e5\npoisson_ratio = 0.3\ndamping = 1e-4\npins = [{ min "
                             "= [-1, 0, -1], max = [1, 1, 1] }]",
                             {integrator})
                             .step(30)
                             .x(0)
                             .y;
                }),
       false});
  checks.push_back({"Largest strain of a swinging rope whose end weighs 1,000 particles", 0, 0.008,
                    [] { return worst_strain("heavy_rope", 300); }});
  add_material_checks(checks);
}

}  // namespace wobble::test
