"""Imports STEM.glb and STEM.obj with STEM.pc2, and compares both with the trace STEM.csv at one frame."""

import csv
import sys

import bpy
import numpy

numpy.bool = bool  # Blender 3.4's glTF importer uses a name that NumPy 1.24 removed.

stem, frame = sys.argv[-2], int(sys.argv[-1])
with open(stem + ".csv", newline="") as file:
    trace = numpy.array([[float(row[k]) for k in "xyz"] for row in csv.DictReader(file) if int(row["frame"]) == frame])


def empty_scene():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.render.fps = 60


def compare(label):
    bpy.context.scene.frame_set(frame)
    body = bpy.context.scene.objects[0].evaluated_get(bpy.context.evaluated_depsgraph_get())
    upright = [body.matrix_world @ vertex.co for vertex in body.data.vertices]
    found = numpy.array([(p.x, p.z, -p.y) for p in upright])  # Blender has z up.
    error = max(numpy.linalg.norm(found - point, axis=1).min() for point in trace)
    print(f"{label}: {len(found)} vertices, at most {error:.2g} m from the trace")
    assert len(found) == len(trace) and error < 1e-4


empty_scene()
bpy.ops.import_scene.gltf(filepath=stem + ".glb")
compare("GLB")

empty_scene()
bpy.ops.wm.obj_import(filepath=stem + ".obj")
cache = bpy.context.scene.objects[0].modifiers.new("cache", "MESH_CACHE")
cache.cache_format, cache.filepath = "PC2", stem + ".pc2"
compare("PC2")
