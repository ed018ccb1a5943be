"""The drape workload in Blender's cloth. For each frame it prints FRAME, the seconds taken, and every position."""

import sys
import time

import bpy

WIDTH = 1.4  # m
HEIGHT = 0.6  # m
DISTANCE = 0.004  # m, twice the radius of Wobble's particles


def add_collider() -> None:
    """Makes the active object one."""
    bpy.context.object.modifiers.new("collision", "COLLISION")


def add_cloth(side: int, frames: int) -> bpy.types.Object:
    """Its vertices are numbered as Wobble's. Blender has z up."""
    steps = [WIDTH * (k / (side - 1) - 0.5) for k in range(side)]
    firsts = [j * side + i for j in range(side - 1) for i in range(side - 1)]
    mesh = bpy.data.meshes.new("cloth")
    mesh.from_pydata([(x, -z, HEIGHT) for z in steps for x in steps], [],
                     [(k, k + side, k + side + 1, k + 1) for k in firsts])
    cloth = bpy.data.objects.new("cloth", mesh)
    bpy.context.collection.objects.link(cloth)
    modifier = cloth.modifiers.new("cloth", "CLOTH")
    modifier.point_cache.frame_end = frames + 1
    modifier.collision_settings.use_self_collision = True
    modifier.collision_settings.distance_min = modifier.collision_settings.self_distance_min = DISTANCE
    return cloth


def main(side: int, frames: int) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.fps = 60
    bpy.ops.mesh.primitive_plane_add(size=6)
    add_collider()
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.25, location=(0, 0, 0.25))
    add_collider()
    cloth = add_cloth(side, frames)
    scene.frame_set(1)
    for frame in range(2, frames + 2):
        start = time.perf_counter()
        scene.frame_set(frame)
        seconds = time.perf_counter() - start
        vertices = cloth.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.vertices
        print("FRAME", seconds, *(f"{v.co.x:.7g} {v.co.z:.7g} {-v.co.y:.7g}" for v in vertices), flush=True)


main(int(sys.argv[-2]), int(sys.argv[-1]))
