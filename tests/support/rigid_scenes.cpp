#include "support/rigid_scenes.h"

#include <numbers>

#include "scene/meshes/collider_mesh.h"
#include "support/models.h"
#include "support/scene_dice.h"

namespace wobble::test {
namespace {

// A ring, a star and a dented ball are concave. A gem and a bar are convex.
const std::array<std::string, 5>& mesh_files() {
  const auto lumpy = [](int rings, double depth, int lumps) {
    return surface_obj(2 * rings, rings, [=](double u, double v) {
      const glm::dvec2 angles = std::numbers::pi * glm::dvec2(2 * u, v);
      const double out = std::sin(angles.y);
      return (1 + depth * out * std::cos(lumps * angles.x)) *
             glm::dvec3(out * std::cos(angles.x), 0.6 * std::cos(angles.y), out * std::sin(angles.x));
    });
  };
  static const ScratchFolder folder;
  static const std::array files{folder.write("ring.obj", torus_obj(1, 0.2, 16)),
                                folder.write("star.obj", lumpy(5, 0.5, 5)),
                                folder.write("dented.obj", lumpy(12, 0.2, 3)), folder.write("gem.obj", ball_obj(1, 5)),
                                folder.write("bar.obj", box_obj({1, 0.1, 0.3}, 3))};
  return files;
}

// Lengths are written in units of the scene's size.
class RigidWriter : SceneDice {
 public:
  explicit RigidWriter(std::uint64_t seed)
      : SceneDice(seed, 2), size_(between(0.03, 20)), density_(between(30, 3000)), with_meshes_(seed % 3 == 0) {}

  ContactScene write() {
    chance(0.25) ? tiles() : floor(0);
    const int kind = whole(0, 9);
    if (kind < 2) {
      chain();
    } else {
      if (kind < 4) obstacle();
      if (kind == 4 || kind == 5) sheet();
      if (kind == 6) jelly();
      for (int count = whole(1, kind < 4 || kind > 6 ? 8 : 3); count > 0; --count) body(above(0.3), true);
      if (kind == 7) balls();
    }
    return {text_, size_, false};
  }

 private:
  void add_place(std::string_view key, const glm::dvec3& place) { add_vector(key, size_ * place); }
  void add_surface() {
    add("friction", chance(0.1) ? 0 : random_.unit());
    if (chance(0.3)) add("restitution", 0.8 * random_.unit());
  }
  glm::dvec3 above(double height) {
    top_ += height;
    return {0.15 * random_.centred(), top_ - height / 2, 0.15 * random_.centred()};
  }

  void floor(double height) {
    text_ += "[[collider]]\n";
    add_place("point", {0, height, 0});
    add_surface();
  }

  void tiles() {
    floor(-0.05);
    const double side = between(0.1, 0.4);
    const double friction = random_.unit();
    for (int row = -3; row < 3; ++row) {
      for (int column = -3; column < 3; ++column) {
        text_ += "[[collider]]\ntype = 'box'\n";
        add_place("center", {side * (column + 0.5), -0.05, side * (row + 0.5)});
        add_place("size", {side, 0.1, side});
        add("friction", friction);
      }
    }
  }

  // Two bars that cross, or that make a hammer.
  void add_bars() {
    const auto sides = [&](const glm::dvec3& lengths) { return Value(size_ * lengths).to_toml(); };
    const double width = between(0.01, 0.04);
    add("parts", fmt::format("[{{ size = {} }}, {{ size = {}, center = {} }}]", sides({0.16, width, width}),
                             sides({width, width, 0.12}), sides({0.14 * random_.centred(), width, 0})));
  }

  // A hollow one is a concave mesh.
  void body(const glm::dvec3& centre, bool thrown) {
    std::string_view shape = one_of({"box", "box", "box", "sphere", "capsule", "cylinder", "cylinder", "compound"});
    if (with_meshes_ && chance(0.5)) shape = "mesh";
    text_ += fmt::format("[[body]]\nname = 'r{}'\ntype = 'rigid'\nshape = '{}'\n", bodies_++, shape);
    add_place("center", centre);
    add_vector("rotation", 360.0 * glm::dvec3{random_.centred(), random_.centred(), random_.centred()});
    const bool is_plate = (shape == "box" || shape == "cylinder") && chance(0.25);
    const double height = is_plate ? between(std::max(0.0005, 1.1e-4 / size_), 0.005) : between(0.03, 0.15);
    if (shape == "compound") add_bars();
    if (shape == "box") add_place("size", {between(0.03, 0.17), height, between(0.03, 0.17)});
    if (shape == "mesh") {
      add_word("mesh", mesh_files()[whole(0, static_cast<int>(mesh_files().size()) - 1)]);
      add("fit", size_ * between(0.06, 0.17));
    }
    if (shape == "sphere" || shape == "capsule" || shape == "cylinder") add("radius", size_ * between(0.025, 0.07));
    if (shape == "capsule" || shape == "cylinder") add("length", size_ * height);
    if ((shape == "box" || shape == "cylinder") && !is_plate && chance(0.4)) {
      add("wall", size_ * between(0.002, 0.01));
      add_word("open", one_of({"top", "both"}));
    }
    add("density", density_ * between(0.2, 5));
    add_surface();
    if (chance(0.2)) add("rolling_friction", 0.1 * random_.unit());
    if (thrown && chance(0.4)) add_vector("spin", 400 * std::sqrt(1 / size_) * random_.direction());
  }

