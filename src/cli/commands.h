// The subcommands. Each writes its results, and throws to fail.
#pragma once

#include <set>

#include "lab/export.h"
#include "wobble/errors.h"

namespace wobble {

struct Options {
  std::string scene;
  std::vector<std::string> assignments;
  std::vector<std::string> variations;
  std::int64_t frames = 300;
  int threads = 0;
  std::string device;
  std::int64_t every = 1;
  std::string trace;
  std::string stats;
  std::string poses;
  std::string probes;
  std::vector<std::string> channels;
  std::int64_t count = 10;
  std::string data;
  std::vector<std::string> keys;
  std::vector<std::string> columns;
  bool profile = false;
  std::string snapshot;
  std::string output;
  std::string size = "1280x720";
  bool overlay = false;
  bool no_reference = false;
  ExportOptions exported;

  std::array<const std::string*, 6> outputs() const { return {&trace, &stats, &poses, &probes, &snapshot, &output}; }
};

// What the options name, with each --set applied. A snapshot goes on from its saved moment. Throws
// InputError, also if an output would replace an input.
Start start_of(const Options& options);

// Whether any output goes to standard output, which then carries nothing else.
bool prints_an_output(const Options& options);

// From WIDTHxHEIGHT. Throws InputError.
glm::ivec2 parse_size(const std::string& text);

// Says which device was taken, if one was asked for, and which islands it leaves to the processor. Each reason is given
// once.
class DeviceNotes {
 public:
  // Throws DeviceError.
  DeviceNotes(const Model& model, const State& state, Simulator& simulator);
  void add(const Model& model, const FrameReport& report);

 private:
  bool named_ = false;
  std::set<std::string_view> given_;
};

void list_command();
void check_command(const Options& options);
void run_command(const Options& options);
void settle_command(const Options& options);
void modes_command(const Options& options);
void fit_command(const Options& options);
void render_command(const Options& options);
void draw_command(const Options& options);
void export_command(const Options& options);
void compare_command(const Options& options);
void window_command(const Options& options);

}  // namespace wobble
