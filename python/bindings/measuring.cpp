// Probes, rest shapes, modes and fits.
#include "arrays.h"

namespace wobble::python {

void bind_measuring(py::module_& module, py::class_<Simulation>& type) {
  using Names = std::vector<std::string>;
  using Released = py::call_guard<py::gil_scoped_release>;
  type.def("probes",
           [](const Simulation& run) {
             py::list values;
             for (const auto& [name, unit, value, note] : run.probes())
               values.append(py::make_tuple(name, unit, value, note));
             return values;
           })
      .def("settle", &Simulation::settle, Released())
      .def("modes",
           [](const Simulation& run, std::size_t count) {
             const std::vector<NaturalMode> modes = [&] {
               const py::gil_scoped_release released;
               return run.modes(count);
             }();
             py::list list;
             for (const auto& [frequency, shape, turns] : modes)
               list.append(py::make_tuple(frequency, bytes_of(shape), bytes_of(turns)));
             return list;
           })
      .def("start_in",
           [](Simulation& run, double frequency, std::string_view shape, std::string_view turns, double amplitude) {
             run.start_in({frequency, list_from<Vec3>(shape), list_from<Vec3>(turns)}, amplitude);
           });

  py::class_<Fit>(module, "Fit")
      .def_static("to_file",
                  [](const SceneBuilder& scene, const std::filesystem::path& data, const Names& keys,
                     const Names& columns, int threads) { return Fit::to_file(scene, data, keys, {columns, threads}); })
      .def_static("to_text",
                  [](const SceneBuilder& scene, std::string_view data, const Names& keys, const Names& columns,
                     int threads) { return Fit::to_text(scene, data, keys, {columns, threads}); })
      .def("step", &Fit::step, Released())
      .def("share_done", &Fit::share_done)
      .def("keys",
           [](const Fit& fit) {
             py::list keys;
             for (const auto& [path, unit, value, error] : fit.keys()) keys.append(py::make_tuple(path, value, error));
             return keys;
           })
      .def("scene", &Fit::scene)
      .def("warnings", &Fit::warnings);
}

}  // namespace wobble::python
