#include "sim/newton/penalties.h"

#include <algorithm>
#include <cmath>

#include "sim/core/assertion.h"

namespace wobble {
namespace {

using Group = Penalties::Group;

// One number for each row of the group.
template <class Read>
glm::dvec3 gather_rows(const Group& group, const Read& read) {
  glm::dvec3 result(0);
  for (Index k = 0; k < group.size; ++k) result[static_cast<int>(k)] = read(group.first + k);
  return result;
}

// y, where value(k) is that of row k. A spring has no multiplier.
template <class Value>
glm::dvec3 trial_force(const Group& group, const Rows& rows, const Value& value) {
  return gather_rows(group, [&](Index k) {
    const Row& row = rows.all[k];
    return (row.compliance > 0 ? 0 : row.force) - group.stiffness * (value(k) - row.goal);
  });
}

glm::dvec3 within_bounds(const Group& group, const glm::dvec3& force) {
  if (group.size == 1) return {std::clamp(force.x, group.low, group.high), 0, 0};
  const double squared = glm::dot(force, force);
  return squared > group.high * group.high ? group.high / std::sqrt(squared) * force : force;
}

// `slip` is in m.
void set_bounds(Group& group, const Rows& rows, double slip) {
  const Row& row = rows.all[group.first];
  double load = row.load.size() > 0 ? 0 : 1;
  for (std::size_t k = row.load.begin; k < row.load.end; ++k)
    load += rows.all[k].kind == RowKind::contact ? rows.all[k].force : 0;
  group.low = load * (row.low - row.viscous.x * slip);
  group.high = load * (row.high + row.viscous.y * slip);
  WOBBLE_ASSERT(!(load < 0) && !(group.low > group.high));
}

// At a bound the true Hessian has no stiffness along the slip, and Newton's step would leap over the narrow range in
// which the group sticks. So the last force stands in for one of the two unit vectors (a primal-dual step). That
// changes nothing once the direction has settled.
glm::dmat3 hessian_of(const Group& group, const glm::dvec3& trial, const glm::dvec3& force) {
  if (force == trial && group.high > std::max(group.low, 0.0)) return glm::dmat3(group.stiffness);
  // A contact that an iterate has just opened takes the secant from its last force. That load would then close it
  // again, where with no stiffness the step would fall right through it.
  if (group.size == 1 && force.x == 0 && group.force.x > 0 && trial.x < 0)
    return glm::dmat3(group.stiffness * group.force.x / (group.force.x - trial.x));
  if (force == glm::dvec3(0)) return glm::dmat3(0);
  if (group.size == 1) return glm::dmat3(group.stiffness * std::max((force.x - group.force.x) / trial.x, 0.0));
  const glm::dmat3 along = glm::outerProduct(within_bounds(group, group.force), force) / (group.high * group.high);
  return group.stiffness * group.high / glm::length(trial) * (glm::dmat3(1) - (along + glm::transpose(along)) / 2.0);
}

}  // namespace

void Penalties::add(const Rows& rows, Index first, double stiffness, double compliance) {
  WOBBLE_ASSERT(rows.all[first].group >= 1 && rows.all[first].group <= 3 && rows.all[first].load.end <= first);
  Group& group = groups_.emplace_back(Group{first, rows.all[first].group, stiffness, compliance});
  set_bounds(group, rows, glm::length(gather_rows(group, [&](Index k) { return rows.all[k].value; })));
  group.force = within_bounds(group, gather_rows(group, [&](Index k) { return rows.all[k].force; }));
  group.violation = unbounded;
}

void Penalties::linearise(const Rows& rows, Vectors& forces) {
  for (Group& group : groups_) {
    const glm::dvec3 trial = trial_force(group, rows, [&](Index k) { return rows.all[k].value; });
    const glm::dvec3 force = within_bounds(group, trial);
    group.hessian = hessian_of(group, trial, force);
    group.force = force;
    for (Index k = 0; k < group.size && force != glm::dvec3(0); ++k)
      rows.all[group.first + k].spread(force[static_cast<int>(k)], forces);
  }
}

void Penalties::add_product(const Rows& rows, const Vectors& vector, Vectors& product) const {
  for (const Group& group : groups_) {
    if (group.hessian[0][0] + group.hessian[1][1] == 0) continue;
    const glm::dvec3 force = group.hessian * gather_rows(group, [&](Index k) { return rows.all[k].rate(vector); });
    for (Index k = 0; k < group.size; ++k) rows.all[group.first + k].spread(force[static_cast<int>(k)], product);
  }
}

double Penalties::energy(const Rows& rows, std::span<const double> values) const {
  double sum = 0;
  for (const Group& group : groups_) {
    const glm::dvec3 trial = trial_force(group, rows, [&](Index k) { return values[k]; });
    const glm::dvec3 force = within_bounds(group, trial);
    sum += glm::dot(trial - 0.5 * force, force) / group.stiffness;
  }
  return sum;
}

double Penalties::slope(const Rows& rows, std::span<const double> rates, double t) const {
  double sum = 0;
  for (const Group& group : groups_) {
    if (group.low == 0 && group.high == 0) continue;
    const glm::dvec3 trial = trial_force(group, rows, [&](Index k) { return rows.all[k].value + t * rates[k]; });
    sum -= glm::dot(within_bounds(group, trial), gather_rows(group, [&](Index k) { return rates[k]; }));
  }
  return sum;
}

// A load's rows come before those that it bounds.
Penalties::Remainder Penalties::update(Rows& rows, std::span<const double> rates, double t, double tolerance,
                                       double resolution) {
  Remainder left;
  for (Group& group : groups_) {
    const auto value = [&](Index k) { return rows.all[k].value + t * rates[k]; };
    const glm::dvec3 foreseen =
        group.force - t * (group.hessian * gather_rows(group, [&](Index k) { return rates[k]; }));
    const glm::dvec3 before = gather_rows(group, [&](Index k) { return rows.all[k].force; });
    set_bounds(group, rows, glm::length(gather_rows(group, value)));
    const glm::dvec3 force = within_bounds(group, trial_force(group, rows, value));
    for (Index k = 0; k < group.size; ++k) rows.all[group.first + k].force = force[static_cast<int>(k)];
    if (rows.all[group.first].kind < RowKind::length_limit)
      left.energy += group.compliance * glm::dot(force - foreseen, force - foreseen);
    if (rows.all[group.first].compliance > 0) continue;

    const Row& row = rows.all[group.first];
    const double unknown = row.kind >= RowKind::contact && row.term_count > 2 ? resolution : 0;
    const double violation = std::max(glm::distance(force, before) / group.stiffness - unknown, 0.0);
    constexpr double stiffest = 1e10;  // Times its nodes' own. Beyond it a factor would have too few digits left.
    if (violation > std::max(tolerance, group.violation / 4) && group.stiffness * group.compliance < stiffest)
      group.stiffness *= 10;
    group.violation = violation;
    left.violation = std::max(left.violation, violation);
  }
  return left;
}

}  // namespace wobble
