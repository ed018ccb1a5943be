// What the probes read, against closed forms and balances of momentum.
#include <gtest/gtest.h>

#include <numbers>

#include "lab/curve_summary.h"
#include "lab/laboratory.h"
#include "lab/probe_curves.h"
#include "lab/spectrum.h"
#include "scene/edits.h"
#include "sim/probes/stress.h"
#include "support/liquid_scenes.h"
#include "support/probes.h"
#include "support/rigid_scenes.h"

namespace wobble::test {
namespace {

const std::string probed_floor = "[[collider]]\nname = 'floor'\n";

double impulse_of(Simulation& run, std::string_view name, int frames) {
  double sum = 0;
  for (const glm::dvec2& point : record(run, name, frames)) sum += point.y / run.model.solver.frame_rate;
  return sum;
}

TEST(Probes, AHangingWeightIsReadUnderEveryIntegrator) {
  const std::string scene = R"(world.damping = 8
[[body]]
name = 'a'
type = 'rope'
from = [0, 1, 0]
to = [0, 0, 0]
segments = 4
mass = 0.5
end_mass = 2
pins = ['start']
stretch = { stiffness = 4000, damping = 2 }
bend.stiffness = 0)" + probe("all", "force", "a") +
                            probe("pin", "force", "a", "particles = [0]") +
                            probe("link", "tension", "a", "particles = [4, 3]");
  for (const std::string_view name : all_integrators()) {
    Simulation run(scene, {under(name)});
    run.step(240);
    EXPECT_NEAR(reading(run, "all.y"), -2.5 * g, 0.02) << name;
    EXPECT_NEAR(reading(run, "pin.y"), -2.5 * g, 0.1) << name;
    EXPECT_NEAR(reading(run, "link"), 2.1 * g, 0.1) << name;
  }
}

TEST(Probes, ASwingingSpringsTensionAddsUpToTheMomentum) {
  for (const std::string_view name : physical_integrators()) {
    Simulation run(spring_mass(50, 0.2, 0.5) + probe("t", "tension", "a", "particles = [0, 1]"), {under(name)});
    const double impulse = impulse_of(run, "t", 13);
    // A method of several stages is read at the start of each substep, which is that much late.
    EXPECT_NEAR(impulse, -run.v(1).x, 10 * run.report.plan.step + 0.005) << name;
    EXPECT_GT(impulse, 1);
  }
}

TEST(Probes, ImpactsDeliverTheirWholeImpulse) {
  const std::array bodies{
      rigid("a", "sphere", {0, 0.6, 0}), rigid("a", "box", {0, 0.6, 0}, "rotation = [10, 0, 25]"),
      std::string("[[body]]\nname = 'a'\ncenter = [0, 0.6, 0]\nresolution = [2, 2, 2]\nsize = [0.2, 0.2, 0.2]\n"),
      std::string("[[body]]\nname = 'a'\ntype = 'jelly'\nresolution = [3, 3, 3]\ncenter = [0, 0.6, 0]\n")};
  for (const std::string& body : bodies) {
    for (const std::string_view name : {"auto", "symplectic_euler", "rk4", "implicit_euler", "xpbd", "vbd", "newton"}) {
      Simulation run(
          body + probed_floor + "restitution = 0.6" + probe("f", "force", "floor") + probe("v", "velocity", "a"),
          {under(name)});
      const double impulse = -impulse_of(run, "f.y", 45);
      EXPECT_NEAR(impulse, g * 0.75 + reading(run, "v.y"), 0.1) << name << body;
    }
  }
}

TEST(Probes, AFreeBodysForcesAddUpToMassTimesAcceleration) {
  const std::string scene = rigid("a", "box", {0, 0.15, 0}, "velocity = [3, 0, 0]") +
                            rigid("b", "box", {0, 0.35, 0}, "size = [0.1, 0.1, 0.1]\nvelocity = [3, 0, 0]") +
                            probed_floor +
                            "friction = 0.2\n[[force]]\ntype = 'load'\nforce = [2, 0, 0]\nacts_on = ['a']" +
                            probe("sum", "free_body", "a") + probe("acc", "acceleration", "a");
  for (const std::string_view name : {"auto", "verlet", "xpbd", "newton"}) {
    Simulation run(scene, {under(name)});
    run.step(30);
    EXPECT_NEAR(reading(run, "acc.x"), (2 - 0.2 * 2 * g) / 2, 0.03) << name;
    EXPECT_NEAR(reading(run, "sum.x"), reading(run, "acc.x"), 0.03) << name;
    EXPECT_NEAR(reading(run, "sum.y"), 0, 0.1) << name;
    const std::vector<Load> loads = free_body_of(run.model, run.state, 0);
    ASSERT_EQ(loads.size(), 4) << name;
    const Load& floor = *std::ranges::find(loads, Agent{Agent::Kind::collider, 0}, &Load::by);
    EXPECT_NEAR(floor.force.y, 2 * g, 0.1) << name;
    EXPECT_NEAR(floor.force.x, -0.4 * g, 0.05) << name;
  }
}

TEST(Probes, JointsAndTiesReadWhatTheyHold) {
  const std::string scene =
      "world.damping = 10\n" + rigid("arm", "box", {0.5, 1, 0}, "size = [1, 0.05, 0.05]") +
      joint("fixed", "'arm'", "name = 'wall'\nanchor = [0, 1, 0]") + rigid("bob", "sphere", {3, 0, 0}) +
      joint("distance", "'bob'", "name = 'cord'\nanchors = [[3, 0, 0], [3, 1, 0]]") +
      rigid("low", "sphere", {3, -1, 0}) + "[[tie]]\nname = 'spring'\nbodies = ['low', 'bob']\nstiffness = 400" +
      probe("f", "force", "wall") + probe("m", "torque", "wall") + probe("t", "tension", "cord") +
      probe("s", "tension", "spring") + probe("u", "force", "spring");
  for (const std::string_view name : {"auto", "symplectic_euler", "xpbd", "newton"}) {
    Simulation run(scene, {under(name)});
    run.step(150);
    EXPECT_NEAR(reading(run, "f.y"), g, 0.05) << name;
    EXPECT_NEAR(reading(run, "m.z"), g / 2, 0.05) << name;
    EXPECT_NEAR(reading(run, "t"), 2 * g, 0.1) << name;
    EXPECT_NEAR(reading(run, "s"), g, 0.05) << name;
    EXPECT_NEAR(reading(run, "u.y"), g, 0.05) << name;
  }
}

TEST(Probes, AWheelsAngleGoesOnPastAWholeTurn) {
  Simulation run("world.gravity = [0, 0, 0]\n" + rigid("a", "sphere", {1, 0, 0}, "spin = [0, 0, 500]\nradius = 0.5") +
                 probe("turn", "angle", "a") + probe("w", "spin", "a") +
                 probe("rim", "velocity", "a", "offset = [0.5, 0, 0]") +
                 probe("arm", "angle", "a", "offset = [0.5, 0, 0]\nfrom = [1, 0, 0]") +
                 probe("far", "distance", "a", "offset = [0.5, 0, 0]") + probe("e", "energy"));
  run.step(108);
  EXPECT_NEAR(reading(run, "turn"), 900, 0.5);
  EXPECT_NEAR(reading(run, "arm"), 990, 0.5);
  EXPECT_NEAR(reading(run, "w.z"), 500, 0.01);
  EXPECT_NEAR(reading(run, "rim.y"), -0.5 * glm::radians(500.0), 0.001);
  EXPECT_NEAR(reading(run, "far"), 0.5, 0.001);
  EXPECT_NEAR(reading(run, "e"), 0.05 * std::pow(glm::radians(500.0), 2), 0.001);
}

TEST(Probes, AGateTimesAPassWithinTheFrame) {
  Simulation fall(rigid("a", "sphere", {0, 2, 0}) +
                      probe("g", "gate", "a", "position = [0, 0.5, 0]\nnormal = [0, 1, 0]") +
                      probe("aside", "gate", "a", "position = [1, 0.5, 0]\nnormal = [0, 1, 0]\nradius = 0.5"),
                  {under("verlet")});
  EXPECT_TRUE(std::isnan(reading(fall, "g")));
  fall.step(60);
  EXPECT_NEAR(reading(fall, "g"), std::sqrt(3 / g), 1e-4);
  EXPECT_NEAR(reading(fall, "g.speed"), std::sqrt(3 * g), 1e-3);
  EXPECT_EQ(reading(fall, "aside.count"), 0);
  Simulation swing(spring_mass(40, 0.2) + probe("g", "gate", "a", "particles = [1]\nposition = [1, 0, 0]"));
  EXPECT_NEAR(reading(swing.step(120), "g.period"), 2 * std::numbers::pi / std::sqrt(40), 1e-3);
}

TEST(Probes, ATankReadsItsLevelAndBearsItsWater) {
  Simulation run(liquid({0.2, 0.2, 0.2}, 0.02) + tank(0.2, 0.2) + probe("h", "level", "", "position = [0.1, 0, 0.1]") +
                 probe("p", "pressure", "", "position = [0.1, 0.05, 0.1]") + probe("f", "force", "plane") +
                 probe("dry", "level", "", "position = [3, 0, 0]"));
  run.step(60);
  EXPECT_NEAR(reading(run, "h"), 0.2, 0.01);  // Half of a spacing.
  EXPECT_NEAR(reading(run, "h"), 2 * liquid_centre(run).y, 0.004);
  EXPECT_NEAR(2 * impulse_of(run, "p", 30), 1000 * g * 0.15, 0.05 * 1000 * g * 0.15);
  EXPECT_NEAR(2 * impulse_of(run, "f.y", 30), -8 * g, 0.8);
  EXPECT_EQ(read_probe(run.model, run.state, 3).note, "there is no liquid there");
}

TEST(Probes, ChangeNoBitOfAnyMotion) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const std::string text = seed % 2 == 0 ? contact_scene(seed).text : rigid_scene(seed).text;
    const Scene scene = scene_from(text);
    std::string probes;
    for (const Section section : {Section::body, Section::collider, Section::joint}) {
      for (const Table& table : scene.all(section).first(std::min<std::size_t>(scene.all(section).size(), 5)))
        probes += probe("of " + table.name(), section == Section::body ? "free_body" : "force", table.name());
    }
    Simulation plain(text);
    Simulation probed(text + probes);
    EXPECT_TRUE(plain.step(15).state.particles == probed.step(15).state.particles) << seed;
  }
}

