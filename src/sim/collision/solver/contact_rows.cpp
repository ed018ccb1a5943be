#include "sim/collision/solver/contact_rows.h"

#include "sim/collision/solver/rigid_kernels.h"

namespace wobble {
namespace {

// One contact of any kind.
struct Touch {
  struct Side {
    Index node;
    double weight;
    std::optional<glm::dvec3> arm;  // m, if the node is a turn
  };

  std::array<Side, Row::most_terms> sides;
  std::size_t count = 0;
  glm::dvec3 normal, carried, force;
  double goal, correction, overlap, friction, restitution;
  double viscous = 0;  // 1/m
  bool of_surfaces = false;

  void add(Index node, double weight, std::optional<glm::dvec3> arm = std::nullopt) {
    if (weight != 0) sides[count++] = {node, weight, arm};
  }
  void add(const RigidSide& side, double sign) {
    if (side.centre == no_index) return;
    add(side.centre, sign);
    add(side.centre + 1, sign, side.arm);
  }
};

Touch touch_of(const PointContact& contact) {
  Touch touch{.normal = contact.normal,
              .carried = contact.carried,
              .force = contact.force.whole,
              .goal = contact.goal,
              .correction = contact.correction,
              .overlap = contact.overlap,
              .friction = contact.friction,
              .restitution = contact.restitution};
  touch.add(contact.first, 1);
  touch.add(contact.second, -1);
  for (int k = 0; k < 3; ++k) touch.add(contact.points[k], -contact.weights[k]);
  return touch;
}

// Calls visit(batch, lane, how many corners it has).
template <class Visit>
void for_each_manifold_lane(ContactSet& set, const Visit& visit) {
  for (ManifoldBatch& batch : set.rigid.manifolds) {
    for (std::size_t lane = 0; batch.live >> lane != 0; ++lane) {
      std::size_t count = 0;
      while (count < batch.corner_count && batch.corners[count].normal_stiffness[lane] > 0) ++count;
      if (count > 0) visit(batch, lane, count);
    }
  }
}

class ContactRowWriter {
 public:
  ContactRowWriter(const Model& model, const Particles& particles, const Field& displacement, double h, Rows& rows)
      : model_(model), particles_(particles), displacement_(displacement), h_(h), rows_(rows) {}

  template <class Batch>
  void add(const Batch& batch, std::size_t lane, const ContactSet& set) {
    const auto [points, weights, carried] = sides_of(batch, lane);
    Touch touch{.normal = batch.normal.get(lane),
                .carried = carried,
                .force = batch.force.get(lane),
                .goal = batch.goal[lane],
                .correction = batch.correction[lane],
                .overlap = batch.overlap[lane],
                .friction = batch.friction[lane],
                .restitution = batch.restitution[lane],
                .of_surfaces = std::is_same_v<Batch, SurfaceBatch>};
    for (int k = 0; k < 4; ++k) {
      touch.add(points[k], weights[k]);
      if (!touch.of_surfaces && spins(points[k]))
        touch.add(static_cast<Index>(particles_.count) + points[k], weights[k],
                  double{-weights[k] * particles_.radius[points[k]]} * touch.normal);
    }
    constexpr bool of_collider = std::is_same_v<Batch, ColliderBatch>;
    if constexpr (of_collider) touch.viscous = batch.viscous_friction / h_;
    add_with_grains(touch, of_collider ? set.anisotropy : nullptr);
  }

  void add_manifold(const ManifoldBatch& batch, std::size_t lane, std::size_t corners) {
    const std::size_t first = rows_.written();
    for (std::size_t k = 0; k < corners; ++k) {
      const ManifoldPoints& corner = batch.corners[k];
      PointContact contact = contact_in(batch, lane, k);
      contact.force.whole = corner.force.whole.get(lane);
      contact.correction = corner.correction[lane];
      contact.overlap = -corner.gap[lane];
      Touch touch = touch_of(contact);
      touch.viscous = batch.viscous_friction[lane];
      add(touch);
    }
    if (!(batch.rolling_length[lane] > 0)) return;
    const bool both = batch.compliance[1][lane] > 0;
    add_rolling({batch.points[1][lane], both ? batch.points[3][lane] : no_index},
                glm::length(batch.corners[0].arms[0].get(lane)), batch.rolling_length[lane], {first, rows_.written()},
                batch.carried_turn.get(lane), batch.rolling.whole.get(lane));
  }

  void add(const Touch& touch, const AnisotropicFriction* anisotropy = nullptr) {
    const Range load{rows_.written(), rows_.written() + 1};
    add_normal(touch);
    if (touch.friction == 0 && touch.viscous == 0) return;
    const auto add_tangent = [&](const glm::dvec3& tangent, int group, double forward, double backward) {
      Row& row = add_row(RowKind::friction, touch, tangent);
      row.group = static_cast<std::uint8_t>(group);
      row.load = load;
      row.low = -forward * touch.friction;
      row.high = backward * touch.friction;
      row.viscous = touch.viscous * glm::dvec2(forward, backward);
    };
    const Index particle = touch.sides[0].node;
    const glm::dvec3 heading = anisotropy != nullptr ? glm::dvec3(anisotropy->heading[particle]) : glm::dvec3(0);
    const glm::dvec3 forward =
        direction_or(heading - glm::dot(heading, touch.normal) * touch.normal, any_across(touch.normal));
    // A snake's scales grip differently forward, backward and sideways.
    const bool scaled = heading != glm::dvec3(0);
    const glm::dvec3 grip = scaled ? glm::dvec3(anisotropy->grip[particle]) : glm::dvec3(1);
    add_tangent(forward, scaled ? 1 : 2, grip.x, grip.y);
    add_tangent(glm::cross(touch.normal, forward), scaled ? 1 : 0, grip.z, grip.z);
  }

