// Runs each workload under Wobble and under a peer, and prints time, quality and ratio.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <chrono>
#include <map>

#include "workload.h"

namespace wobble::bench {
namespace {

void run(benchmark::State& state, const Workload& workload, const Contender& contender) {
  while (state.KeepRunning()) {
    const std::unique_ptr<Engine> engine = contender.create();
    Judge judge = workload.judge;
    Quality quality;
    double total = 0;
    for (int left = workload.frames; left > 0; --left) {
      const auto start = std::chrono::steady_clock::now();
      engine->advance();
      const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
      if (left <= workload.timed_frames) total += engine->own_time().value_or(took.count());
      if (judge) quality = judge(engine->positions());
      engine->prepare();
    }
    state.SetIterationTime(total / workload.timed_frames);
    const std::string note = engine->note();
    state.SetLabel(quality.figures + (quality.holds ? "" : " (misses)") +
                   (note.empty() || quality.figures.empty() ? "" : "; ") + note);
  }
}

class RatioReporter final : public benchmark::BenchmarkReporter {
 public:
  explicit RatioReporter(const std::vector<Workload>& workloads) {
    for (const Workload& workload : workloads)
      peers_[workload.name] =
          workload.baseline.empty() ? workload.name + '/' + workload.contenders[0].name : workload.baseline;
  }

  bool ReportContext(const Context& /*context*/) override {
    fmt::print("| {:<36} | {:>10} | {:>12} | Quality\n|---|---:|---:|---\n", "Run", "ms a frame", "Peer's / own");
    return true;
  }

  // Of repeated runs the best counts, since other work on the machine can only slow one down.
  void ReportRuns(const std::vector<Run>& runs) override {
    if (runs[0].run_type != Run::RT_Iteration) return;
    const Run& best = *std::ranges::min_element(runs, {}, &Run::GetAdjustedRealTime);
    const std::string& name = best.run_name.function_name;
    times_[name] = best.GetAdjustedRealTime();
    const auto peer = times_.find(peers_[name.substr(0, name.find('/'))]);
    const std::string ratio = peer != times_.end() ? fmt::format("{:.3g}", peer->second / times_[name]) : "";
    fmt::print("| {:<36} | {:>10.4g} | {:>12} | {}\n", name, times_[name], ratio, best.report_label);
    std::fflush(stdout);
  }

 private:
  std::map<std::string, std::string> peers_;
  std::map<std::string, double> times_;
};

}  // namespace
}  // namespace wobble::bench

int main(int count, char** arguments) {
  using namespace wobble::bench;
  benchmark::Initialize(&count, arguments);
  if (benchmark::ReportUnrecognizedArguments(count, arguments)) return 2;
  std::vector<Workload> workloads{curtain(64),
                                  curtain(128),
                                  curtain(256),
                                  mesh_curtain(128),
                                  jelly(),
                                  jelly_scaling(),
                                  beam(),
                                  stiffness_scaling(),
                                  arm(),
                                  chain(),
                                  ball_pit(),
                                  rolling_ball_pit(),
                                  pyramid(),
                                  rigid_mesh(),
                                  many_colliders(),
                                  probes(),
                                  modes(),
                                  dam(),
                                  dam_scaling(),
                                  ball_pit_scaling(),
                                  fountain(),
                                  implicit_cloth(),
                                  drape(),
                                  crumple(),
                                  crumple_scaling(),
                                  cotton_scaling(),
                                  loading(),
                                  islands(),
                                  distant_body(),
                                  mesh_cloth(),
                                  mesh_collider(),
                                  shirt()};
  std::ranges::copy(gpu_workloads(), std::back_inserter(workloads));
  for (const Workload& workload : workloads) {
    for (const Contender& contender : workload.contenders) {
      benchmark::RegisterBenchmark((workload.name + '/' + contender.name).c_str(),
                                   [&](benchmark::State& state) { run(state, workload, contender); })
          ->Iterations(1)
          ->UseManualTime()
          ->Unit(benchmark::kMillisecond);
    }
  }
  RatioReporter reporter(workloads);
  benchmark::RunSpecifiedBenchmarks(&reporter);
}