TEST(Probes, OneThatIsAddedReadsASleeperAndLeavesItAsleep) {
  Laboratory lab(start_of(scene_from(rigid("a", "box", {0, 0.15, 0}) + probed_floor)), 1);
  while (!lab.at_rest()) lab.advance();
  const SharedFrame before = lab.runs().panes[0];
  lab.apply(command::Edit{
      [](Scene& scene, const Frame&) { scene.add(scene_from(probe("f", "force", "floor"))[Section::probe]); }});
  lab.advance();
  const Frame& after = *lab.runs().panes[0];
  EXPECT_TRUE(after.report.at_rest && after.state.particles == before->state.particles);
  EXPECT_NEAR(reading(after.model(), after.state, "f.y"), -g, 0.02);
}

TEST(Probes, RewindAndAreSavedWithTheRun) {
  Laboratory lab(
      start_of(scene_from(spring_mass(40, 0.2) + probe("g", "gate", "a", "particles = [1]\nposition = [1, 0, 0]") +
                          probe("t", "force", "a"))),
      1);
  for (int frame = 0; frame < 120; ++frame) lab.advance();
  lab.apply(command::Seek{30});
  const Frame& past = *lab.runs().panes[0];
  const Start saved = decode_snapshot(encode_snapshot(past.scene(), past.state), "saved");
  EXPECT_TRUE(saved.state == past.state);
  EXPECT_EQ(reading(saved.model, saved.state, "g.count"), 1);
  EXPECT_NEAR(reading(saved.model, saved.state, "t.x"), 8 * std::cos(std::sqrt(40) * 29.5 / 60), 0.05);
  EXPECT_EQ(probe_curve(lab.view_state().series, 0, "g.count", "").back().y, 4);
  EXPECT_NE(series_as_csv(lab.view_state().series).find(",t.x (N),"), std::string::npos);
}