 private:
  bool spins(Index particle) const {
    return !particles_.spin.empty() && model_.sources[particles_.source[particle]].spins;
  }

  void add_with_grains(const Touch& touch, const AnisotropicFriction* anisotropy) {
    const Range load{rows_.written(), rows_.written() + 1};
    add(touch, anisotropy);
    for (const Touch::Side& side : std::span(touch.sides).first(touch.count)) {
      if (!side.arm) continue;
      const double radius = glm::length(*side.arm);
      const double friction = model_.sources[particles_.source[side.node - particles_.count]].rolling_friction;
      if (friction * radius > 0)
        add_rolling({side.node, no_index}, radius, friction * radius, load, glm::dvec3(0), glm::dvec3(0));
    }
  }

  Row& add_row(RowKind kind, const Touch& touch, const glm::dvec3& direction) {
    Row& row = rows_.next(kind);
    row.direction = direction;
    row.carried = glm::dot(touch.carried, direction);
    row.force = glm::dot(touch.force, direction);
    for (const auto& [node, weight, arm] : std::span(touch.sides).first(touch.count))
      row.add_term(node, weight * (arm ? glm::cross(*arm, direction) : direction));
    return row;
  }

  // A straight step along a hollow surface ends a little inside it. The force of the next must make that good, or a
  // slide would lose energy at every turn. A deeper overlap is eased out by position alone.
  void add_normal(const Touch& touch) {
    Row& row = add_row(RowKind::contact, touch, touch.normal);
    glm::dvec3 path = -touch.carried;
    double free = 0;
    for (const auto& [node, weight, arm] : std::span(touch.sides).first(touch.count)) {
      if (arm) continue;
      path += weight * glm::dvec3(displacement_[node]);
      free += particles_.position[node].w > 0 ? std::abs(weight) : 0;
    }
    const double rounding =
        2 * std::numeric_limits<float>::epsilon() * glm::length(xyz(particles_.position[touch.sides[0].node]));
    row.graze = tuning::step_angle * glm::length(glm::cross(path, touch.normal)) + rounding;
    const double unseen = tuning::step_angle * glm::length(model_.world.gravity) * h_ * h_;
    const double overlap = std::max(touch.overlap, 0.0);
    // Between two soft surfaces a contact can appear with an overlap, and would kick them each time.
    const double pushed = overlap < unseen && !touch.of_surfaces ? overlap : std::min(overlap, row.graze - rounding);
    row.goal = touch.goal + pushed;
    row.correction = touch.correction > pushed ? touch.correction - row.goal : 0;
    row.low = 0;
    // Pins do not give way. A contact right beside one would fling the far corner of its triangle.
    if (free < 0.05) row.high = 0;
    row.force = std::clamp(row.force, 0.0, row.high);
    row.restitution = touch.restitution;
  }

  // The torque against rolling is at most `lever` times the load.
  void add_rolling(std::array<Index, 2> nodes, double radius, double lever, Range load, const glm::dvec3& carried,
                   const glm::dvec3& torque) {
    for (int axis = 0; axis < 3; ++axis) {
      Row& row = rows_.next(RowKind::friction);
      row.group = axis == 0 ? 3 : 0;
      row.turns = true;
      row.direction = radius * glm::dmat3(1)[axis];
      row.carried = radius * carried[axis];
      row.force = torque[axis] / radius;
      row.load = load;
      row.high = lever / radius;
      row.add_term(nodes[0], row.direction);
      if (nodes[1] != no_index) row.add_term(nodes[1], -row.direction);
    }
  }

  const Model& model_;
  const Particles& particles_;
  const Field& displacement_;
  double h_;
  Rows& rows_;
};

}  // namespace

void add_contact_rows(ContactSet& set, const Model& model, const Particles& particles, const Field& displacement,
                      double h, Rows& rows) {
  ContactRowWriter writer(model, particles, displacement, h, rows);
  for_each_particle_contact(set, [&](const auto& batch, std::size_t lane) { writer.add(batch, lane, set); });
  for (const PointContact& contact : set.rigid.points) writer.add(touch_of(contact));
  for_each_manifold_lane(set, [&](const ManifoldBatch& batch, std::size_t lane, std::size_t corners) {
    writer.add_manifold(batch, lane, corners);
  });
}

void keep_contact_forces(std::span<const Row> rows, ContactSet& set) {
  auto row = rows.begin();
  glm::vec3 torque;  // Of the last one.
  const auto take = [&] {
    glm::vec3 force = torque = glm::vec3(0);
    do {
      (row->turns ? torque : force) += row->force * row->direction;
      ++row;
    } while (row != rows.end() && row->kind == RowKind::friction);
    return force;
  };
  for_each_particle_contact(set, [&](ContactRows& batch, std::size_t lane) { batch.force.set(lane, take()); });
  for (PointContact& contact : set.rigid.points) contact.force.whole = take();
  for_each_manifold_lane(set, [&](ManifoldBatch& batch, std::size_t lane, std::size_t corners) {
    for (ManifoldPoints& corner : std::span(batch.corners).first(corners)) corner.force.whole.set(lane, take());
    batch.rolling.whole.set(lane, torque);
  });
}

}  // namespace wobble
