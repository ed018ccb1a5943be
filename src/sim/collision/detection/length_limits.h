// Limits on length are solved with the contacts, as ones that pull. This fills their rows.
#pragma once

#include "sim/collision/solver/batcher.h"
#include "sim/collision/solver/contact_cache.h"
#include "sim/rows/length_rows.h"

namespace wobble {

using LengthBatches = Aligned<LengthBatch>;

class LengthLimits {
 public:
  // The batches last for the frame.
  void begin_frame(const Model& model, const State& state, const PlasticRest& plastic_rest, float h,
                   const ContactCache& cache, LengthBatches& batches);

  // As JointContacts'.
  void list_rows(const Posture& start, const LengthBatches& batches, Rows& rows) const;
  void write_rows(const Posture& now, Rows& rows) const;
  void keep_forces(std::span<const Row> rows, LengthBatches& batches) const;

 private:
  void fill(const Particles& particles, float h, LengthBatches& batches);

  std::vector<LengthLimit> limits_;
  std::vector<std::size_t> firsts_;  // By body, and one more.
  std::vector<Index> places_;        // By limit, as the batcher gives them.
  Batcher batcher_;
};

}  // namespace wobble