TEST(Probes, FollowTheirTargetThroughEditsAndSayWhenItIsGone) {
  Laboratory lab(start_of(scene_from(sheet(5) + probe("p", "position", "a", "particles = [24]"))), 1);
  const auto now = [&] { return read_probe(lab.runs().panes[0]->model(), lab.runs().panes[0]->state, 0); };
  lab.apply(command::SetValue{{{Section::body, 0}, "name"}, "flag"});
  lab.apply(command::SetValue{{{Section::body, 0}, "resolution"}, Value::list({3, 3})});
  EXPECT_NEAR(now().values[0], std::numbers::sqrt2, 1e-6);
  lab.apply(command::Cut{{{0.3F, 3, 0.5F}, {0, -1, -1}, {0, -1, 1}}});
  EXPECT_EQ(now().note, "its body has been torn or cut");
  lab.apply(command::Edit{[](Scene& scene, const Frame&) { remove_table(scene, {Section::body, 0}); }});
  EXPECT_EQ(lab.view_state().refusal, "");
  EXPECT_EQ(now().note, "its target has been deleted");
  EXPECT_TRUE(std::isnan(now().values[0]));
}

TEST(Probes, AMistakeIsNamed) {
  const std::array<std::array<std::string, 2>, 6> cases{
      {{probe("p", "position", "b"), "no body or emitter is named"},
       {probe("p", "force"), "name what it measures"},
       {probe("p", "tension", "a", "particles = [0, 24]"), "no spring or segment joins 0 and 24"},
       {probe("p", "position", "a", "particles = [25]"), "there is no particle 25"},
       {probe("p", "position", "a", "offset = [1, 0, 0]"), "is not rigid"},
       {probe("time", "energy"), "a column of that name"}}};
  for (const auto& [keys, words] : cases)
    EXPECT_NE(refusal_of(sheet(5) + keys).find(words), std::string::npos) << words;
}

