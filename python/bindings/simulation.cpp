// The Python class lets one call in at a time, so these may release the interpreter's lock.
#include <chrono>

#include "arrays.h"

namespace wobble::python {
namespace {

using Bytes = std::string_view;
using Unlocked = py::call_guard<py::gil_scoped_release>;

// Looks for Ctrl+C between frames. Taking the lock can mean a wait, so that is done only now and then.
void step_until_interrupted(Simulation& run, std::int64_t frames) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds patience(50);
  while (frames > 0) {
    {
      const py::gil_scoped_release unlocked;
      const auto end = Clock::now() + patience;
      do run.step();
      while (--frames > 0 && Clock::now() < end);
    }
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
}

void bind_readings(py::class_<Simulation>& type) {
  type.def("frame", &Simulation::frame)
      .def("time", &Simulation::time)
      .def("totals",
           [](const Simulation& run) {
             const Totals t = run.totals();
             return py::make_tuple(t.kinetic, t.potential, t.elastic, t.mean_strain, t.max_strain);
           })
      .def("positions", [](const Simulation& run) { return bytes_of(run.positions()); })
      .def("velocities", [](const Simulation& run) { return bytes_of(run.velocities()); })
      .def("masses", [](const Simulation& run) { return bytes_of(run.masses()); })
      .def("particles_of",
           [](const Simulation& run, std::string_view name) { return bytes_of(run.particles_of(name)); })
      .def("triangles_of",
           [](const Simulation& run, std::string_view name) { return bytes_of(run.triangles_of(name)); })
      .def("motion_of",
           [](const Simulation& run, std::string_view name) {
             const RigidMotion m = run.motion_of(name);
             return py::make_tuple(to_triple(m.center), m.orientation, to_triple(m.velocity), to_triple(m.spin));
           })
      .def("is_broken", &Simulation::is_broken)
      .def("contacts",
           [](const Simulation& run) {
             std::vector<std::array<std::int64_t, 2>> pairs;
             std::vector<Vec3> forces;
             for (const auto& [particle, other, force] : run.contacts()) {
               pairs.push_back({static_cast<std::int64_t>(particle), other ? static_cast<std::int64_t>(*other) : -1});
               forces.push_back(force);
             }
             return py::make_tuple(bytes_of(pairs), bytes_of(forces));
           })
      .def("gpu_name", &Simulation::gpu_name)
      .def("gpu_is_software", &Simulation::gpu_is_software)
      .def("take_warnings", &Simulation::take_warnings)
      .def("island_integrators",
           [](const Simulation& run) {
             py::list islands;
             for (const auto& [names, integrator, reason] : run.island_integrators())
               islands.append(py::make_tuple(names, integrator, reason));
             return islands;
           })
      .def("island_devices", [](const Simulation& run) {
        py::list islands;
        for (const auto& [names, on_gpu, reason] : run.island_devices())
          islands.append(py::make_tuple(names, on_gpu, reason));
        return islands;
      });
}

void bind_changes(py::class_<Simulation>& type) {
  type.def("set_positions", [](Simulation& run, Bytes x) { run.set_positions(list_from<Vec3>(x)); })
      .def("set_velocities", [](Simulation& run, Bytes v) { run.set_velocities(list_from<Vec3>(v)); })
      .def("pin",
           [](Simulation& run, Bytes which, Bytes at) { run.pin(list_from<std::size_t>(which), list_from<Vec3>(at)); })
      .def("unpin", [](Simulation& run, Bytes which) { run.unpin(list_from<std::size_t>(which)); })
      .def("apply_forces",
           [](Simulation& run, Bytes which, Bytes forces) {
             run.apply_forces(list_from<std::size_t>(which), list_from<Vec3>(forces));
           })
      .def("grab", [](Simulation& run, std::size_t particle, const Triple& to) { run.grab(particle, to_vector(to)); })
      .def("release", &Simulation::release)
      .def("cut", [](Simulation& run, const Triple& tip, const Triple& a,
                     const Triple& b) { return run.cut(to_vector(tip), to_vector(a), to_vector(b)); })
      .def("change", &Simulation::change, Unlocked())
      .def("use_gpu", &Simulation::use_gpu, Unlocked())
      .def("use_integrator", [](Simulation& run, const py::object& function) {
        run.use_integrator(function.is_none() ? Integrate() : integrator_from(function));
      });
}

}  // namespace

void bind_simulation(py::module_& module) {
  py::class_<Simulation> type(module, "Simulation");
  type.def_static(
          "start", [](const SceneBuilder& scene, int threads) { return Simulation(scene, threads); }, Unlocked())
      .def_static("resume", &Simulation::resume, Unlocked())
      .def_static("from_bytes", &Simulation::from_bytes, Unlocked())
      .def("copy", &Simulation::copy)
      .def("step", step_until_interrupted)
      .def("scene", &Simulation::scene)
      .def("save_snapshot", &Simulation::save_snapshot, Unlocked())
      .def("to_bytes", [](const Simulation& run) { return py::bytes(run.to_bytes()); });
  bind_readings(type);
  bind_measuring(module, type);
  bind_changes(type);
}

}  // namespace wobble::python
