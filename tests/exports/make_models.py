"""Has Blender save one textured model in each format, as a user's own files, with scenes that use them."""

import sys
from pathlib import Path

import bpy
import numpy

numpy.bool = bool  # Blender 3.4's glTF exporter uses a name that NumPy 1.24 removed.

folder = Path(sys.argv[-1]).resolve()
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.mesh.primitive_uv_sphere_add(segments=16, ring_count=8, radius=0.3)
bpy.ops.object.shade_smooth()
picture = bpy.data.images.new("grid", 64, 64)
picture.generated_type = "COLOR_GRID"
picture.filepath_raw = str(folder / "grid.png")
picture.save()
material = bpy.data.materials.new("skin")
material.use_nodes = True
texture = material.node_tree.nodes.new("ShaderNodeTexImage")
texture.image = picture
material.node_tree.links.new(texture.outputs[0], material.node_tree.nodes["Principled BSDF"].inputs[0])
bpy.context.object.data.materials.append(material)

bpy.ops.wm.obj_export(filepath=str(folder / "own.obj"))
bpy.ops.export_scene.gltf(filepath=str(folder / "own.glb"))
for kind in ("ply", "stl"):
    save = getattr(bpy.ops.wm, f"{kind}_export") if bpy.app.version >= (4, 1) else getattr(bpy.ops.export_mesh, kind)
    save(filepath=str(folder / f"own.{kind}"))

(folder / "models.toml").write_text("".join(
    f"[[body]]\nname = '{kind}'\ntype = 'cloth'\nmaterial = 'leather'\nmesh = 'own.{kind}'\ncenter = [{k}, 1, 0]\n"
    "pins = [0]\n" for k, kind in enumerate(("obj", "glb", "ply", "stl"))))
(folder / "whole.toml").write_text(
    "[[body]]\nname = 'torn'\ntype = 'cloth'\nresolution = [8, 8]\nmass = 5\npins = ['corners']\ntear_at = 0.05\n"
    "[[emitter]]\nposition = [3, 0, 0]\nlifetime = 0.1\n"
    "[[collider]]\ntype = 'box'\ncenter = [5, 0, 0]\npath = ['t', '0', '0']\n")
(folder / "mixed.toml").write_text(
    "[[body]]\npositions = [[3, 0, 0], [4, 0, 0]]\n[[body]]\ntype = 'cloth'\nresolution = [4, 4]\npins = ['v0']\n")