TEST(Stress, IsTheLoadOverTheSection) {
  Simulation bar(R"(world.damping = 20
[[body]]
type = 'jelly'
model = 'neo_hookean'
center = [0, -0.5, 0]
size = [0.1, 1, 0.1]
resolution = [3, 11, 3]
density = 1000
youngs_modulus = 1e6
pins = [{ min = [-1, -0.01, -1], max = [1, 1, 1] }]
[[body]]
type = 'rope'
from = [1, 0, 0]
to = [1, -1, 0]
segments = 4
mass = 0.5
end_mass = 2
pins = ['start']
stretch.stiffness = 4000
bend.stiffness = 0)");
  const Stresses stresses = stresses_of(bar.step(120).model, bar.state);
  EXPECT_NEAR(stresses.particles[49], 1000 * g * 0.5, 250);  // In the middle.
  EXPECT_NEAR(stresses.largest[0], 2.4 * g, 0.2);
}

TEST(Curves, ADampedSwingGivesItsPeriodDecayAndSpectrum) {
  Random random(1, 0, 0);
  for (int trial = 0; trial < 40; ++trial) {
    const double period = 0.3 + 2 * random.unit();
    const double decay = 0.3 * random.unit() / period;
    const double phase = 7 * random.unit();
    std::vector<glm::dvec2> points;
    for (int frame = 0, frames = static_cast<int>(60 * period * (3 + 4 * random.unit())); frame < frames; ++frame)
      points.emplace_back(frame / 60.0, 5 + std::exp(-decay * frame / 60) *
                                                std::sin(2 * std::numbers::pi * frame / (60 * period) + phase));
    const CurveSummary summary = summary_of(points).value();
    EXPECT_NEAR(summary.period.value(), period, 0.005 * period);
    EXPECT_NEAR(summary.decay.value(), decay, 0.005 / period);
    EXPECT_NEAR(std::ranges::max(spectrum_of(points), {}, [](const glm::dvec2& point) { return point.y; }).x * period,
                1, 0.025);
  }
}

TEST(Curves, ALineHasASlopeAndAnApproachARate) {
  std::vector<glm::dvec2> line;
  std::vector<glm::dvec2> approach;
  std::vector<glm::dvec2> wave;
  for (int k = 0; k <= 100; ++k) {
    line.emplace_back(k / 50.0, 1 + 3 * k / 50.0);
    approach.emplace_back(k / 50.0, 4 - std::exp(-1.5 * k / 50));
    wave.emplace_back(k / 50.0, 0.3 * std::sin(k));
  }
  const CurveSummary summary = summary_of(line).value();
  EXPECT_NEAR(summary.slope, 3, 1e-12);
  EXPECT_NEAR(summary.mean, 4, 1e-12);
  EXPECT_FALSE(summary.period || summary.decay);
  EXPECT_NEAR(summary_of(approach).value().decay.value(), 1.5, 0.001);
  EXPECT_NEAR(std::ranges::max(spectrum_of(wave), {}, [](const glm::dvec2& point) { return point.y; }).y, 0.3, 0.003);
}

