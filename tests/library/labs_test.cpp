// Each lab is measured as its steps say, and must accept what its own run shows.
#include <gtest/gtest.h>

#include <numbers>

#include "lab/curve_summary.h"
#include "lab/lesson.h"
#include "scene/build_model.h"
#include "scene/toml_reader.h"
#include "sim/statics/settle.h"
#include "support/probes.h"

namespace wobble::test {
namespace {

class Labs : public testing::Test {
 protected:
  // With the probes that the pupil would add.
  Simulation& open(const std::string& name, const std::string& probes = {}, const Assignments& changes = {}) {
    scene = scene_from(name, changes);
    check_lesson(scene);
    const Scene added = parse_scene(probes, "probes");
    for (const Table& table : added.all(Section::probe)) scene.add(table);
    const Start start = start_of(scene);
    run.model = start.model;
    run.state = start.state;
    return run;
  }

  CurveSummary range(std::string_view name, int frames) { return summary_of(record(run, name, frames)).value(); }

  void answer(std::size_t index, double number) const {
    const Table& step = scene.all(Section::step)[index];
    EXPECT_TRUE(StepWatch().offer(step, number)) << number << ": " << step.text("say");
    EXPECT_FALSE(StepWatch().offer(step, 1.2 * number));
  }

  Scene scene;
  Simulation run{"version = 1"};
};

TEST_F(Labs, Pendulum) {
  const double length =
      reading(open("lab_pendulum", probe("l", "distance", "pendulum", "particles = [1]\nfrom = [0, 1.2, 0]")), "l");
  const double period = range("angle", 540).period.value();
  answer(0, length);
  answer(1, period);
  answer(2, length * std::pow(2 * std::numbers::pi / period, 2));
}

TEST_F(Labs, Projectile) {
  open("lab_projectile");
  const double decay = range("velocity.x", 90).decay.value();
  answer(0, reading(run.step(60), "place.x"));
  answer(1, decay);
  answer(2, 0.1 * decay);
}

TEST_F(Labs, Atwood) {
  open("lab_atwood", probe("t", "force", "left hook"));
  const double acceleration = range("velocity.y", 60).slope;
  const double tension = range("t", 30).mean;
  answer(0, acceleration);
  answer(1, tension);
  answer(2, tension / (g - acceleration));
}

TEST_F(Labs, Resonance) {
  open("lab_resonance");
  const double frequency = 1 / range("place.y", 240).period.value();
  open("lab_resonance", "", {"force.drive.frequency=1.233"}).step(720);
  const double amplitude = range("place.y", 180).amplitude;
  answer(0, frequency);
  answer(2, amplitude);
  answer(3, 0.5 / (2 * std::numbers::pi * frequency * amplitude));
}

TEST_F(Labs, StandingWaves) {
  open("lab_waves", probe("t", "tension", "cord", "particles = [3, 4]")).step(60);
  settle(run.model, run.state, 1);
  const std::vector<NormalMode> modes = find_modes(run.model, run.state, 5);
  answer(0, modes.at(0).frequency);
  answer(1, modes.at(2).frequency);
  answer(2, 0.2 * std::pow(4 * modes[0].frequency, 2));
  answer(2, reading(run, "t"));
}

TEST_F(Labs, Beam) {
  open("lab_beam", probe("m", "torque", "bar"));
  settle(run.model, run.state, 1);
  answer(0, 1000 * reading(run, "drop"));
  answer(1, reading(run, "m"));
  answer(2, 0.54 / reading(run, "drop"));
}

TEST_F(Labs, Truss) {
  open("lab_truss", probe("slant", "tension", "crane", "particles = [7, 8]") +
                        probe("low", "tension", "crane", "particles = [0, 2]"))
      .step(60);
  answer(0, reading(run, "slant"));
  answer(1, -reading(run, "low"));
  answer(2, reading(run, "slant") / std::numbers::sqrt2);
}

TEST_F(Labs, Archimedes) {
  open("lab_archimedes", probe("dry", "tension", "dry string")).step(60);
  const double wet = range("in water", 60).mean;
  const double dry = reading(run, "dry");
  answer(0, dry);
  answer(1, wet);
  answer(2, 1000 * dry / (dry - wet));
}

}  // namespace
}  // namespace wobble::test
