// The files that hold states of a run. They appear together or not at all.
#pragma once

#include "cli/commands.h"
#include "io/csv.h"

namespace wobble {

class RunOutputs {
 public:
  // Throws InputError.
  RunOutputs(const Options& options, const Model& model);

  void add(const Model& model, const State& state, const FrameReport& report = {}, double step_ms = 0);
  // With no state, no snapshot is written.
  void commit(const Scene& scene, const State* last);

 private:
  OutputFiles files_;
  std::optional<TraceTable> trace_;
  std::optional<StatsTable> stats_;
  std::optional<PosesTable> poses_;
  std::optional<ProbesTable> probes_;
  OutputFile* snapshot_ = nullptr;
  std::set<std::string> noted_;
};

}  // namespace wobble
