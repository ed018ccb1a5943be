// What a program may rely on. A later release must pass these as they stand.
#include <gtest/gtest.h>
#include <unistd.h>
#include <wobble/simulation.h>

#include <algorithm>
#include <locale>

namespace {

using wobble::SceneBuilder;
using wobble::Simulation;
using wobble::Vec3;

SceneBuilder falling_ball() {
  return SceneBuilder()
      .add("body", "particles", "ball")
      .set("body.ball.positions", "[[0, 10, 0]]")
      .set("body.ball.mass", 2);
}

void symplectic_euler(wobble::Step& step) {
  const auto a = step.accelerations();
  for (std::size_t i = 0; i < a.size(); ++i) {
    step.next_velocities()[i] = step.velocities()[i] + step.h() * a[i];
    step.displacements()[i] = step.h() * step.next_velocities()[i];
  }
}

TEST(Api, ABuiltSceneFallsAsTheClosedFormSays) {
  Simulation run(falling_ball().set("solver.integrator", "rk4"));
  run.step(60);
  EXPECT_EQ(run.frame(), 60);
  EXPECT_EQ(run.time(), 1);
  EXPECT_NEAR(run.positions().at(0).y, 10 - 9.81 / 2, 4e-5);
  EXPECT_NEAR(run.velocities().at(0).y, -9.81, 5e-5);
  EXPECT_EQ(run.masses(), std::vector<float>{2});
  EXPECT_NEAR(run.totals().kinetic, 9.81 * 9.81, 0.001);
  EXPECT_NEAR(run.totals().energy(), 2 * 9.81 * 10, 3e-4);
}

TEST(Api, ACopyIsPushedAndReadWithoutTouchingTheOriginal) {
  SceneBuilder scene;
  scene.add_table("body", "{ name = 'ball', positions = [[0, 0.1, 0]], radius = 0.1, mass = 2 }")
      .add("collider", "plane");
  Simulation run(scene);
  Simulation pushed = run.copy();
  pushed.apply_forces(std::array<std::size_t, 1>{0}, std::array{Vec3{0, -5, 0}});
  Simulation resumed = Simulation::from_bytes(pushed.to_bytes());
  run.step(3);
  resumed.step(3);
  EXPECT_NEAR(run.contacts().at(0).force.y, 2 * 9.81, 0.01);
  EXPECT_NEAR(resumed.contacts().at(0).force.y, 2 * 9.81 + 5, 0.01);
  EXPECT_THROW(run.set_positions({}), wobble::InputError);
}

TEST(Api, ARigidBodyIsOneParticleWithAMotion) {
  SceneBuilder scene;
  scene.add("body", "rigid", "box")
      .set("body.box.spin", "[0, 90, 0]")
      .add("body", "cloth")
      .set("body.cloth.resolution", "[2, 2]")
      .set("body.cloth.collides", "false");
  Simulation run(scene);
  run.use_integrator(symplectic_euler);
  run.step(60);
  EXPECT_EQ(run.positions().size(), 5);
  EXPECT_EQ(run.particles_of("cloth").front(), 1);
  EXPECT_EQ(std::ranges::min(run.triangles_of("cloth").front()), 1);
  const wobble::RigidMotion motion = run.motion_of("box");
  EXPECT_EQ(motion.center.y, run.positions()[0].y);
  EXPECT_NEAR(motion.orientation[2], 0.70711, 1e-4);
  EXPECT_NEAR(motion.spin.y, 1.5708, 1e-4);
  EXPECT_THROW(run.motion_of("cloth"), wobble::InputError);
  EXPECT_THROW(run.is_broken("none"), wobble::InputError);
}

TEST(Api, BodiesAndEmittersAreFoundByName) {
  SceneBuilder scene = falling_ball();
  scene.add("body", "cloth")
      .set("body.cloth.resolution", "[3, 2]")
      .add("Emitter", "explosion", "pop")
      .set("emitter.pop.burst", 4);
  const Simulation run(scene, 1);
  EXPECT_EQ(run.particles_of("cloth"), (std::vector<std::size_t>{1, 2, 3, 4, 5, 6}));
  EXPECT_EQ(run.particles_of("pop"), (std::vector<std::size_t>{7, 8, 9, 10}));
  ASSERT_EQ(run.triangles_of("cloth").size(), 4);
  EXPECT_EQ(run.triangles_of("cloth")[0][0], 1);
  EXPECT_TRUE(run.triangles_of("pop").empty());
  EXPECT_THROW(run.particles_of("flag"), wobble::InputError);
}

TEST(Api, AMistakeChangesNothing) {
  SceneBuilder scene = falling_ball();
  const std::string before = scene.to_toml();
  EXPECT_THROW(scene.set("body.ball.mass", -1), wobble::InputError);
  EXPECT_THROW(scene.add("body", "rope", "ball"), wobble::InputError);
  EXPECT_THROW(scene.add("world", "flat"), wobble::InputError);
  EXPECT_THROW(SceneBuilder::parse("[body]"), wobble::InputError);
  EXPECT_THROW(SceneBuilder::load("no such scene"), wobble::InputError);
  EXPECT_EQ(SceneBuilder::parse(scene.to_toml()).to_toml(), before);

  Simulation run(scene);
  EXPECT_THROW(run.change(scene.set("body.ball.pins", "[5]")), wobble::InputError);
  EXPECT_EQ(run.scene().to_toml(), before);
}

TEST(Api, TheProgramsLocaleChangesNoNumber) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale usual = std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
  SceneBuilder scene = falling_ball().set("body.ball.mass", 2.5).set("world.gravity", "[0, -1.5, 0]");
  Simulation run(scene.add("force", "field").set("force.field.acceleration", "['0.5', '0', '0']"));
  run.step(60);
  std::locale::global(usual);
  EXPECT_EQ(run.masses()[0], 2.5);
  EXPECT_NEAR(run.velocities()[0].x, 0.5, 3e-6);
  EXPECT_NEAR(run.velocities()[0].y, -1.5, 2e-5);
}