  void chain() {
    const int links = whole(1, 6);
    const double height = 0.3 * links * (0.5 + random_.unit()) + 0.15;
    for (int k = 0; k < links; ++k) {
      body({0.3 * k + 0.15, height, 0}, false);
      text_ += "[[joint]]\n";
      const std::string_view type = one_of({"ball", "ball", "hinge", "hinge", "slider", "fixed"});
      add_word("type", type);
      add("bodies", k == 0 ? "['r0']" : fmt::format("['r{}', 'r{}']", k, k - 1));
      add_place("anchor", {0.3 * k, height, 0});
      if (type != "fixed") add_vector("axis", random_.direction());
      if (type == "slider") add("limits", fmt::format("[{}, {}]", -0.1 * size_, 0.1 * size_));
      if (type == "hinge" && chance(0.5)) add("limits", "[-40, 60]");
      if (type == "ball" && chance(0.3)) add("cone", 50);
    }
  }

  void obstacle() {
    const std::string_view type = one_of({"box", "sphere", "bowl"});
    text_ += "[[collider]]\n";
    add_word("type", type);
    add_surface();
    add_place("center", {0, type == "bowl" ? 0.5 : 0.1, 0});
    type == "box" ? add_place("size", {0.4, 0.4, 0.3}) : add("radius", size_ * (type == "bowl" ? 0.4 : 0.2));
    top_ = 0.35;
  }

  void sheet() {
    const double mass = density_ * std::pow(size_, 3) * between(1e-4, 2e-3);
    const double stiffness = density_ * size_ * size_ * g * between(0.02, 0.5);
    text_ += "[[body]]\ntype = 'cloth'\nmodel = 'triangles'\npins = ['u0', 'u1', 'v0', 'v1']\n";
    add_place("origin", {-0.5, 0.5, -0.5});
    add_place("u", {1, 0, 0});
    add_place("v", {0, 0, 1});
    add("resolution", fmt::format("[{0}, {0}]", whole(5, 14)));
    add("radius", size_ * between(0.002, 0.01));
    add("mass", mass);
    add("stretch", fmt::format("{{ stiffness = {}, damping = {} }}", stiffness, 0.003 * std::sqrt(size_) * stiffness));
    add("shear.stiffness", stiffness / 10);
    add("bend.stiffness", 0);
    top_ = 0.52;
  }

  void jelly() {
    text_ += "[[body]]\ntype = 'jelly'\nmodel = 'neo_hookean'\nresolution = [5, 3, 5]\n";
    add_place("center", {0, 0.11, 0});
    add_place("size", {0.5, 0.2, 0.5});
    add("radius", 0.005 * size_);
    add("density", density_);
    add("youngs_modulus", density_ * g * size_ * between(5, 50));
    add("damping", 0.004 * std::sqrt(size_));
    top_ = 0.23;
  }

  void balls() {
    text_ += "[[body]]\nself_collision = true\nresolution = [3, 3, 3]\n";
    add_place("center", above(0.3));
    add_place("size", glm::dvec3(0.15));
    add("radius", 0.03 * size_);
    add("jitter", 0.003 * size_);
    add("mass", density_ * 0.003 * std::pow(size_, 3));
    if (chance(0.5)) add("rolling_friction", 0.2 * random_.unit());
  }