TEST(LabForces, ADrivenMassHasTheAmplitudeOfTheFormula) {
  for (const std::string_view drive : {"frequency = 1.5", "factor = 'sin(3*pi*t)'"}) {
    Simulation run(spring_mass(50, 0, 2) + fmt::format("\n[[force]]\ntype = 'load'\nforce = [3, 0, 0]\n{}", drive) +
                   probe("p", "position", "a", "particles = [1]"));
    const double rate = 3 * std::numbers::pi;
    EXPECT_NEAR(summary_of(record(run.step(400), "p.x", 200)).value().amplitude,
                3 / std::hypot(50 - rate * rate, 2 * rate), 5e-4);
  }
}

TEST(LabForces, ATorqueGivesItsAngularMomentum) {
  for (const std::string& body : {rigid("a", "box", {0, 0, 0}, "size = [1, 0.5, 0.3]\nrotation = [20, 30, 0]"),
                                  std::string("[[body]]\nname = 'a'\ntype = 'jelly'\nresolution = [3, 3, 3]\n")}) {
    for (const std::string_view name : {"auto", "rk4", "newton"}) {
      Simulation run("world.gravity = [0, 0, 0]\n" + body + "[[force]]\ntype = 'load'\ntorque = [0, 0, 0.1]" +
                         probe("v", "velocity", "a"),
                     {under(name)});
      EXPECT_LT(glm::distance(angular_momentum(run.step(60)), {0, 0, 0.1}), 0.003) << name << body;
      EXPECT_LT(reading(run, "v"), 1e-4);
    }
  }
}

TEST(LabForces, TwoBodiesOrbitInKeplersPeriod) {
  Simulation run(R"(world.gravity = [0, 0, 0]
[[body]]
name = 'a'
positions = [[-0.25, 0, 0]]
velocity = [0, -0.5, 0]
mass = 3
[[body]]
name = 'b'
positions = [[0.75, 0, 0]]
velocity = [0, 1.5, 0]
[[force]]
type = 'gravitation'
constant = 1)" + probe("p", "position", "b") +
                 probe("e", "energy"));
  EXPECT_NEAR(summary_of(record(run, "p.y", 600)).value().period.value(), std::numbers::pi, 0.005);
  EXPECT_NEAR(reading(run, "e"), -1.5, 0.005);
}

TEST(LabForces, AMovingAttractorCarriesItsOrbit) {
  Simulation run(
      "world.gravity = [0, 0, 0]\n[[body]]\npositions = [[1, 0, 0]]\nvelocity = [0, 2, 3]\n[[force]]\ntype = "
      "'attractor'\ncenter = [0, 0, 0]\nstrength = 4\npath = ['0', '0', '3*t']");
  EXPECT_LT(glm::distance(run.step(120).last(), {std::cos(4), std::sin(4), 6}), 0.02);
}

TEST(LabForces, APlanarJointLeavesOnlyMotionInItsPlane) {
  for (const std::string& body : {rigid("a", "box", {0, 0, 0}, "spin = [200, 100, 90]"),
                                  std::string("[[body]]\nname = 'a'\ntype = 'rope'\nsegments = 5\n")}) {
    for (const std::string_view name : {"auto", "symplectic_euler", "xpbd", "newton"}) {
      Simulation run("world.gravity = [0, -2, 5]\n" + body + joint("planar", "'a'") + probe("p", "position", "a") +
                         probe("v", "velocity", "a") + probe("w", "spin", "a"),
                     {under(name)});
      run.step(60);
      EXPECT_NEAR(reading(run, "p.z"), 0, 1e-3) << name;
      EXPECT_NEAR(reading(run, "v.y"), -2, 0.01) << name;
      EXPECT_NEAR(std::hypot(reading(run, "w.x"), reading(run, "w.y")), 0, 1) << name;
    }
  }
}

}  // namespace
}  // namespace wobble::test
