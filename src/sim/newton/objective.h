// The smooth part of what a step minimises, as a function of the displacement d:
//
//   |d - coast|²/2, weighted by inertia,  -  load · d  +  the elements' energy at start + d
#pragma once

#include "sim/kernels/plastic_rest.h"
#include "sim/kernels/precise.h"
#include "sim/model/model.h"

namespace wobble {

double dot_of(const Vectors& a, const Vectors& b);

// Each node's, over the square of the step, in N/m.
struct Inertia {
  std::vector<double> masses;  // 0 for a rigid body's turn, and for what no force moves.
  std::vector<std::pair<Index, glm::dmat3>> tensors;
  std::vector<std::uint8_t> free;

  void multiply(const Vectors& vector, Vectors& product) const;
  // Twice the energy of motion, if `move` is one step's displacement.
  double norm(const Vectors& move) const;
};

class Objective {
 public:
  // Each stiffness counts `elastic` times, and each damping `viscous` times, in 1/s. `start` must be set by now.
  void begin_step(const Model& model, const PlasticRest& plastic_rest, double end_time, double elastic, double viscous,
                  Workers& workers);

  // The others then work at this displacement.
  double evaluate(const Vectors& move, Vectors& gradient);
  void multiply(const Vectors& vector, Vectors& product);
  // Before a change of the displacement. See ElementEnergy::expected.
  void expect(const Vectors& change);
  // Minus the dampers' force, at its weight.
  void damper_gradient(const Vectors& move, Vectors& gradient);

  // The sets that have a stiffness, in groups that share their particles.
  std::span<const Range> groups() const { return groups_; }
  PreciseRun run_of(Range group) const {
    return {std::span(energies_).subspan(group.begin, group.size()),
            {0, energies_[group.begin].set->batches.size()},
            start.data(),
            place_.data()};
  }
  const Model& model() const { return *model_; }
  const Vectors& place() const { return place_; }
  double elastic_weight() const { return elastic_; }
  // J: how far the elements' energy has risen since the start.
  double stored() const { return elements_ - start_elements_; }

  Vectors start;  // m
  Vectors coast;  // m
  Vectors load;   // N
  Inertia inertia;

 private:
  void find_leaders(const Topology& topology);
  void move_to(const Vectors& move);
  // The sum of task(run) over all elements, in a fixed order.
  template <class Task>
  double sum_over_runs(const Task& task);

  const Model* model_ = nullptr;
  Workers* workers_ = nullptr;
  std::shared_ptr<const Topology> topology_;
  std::vector<std::size_t> leaders_;  // By set: the first one that has the same particles.
  std::vector<std::size_t> order_;    // The sets, with each after its leader.
  std::vector<ElementEnergy> energies_;
  std::vector<Range> groups_;
  std::vector<Range> led_;  // By set: the group that it leads, if any.
  std::vector<Aligned<double>> start_strains_, expected_;
  std::vector<double> sums_;
  Vectors place_, offset_;
  double elastic_ = 0;
  double start_elements_ = 0, elements_ = 0;  // J
  bool damped_ = false;
  bool barrier_acts_ = false;  // It seldom does, and costs as much as the springs.
};

}  // namespace wobble
