// Tables of results. Numbers are printed so that they read back exactly.
#pragma once

#include "io/output_file.h"
#include "sim/diagnostics/measures.h"
#include "sim/probes/readings.h"
#include "sim/simulator.h"

namespace wobble {

// Quoted where needed. Text that a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);

// Empty for what is not a number.
std::string csv_number(double number);

class TraceTable {
 public:
  explicit TraceTable(OutputFile& file);
  void add(const Model& model, const State& state);

 private:
  OutputFile& file_;
};

class PosesTable {
 public:
  explicit PosesTable(OutputFile& file);
  void add(const Model& model, const State& state);

 private:
  OutputFile& file_;
};

// Where a probe reads nothing, its cell is empty.
class ProbesTable {
 public:
  ProbesTable(OutputFile& file, const Model& model);
  void add(const Model& model, const State& state, std::span<const ProbeReading> readings);

 private:
  OutputFile& file_;
};

class StatsTable {
 public:
  explicit StatsTable(OutputFile& file);
  void add(const Model& model, const State& state, const FrameReport& report, double step_ms);

 private:
  OutputFile& file_;
};

}  // namespace wobble