TEST(Api, AChangeKeepsTheMotion) {
  Simulation run(falling_ball());
  run.step(30);
  run.change(run.scene().set("world.gravity", "[0, 0, 0]"));
  run.step(30);
  EXPECT_NEAR(run.velocities()[0].y, -9.81 / 2, 2e-5);
}

TEST(Api, ScenesAndSnapshotsComeBackFromFiles) {
  const std::filesystem::path stem =
      std::filesystem::path(testing::TempDir()) / ("wobble-api-" + std::to_string(getpid()));
  const std::string scene_file = stem.string() + ".toml";
  const std::string snapshot = stem.string() + ".wobble";
  SceneBuilder::load("balloon").save(scene_file);
  Simulation run(SceneBuilder::load(scene_file));
  run.step(2);
  run.save_snapshot(snapshot);
  Simulation resumed = Simulation::resume(snapshot, 1);
  run.step();
  resumed.step();
  EXPECT_TRUE(resumed.positions() == run.positions());
  for (const std::string& file : {scene_file, snapshot}) std::filesystem::remove(file);
}

TEST(Api, AnIntegratorOfOnesOwnGetsPinsContactAndSafeSubsteps) {
  SceneBuilder scene = SceneBuilder::load("rope");
  scene.add("collider", "sphere", "stone");
  Simulation own(scene);
  own.use_integrator(symplectic_euler);
  Simulation built_in(scene.set("solver.integrator", "symplectic_euler"));
  own.step(10);
  built_in.step(10);
  for (std::size_t i = 0; i < own.positions().size(); ++i)
    EXPECT_NEAR(own.positions()[i].y, built_in.positions()[i].y, 4e-5);
}

TEST(Api, AnIntegratorSeesEveryParticleAndCanBeReplaced) {
  Simulation run(SceneBuilder::parse("solver.substeps = 4\n[[emitter]]\ntype = 'explosion'\nburst = 5000"));
  std::vector<double> times;
  run.use_integrator([&](wobble::Step& step) {
    EXPECT_EQ(step.positions().size(), 5000);
    times.push_back(step.time());
  });
  const std::vector<Vec3> start = run.positions();
  run.step();
  ASSERT_EQ(times.size(), 4);
  EXPECT_NEAR(times[3], 3.0 / 240, 1e-14);
  EXPECT_TRUE(run.positions() == start);
  for (const wobble::Integrate& next : {wobble::Integrate(symplectic_euler), wobble::Integrate()}) {
    const float speed = run.velocities()[0].y;
    run.use_integrator(next);
    run.step();
    EXPECT_NEAR(run.velocities()[0].y - speed, -9.81 / 60, 2e-6);
  }
}

TEST(Api, AFailedRunStaysFailed) {
  Simulation run(SceneBuilder::load("rope").set("solver.integrator", "rk4").set("solver.substeps", 1));
  EXPECT_THROW(run.step(100), wobble::Diverged);
  EXPECT_THROW(run.step(), wobble::Diverged);
  EXPECT_THROW(run.save_snapshot("never.wobble"), wobble::Diverged);

  Simulation careless(falling_ball());
  careless.use_integrator([](wobble::Step& step) { step.accelerations({}, {}, 0); });
  EXPECT_THROW(careless.step(), std::invalid_argument);
}

TEST(Api, ItMeasuresSettlesAndFits) {
  const SceneBuilder scene = falling_ball().add_table("probe", "{ name = 'p', target = 'ball' }");
  Simulation fall(scene);
  fall.step(60);
  EXPECT_EQ(fall.probes().at(2).name, "p.y");
  EXPECT_NEAR(fall.probes().at(2).value, 10 - 9.81 / 2, 0.02);
  EXPECT_THROW(fall.settle(), wobble::InputError);

  wobble::Fit fit = wobble::Fit::to_text(scene, "t,h\n0,10\n1,9\n2,6\n", {"world.gravity"}, {.columns = {"h=p.y"}});
  while (fit.step()) {
  }
  EXPECT_NEAR(fit.keys().at(0).value, 2, 0.005);

  Simulation pendulum(SceneBuilder::load("lab_pendulum"));
  const wobble::NaturalMode mode = pendulum.modes(1).at(0);
  EXPECT_NEAR(mode.frequency, 0.3427, 0.001);
  pendulum.start_in(mode, 0.1);
  EXPECT_NEAR(pendulum.totals().kinetic, 0.25 * 0.01 * 3.71 / 0.8, 1e-4);
}

}  // namespace
