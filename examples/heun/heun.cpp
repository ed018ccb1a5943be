// Builds a mass on a spring, steps it with Heun's method, and compares it with the closed form.
#include <wobble/simulation.h>

#include <cmath>
#include <cstdio>

// The mean of the slopes at the start and at a full Euler step.
void heun(wobble::Step& step) {
  const float h = step.h();
  const auto v = step.velocities();
  const auto move = step.displacements();
  const auto next = step.next_velocities();

  const auto first = step.accelerations();
  for (std::size_t i = 0; i < v.size(); ++i) {
    move[i] = h * v[i];
    next[i] = v[i] + h * first[i];
  }
  const auto second = step.accelerations(move, next, h);
  for (std::size_t i = 0; i < v.size(); ++i) {
    move[i] = h / 2 * (v[i] + next[i]);
    next[i] = 0.5F * (v[i] + next[i] + h * second[i]);
  }
}

int main() {
  wobble::SceneBuilder scene;
  scene.add("body", "particles", "spring")
      .set("body.spring.positions", "[[0, 0, 0], [0, -1, 0]]")
      .set("body.spring.masses", "[1, 1]")
      .set("body.spring.springs", "[[0, 1]]")
      .set("body.spring.pins", "[0]")
      .set("body.spring.stretch.stiffness", 100);

  wobble::Simulation run(scene);
  run.use_integrator(heun);
  run.step(60);

  const double height = run.positions()[1].y;
  const double expected = -1 - 9.81 / 100 * (1 - std::cos(10 * run.time()));
  std::printf("after %g s: y = %.5f m, closed form %.5f m\n", run.time(), height, expected);
  return std::abs(height - expected) < 1e-4 ? 0 : 1;
}
