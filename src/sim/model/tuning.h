// The numbers that were fitted, as against derived. Each has its unit, and what goes wrong on either side of it.
#pragma once

#include <cstddef>

namespace wobble::tuning {

// The choice of step.

// 1/s. A mode that grows by less than this counts as stable; without it, midpoint and rk4 would have no stable step.
inline constexpr double tolerated_growth = 0.01;
// Of the stable step. It leaves room for the pose to stiffen within a frame.
inline constexpr double stability_safety = 0.7;
// m/s². Bodies get thrown about with Earth's gravity even where the scene has less.
inline constexpr float least_weight = 9.81F;
// The strain that projection may leave in a body's worst edge. In a rope every edge carries that load and steps are
// cheap; in a large cloth few edges do. It rises from the first to the second in proportion to the particles.
inline constexpr double least_tolerated_strain = 0.001;
inline constexpr double most_tolerated_strain = 0.005;
inline constexpr double particles_per_tolerated_strain = 4e5;
// A gas's push on all of a skin, over the part that one ring of edges carries.
inline constexpr double gas_load_divisor = 8;
// How much longer a step may be where chains are solved whole. They then still hold eight times the body's weight.
inline constexpr double chain_step_factor = 2.5;
// rad: ωh of the fastest stretching and bending modes, below which projection adds little to a material's softness.
inline constexpr double stretching_phase = 0.7;
inline constexpr double bending_phase = 0.5;
// rad: ωh of a gas's breathing mode. The gas is an explicit force under every integrator.
inline constexpr double gas_phase = 0.5;
// Of a radius: how far the balls at the bottom of a pile may sink into each other.
inline constexpr double tolerated_overlap = 0.012;
// Iterations of pbd or relaxation that do the work of one XPBD pass, measured on the built-in scenes.
inline constexpr double gauss_seidel_iterations_per_pass = 2;
inline constexpr double jacobi_iterations_per_pass = 16;
// A body with no pins seldom hangs from one corner, so the worst of every so many of its rings of edges is ignored.
inline constexpr std::size_t rings_per_ignored_ring = 4;
// So are the few edges round a single pin of a fine cloth: one in so many, of those beyond a first number.
inline constexpr std::size_t edges_per_ignored_edge = 200;
inline constexpr std::size_t edges_always_counted = 8000;

// Contact.

// m/s. Slower impacts do not bounce, or a resting particle would hop for ever.
inline constexpr float least_bounce_speed = 0.05F;
// m/s, at which an overlap that was there from the start is undone. Faster looks like an explosion, and slower like
// glue. A collider is quickest, since nothing else keeps a particle from being pushed deeper.
inline constexpr float collider_parting_speed = 3;
inline constexpr float sphere_parting_speed = 0.5F;
inline constexpr float surface_parting_speed = 0.2F;
// Of two spheres' summed radii. A load makes shallower overlaps than this, so a deeper one was there at birth.
inline constexpr float deep_overlap = 0.1F;
// Of a surface's thickness. Contacts are gathered a little beyond it, since solving one can close the next.
inline constexpr float search_factor = 1.1F;
// Of a surface's thickness: the gap that is never closed. It must stay well above the rounding of positions.
inline constexpr float last_gap = 0.15F;
// Passes over the surface contacts in a substep. The second lets friction see the first one's normal force.
inline constexpr int surface_iterations = 2;
// Rounds of impulses before the pairs that still close are joined into impact zones, which look stiff.
inline constexpr int impulse_rounds = 6;
// Of their distance at rest: the most that two parts of one body keep, so that thick cloth does not push itself apart.
inline constexpr float rest_distance_fraction = 0.6F;
// The least flatness of neighbouring patches that are not searched. Rough drags found crossings at lower values.
inline constexpr float flat_enough = 0.55F;
// In edges. A patch spans about four at rest, and one that spans this many is blowing up.
inline constexpr float blown_up_span = 60;

// Pins.

// m/s. After an edit a pin walks to its new place, slowly enough not to tear its body.
inline constexpr double pin_catch_up_speed = 2;

}  // namespace wobble::tuning
