// Arrays cross as plain buffers and bytes, so that the module does not depend on a version of NumPy.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>
#include <wobble/simulation.h>

#include <cstring>

namespace wobble::python {

namespace py = pybind11;

using Triple = std::array<float, 3>;

inline Vec3 to_vector(const Triple& v) { return {v[0], v[1], v[2]}; }
inline Triple to_triple(const Vec3& v) { return {v.x, v.y, v.z}; }

template <class List>
py::bytes bytes_of(const List& list) {
  return {reinterpret_cast<const char*>(list.data()), list.size() * sizeof(typename List::value_type)};
}

template <class T>
std::vector<T> list_from(std::string_view bytes) {
  if (bytes.size() % sizeof(T) != 0) throw py::value_error("the array has the wrong type or shape");
  std::vector<T> list(bytes.size() / sizeof(T));
  if (!list.empty()) std::memcpy(static_cast<void*>(list.data()), bytes.data(), bytes.size());
  return list;
}

void bind_scene(py::module_& module);
void bind_step(py::module_& module);
void bind_simulation(py::module_& module);
void bind_measuring(py::module_& module, py::class_<Simulation>& type);

// The function takes a step, and returns the bytes of the displacements and of the new velocities.
Integrate integrator_from(py::object function);

}  // namespace wobble::python