  double size_;     // m
  double density_;  // kg/m³
  bool with_meshes_;
  double top_ = 0;
  int bodies_ = 0;
};

bool are_joined(const Model& model, Index a, Index b) {
  return std::ranges::any_of(
      model.joints, [&](const Joint& joint) { return std::ranges::is_permutation(joint.bodies, std::array{a, b}); });
}

// Negative inside. Beyond `horizon` it is a lower bound.
double distance_to(const RigidBody& body, const RigidPose& pose, const glm::dvec3& point, double horizon = 0) {
  const double rough = body.surface_near(pose, point, horizon).distance;
  if (!body.facets || rough <= 0 || rough > 2 * horizon) return rough;
  return std::sqrt(body.facets->mesh().nearest(pose.to_local(point)).squared_distance);
}

double widest_joint(const Simulation& run) {
  double widest = 0;
  for (const Joint& joint : run.model.joints) {
    const RigidPose other = joint.bodies[1] != no_index ? pose_in(run, joint.bodies[1]) : RigidPose();
    glm::dvec3 gap =
        joint.frames[1].to_local(other.to_local(pose_in(run, joint.bodies[0]).to_world(joint.frames[0].centre)));
    if (joint.kind == JointKind::slider && joint.limits)
      gap.y -= std::clamp(gap.y, (*joint.limits)[0], (*joint.limits)[1]);
    widest = std::max(widest, glm::length(gap) / run.model.topology->bodies[joint.bodies[0]].size);
  }
  return widest;
}

}  // namespace

std::string rigid(std::string_view name, std::string_view shape, const glm::dvec3& centre, std::string_view keys) {
  return fmt::format("[[body]]\nname = '{}'\ntype = 'rigid'\nshape = '{}'\ncenter = {}\n{}\n", name, shape,
                     Value(centre).to_toml(), keys);
}

std::string joint(std::string_view type, std::string_view bodies, std::string_view keys) {
  return fmt::format("[[joint]]\ntype = '{}'\nbodies = [{}]\n{}\n", type, bodies, keys);
}

std::string refusal_of(const std::string& scene) {
  try {
    const Simulation run(scene);
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

RigidPose pose_in(const Simulation& run, std::size_t body) {
  return pose_of(run.state.particles, run.model.topology->bodies[body].particles.begin);
}

glm::dvec3 velocity_in(const Simulation& run, std::size_t body) {
  return run.v(run.model.topology->bodies[body].particles.begin);
}

glm::dvec3 spin_in(const Simulation& run, std::size_t body) {
  return run.v(run.model.topology->bodies[body].particles.end);
}

glm::dvec3 angular_momentum(const Simulation& run) {
  glm::dvec3 sum(0);
  for (std::size_t i = 0; i < run.count(); ++i) {
    if (!run.model.topology->is_rotation(i))
      sum += double{run.state.particles.mass[i]} * glm::cross(run.x(i), run.v(i));
  }
  for (const Source body : run.model.topology->rigid_bodies) {
    const glm::dmat3 axes = pose_in(run, body).axes;
    sum += axes * (run.model.topology->bodies[body].rigid->inertia * (spin_in(run, body) * axes));
  }
  return sum;
}

double period_of(Simulation& run, const std::function<double()>& signal) {
  std::vector<double> zeros;
  for (double before = signal(); zeros.size() < 3 && run.state.time < 20;) {
    run.step();
    const double now = signal();
    if (before * now < 0) zeros.push_back(run.state.time - now / (now - before) / run.model.solver.frame_rate);
    before = now;
  }
  return zeros.size() == 3 ? zeros[2] - zeros[0] : 0;
}

double worst_rigid_overlap(const Simulation& run) {
  const Topology& topology = *run.model.topology;
  double worst = 0;
  for (const Source own : topology.rigid_bodies) {
    const RigidBody& body = *topology.bodies[own].rigid;
    const RigidPose pose = pose_in(run, own);
    Mesh skin;
    add_upright_rigid(skin, topology.bodies[own]);
    for (const MeshVertex& vertex : skin.vertices) {
      const glm::dvec3 point = pose.to_world(vertex.position);
      for (const Collider& collider : run.model.colliders) {
        const RigidPose place{collider.place.shift, collider.place.rotation};
        const glm::dvec3 local = place.to_local(point);
        double distance = collider.shape == Shape::plane ? local.y : 0;
        if (collider.shape == Shape::box || collider.shape == Shape::sphere)
          distance = Convex{ConvexKind::box, place, collider.half_size, collider.radius}.surface_near(point).distance;
        if (collider.shape == Shape::bowl && glm::length(place.to_local(pose.centre)) < collider.radius &&
            local.y < -body.outer_radius)
          distance = collider.radius - glm::length(local);
        worst = std::max(worst, -distance / body.inner_radius);
      }
      for (const Source other : topology.rigid_bodies) {
        if (other != own && !are_joined(run.model, own, other))
          worst = std::max(worst,
                           -distance_to(*topology.bodies[other].rigid, pose_in(run, other), point) / body.inner_radius);
      }
    }
    for (std::size_t i = 0; i < run.count(); ++i) {
      if (topology.is_rigid(i) || topology.is_rotation(i)) continue;
      const double radius = run.state.particles.radius[i];
      worst = std::max(worst, (radius - distance_to(body, pose, run.x(i), radius)) / body.inner_radius);
    }
  }
  return worst;
}

ContactScene rigid_scene(std::uint64_t seed) { return RigidWriter(seed).write(); }

std::array<Verdict, 3> judge_rigid(const ContactScene& scene, const Assignments& settings) {
  Simulation run(scene.text, settings);
  const Measures start = run.measures();
  double in_play = start.kinetic;
  for (const BodyShape& body : run.model.topology->bodies) in_play += 0.01 * body.mass * g * scene.size;
  double gain = 0;
  double overlap = 0;
  double opening = 0;
  Verdict common;
  for (int frame = std::max(static_cast<int>(60 * 6 * std::sqrt(scene.size / g)), 45); frame > 0 && common.error == 0;
       --frame) {
    take_frame(run, common);
    const Measures now = run.measures();
    gain = std::max(gain, now.kinetic + now.potential - start.energy());
    in_play = std::max(in_play, start.potential - now.potential);
    opening = std::max(opening, widest_joint(run));
    if (frame % 8 == 1) overlap = std::max(overlap, worst_rigid_overlap(run));
  }
  const auto with_error = [&](double error) {
    return Verdict{std::max(common.error, error), common.warning, common.substeps};
  };
  return {with_error(gain / (0.02 * in_play)), with_error(overlap / 0.1), with_error(opening / 0.01)};
}

}  // namespace wobble::test
