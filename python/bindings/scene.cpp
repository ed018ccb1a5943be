#include "arrays.h"
#include "wobble/files.h"

namespace wobble::python {

// The interpreter's lock stays held, which makes each change of a scene atomic.
void bind_scene(py::module_& module) {
  using Text = std::string_view;
  py::class_<SceneBuilder>(module, "SceneBuilder")
      .def(py::init())
      .def("copy", [](const SceneBuilder& scene) { return scene; })
      .def_static("load", [](const std::filesystem::path& name) { return SceneBuilder::load(name.string()); })
      .def_static("parse", &SceneBuilder::parse)
      .def_static("from_bytes", &SceneBuilder::from_bytes)
      .def_static("built_in_names", &SceneBuilder::built_in_names)
      .def_static("keys",
                  [] {
                    py::list rows;
                    for (const auto& [table, key, types, unit, fallback, help] : SceneBuilder::keys())
                      rows.append(py::make_tuple(table, key, types, unit, fallback, help));
                    return rows;
                  })
      .def("add_table", [](SceneBuilder& scene, Text table, Text keys) { scene.add_table(table, keys); })
      .def("set", [](SceneBuilder& scene, Text path, Text value) { scene.set(path, value); })
      .def("reset", [](SceneBuilder& scene, Text path) { scene.reset(path); })
      .def("remove", [](SceneBuilder& scene, Text table, Text name) { scene.remove(table, name); })
      .def("add_mesh",
           [](SceneBuilder& scene, Text name, Text vertices, Text corners, std::size_t per_face) {
             scene.add_mesh(name, list_from<Vec3>(vertices), list_from<std::size_t>(corners), per_face);
           })
      .def("value", &SceneBuilder::value)
      .def("names", &SceneBuilder::names)
      .def("to_toml", &SceneBuilder::to_toml)
      .def("to_bytes", [](const SceneBuilder& scene) { return py::bytes(scene.to_bytes()); })
      .def("files", &SceneBuilder::files)
      .def("save", &SceneBuilder::save);
  module.def("holds_snapshot", &holds_snapshot);
  module.def("save_file", [](const std::filesystem::path& file, Text bytes,
                             const std::vector<std::filesystem::path>& inputs) { save_file(file, bytes, inputs); });
}

}  // namespace wobble::python
