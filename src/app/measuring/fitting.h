// Measurements from a file, and a fit of the scene to them.
#pragma once

#include "app/job.h"
#include "lab/fit/curve_fit.h"

namespace wobble {

class Workspace;

class Fitting {
 public:
  explicit Fitting(Workspace& workspace) : workspace_(workspace) {}

  // After the workspace has a newly opened scene.
  void begin();
  void open(const std::filesystem::path& file);
  // Once a turn of the window's loop.
  void update();
  // The controls.
  void draw();

  bool working() const { return job_ != nullptr; }
  const std::vector<MeasuredCurve>& curves() const { return curves_; }
  // Throws InputError if it is the file of the measurements.
  void protect(const std::filesystem::path& output) const;

 private:
  void match();
  void start();
  void draw_columns();
  void draw_keys();
  void draw_result() const;

  Workspace& workspace_;
  std::optional<DataTable> data_;
  ColumnMatches matches_;
  std::shared_ptr<const std::vector<Probe>> probes_;  // That they were matched to.
  std::vector<MeasuredCurve> curves_;
  std::string mistake_;  // Why there are none.
  std::vector<std::string> paths_;
  std::shared_ptr<CurveFit> fit_;  // It is the job's while that runs.
  std::unique_ptr<Job> job_;
};

}  // namespace wobble
