"""Has Blender play what scripts/check-exports wrote into a folder, and compares that with Wobble's own traces."""

import csv
import os
import sys

import bpy
import numpy

numpy.bool = bool  # Blender 3.4's glTF importer uses a name that NumPy 1.24 removed.

folder, frame = os.path.abspath(sys.argv[-2]), int(sys.argv[-1])


def trace(stem, body=None):
    with open(f"{folder}/{stem}.csv", newline="") as file:
        return numpy.array([[float(row[k]) for k in "xyz"] for row in csv.DictReader(file)
                            if int(row["frame"]) == frame and body in (None, row["body"])])


def load(name):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.render.fps = 60
    importers = {"glb": bpy.ops.import_scene.gltf, "obj": bpy.ops.wm.obj_import, "stl": bpy.ops.wm.stl_import,
                 "ply": bpy.ops.wm.ply_import if bpy.app.version >= (4,) else bpy.ops.import_mesh.ply}
    importers[name[-3:]](filepath=f"{folder}/{name}")
    return next(item for item in bpy.context.scene.objects if item.type == "MESH")


def played(item):
    bpy.context.scene.frame_set(frame)
    item = item.evaluated_get(bpy.context.evaluated_depsgraph_get())
    upright = [item.matrix_world @ vertex.co for vertex in item.data.vertices]
    return numpy.array([(p.x, p.z, -p.y) for p in upright])  # Blender has z up.


def compare(label, found, wanted, allowed=1e-4):
    error = max(numpy.linalg.norm(found - point, axis=1).min() for point in wanted)
    print(f"{label}: {len(found)} vertices, at most {error:.2g} m from the trace")
    assert error < allowed


def edge_lengths(item, points):
    ends = numpy.array([edge.vertices[:] for edge in item.data.edges])
    return numpy.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)


def drive(name, stem, body=None):
    """With vertices in the wrong order the points would match, but the edges would not keep their lengths."""
    item = load(name)
    before = edge_lengths(item, played(item))
    cache = item.modifiers.new("cache", "MESH_CACHE")
    cache.cache_format, cache.filepath = "PC2", f"{folder}/{stem}.{body}.pc2" if body else f"{folder}/{stem}.pc2"
    if not name.endswith(".obj"):
        item.rotation_mode, item.rotation_euler = "XYZ", (numpy.pi / 2, 0, 0)
    compare(f"PC2 on {name}", played(item), trace(stem, body))
    assert (numpy.abs(edge_lengths(item, played(item)) - before) <= 0.5 * before).all()
    return item


compare("GLB", played(load("curtain.glb")), trace("curtain"))
drive("curtain.obj", "curtain")
drive("mixed.obj", "mixed")

# The user's own files, and not Wobble's copies.
for kind in ("obj", "glb", "ply", "stl"):
    model = drive(f"own.{kind}", "models", kind)
    assert kind == "stl" or model.data.uv_layers

load("models.glb")
objects = bpy.context.scene.objects
assert any(node.type == "TEX_IMAGE" for node in objects["obj"].material_slots[0].material.node_tree.nodes)

load("whole.glb")
objects = bpy.context.scene.objects
compare("A torn cloth", played(objects["torn"]), trace("whole", "torn"))
compare("An emitter", played(objects["fountain"]), trace("whole", "fountain"), 0.0201)
compare("A moving collider", played(objects["box"]).mean(axis=0, keepdims=True), [(5 + frame / 60, 0, 0)])
