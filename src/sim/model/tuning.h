// The numbers that were fitted, as against derived. Each has its unit, and what goes wrong on either side of it.
#pragma once

#include <cstddef>

namespace wobble::tuning {

// What a solve may leave undone at the normal quality. Together these keep a body within 5% of its true deformation,
// unless the difference is too small to see.

// Of a body's true deformation.
inline constexpr float tolerated_error_fraction = 0.025F;
// Of a body's size: how far the errors may move its load in any case. Without it, a rigid body would take every
// substep.
inline constexpr float tolerated_shift = 5e-4F;
// rad: the same for the twist of a rod.
inline constexpr float tolerated_twist = 2e-3F;
// The false strain of any one element, such as the edge at a pin.
inline constexpr float tolerated_element_strain = 0.02F;
// m/s². vbd's error is measured against the body's acceleration, plus this for a body at rest.
inline constexpr float least_descent_acceleration = 3;
// Of the peak energy of motion: what one frame may make from nothing. With less, the rise in substeps makes more.
inline constexpr double tolerated_energy_gain = 0.01;
// 1/s: the fraction of its energy of motion that a first-order method may damp away, where steps are cheap enough.
inline constexpr double tolerated_damping_rate = 0.02;
// The fraction that is reported. It is 5% of an amplitude.
inline constexpr double reported_damping = 0.1;
// s, over which the peak of the energy and the fraction of it that was damped are forgotten.
inline constexpr double peak_energy_memory = 10;
inline constexpr double damping_memory = 3;
// Of a body's size. A motion with less energy than a fall from this height is too small to care about.
inline constexpr double least_fall = 2e-3;

// Newton's method.

// rad: how much of a vibration, or of a curve in a path, a step may take. A period is then 0.2% too long.
inline constexpr double step_angle = 0.1;
// In a frame of 1/60 s. They follow up to 20 Hz with no loss to speak of, and 60 Hz to 3% of its period.
inline constexpr double sight_substeps = 16;
// Of an island's size.
inline constexpr double unseen_length = 1e-4;
// Of a step's travel: what its solve may leave at the default tolerance. With more, energy drifts.
inline constexpr double solve_error = 3e-5;
// s, over which the energy of a motion is forgotten.
inline constexpr double motion_memory = 1;

// The warm start of XPBD.

// Of a damper's time c / k, by which a force may trail. Above 1 vibrations grow.
inline constexpr float lag_per_damping_time = 0.5F;
// The same for xpbd_bdf2, which damps little of its own.
inline constexpr float second_order_lag_per_damping_time = 0.25F;
// Under xpbd_bdf2 an element that is too stiff for the step would flutter. It gets a damper of so many substeps,
// blended in between these values of k h² Σ w |grad C|². That is nothing to a resolved motion, and vanishes with h.
inline constexpr float unresolved_damping_time = 2;
inline constexpr float resolved_rate = 0.5F;
inline constexpr float unresolved_rate = 2;
// The ratio of two sets' damping times, each plus a substep, above which their order matters. On a lattice of springs
// the least that was unstable is 1.8.
inline constexpr float unlike_damping = 1.75F;
// Substeps. Implicit Euler damps like a damper of time h.
inline constexpr float implicit_euler_lag = 0.5F;
// Substeps. A shorter lag gains less than keeping the multipliers costs.
inline constexpr float shortest_useful_lag = 0.2F;

// Of its length. A chain's link whose tension would move its ends by more is taut. At twice this it would zigzag.
inline constexpr float taut_move = 0.25F;

// Vertex block descent.

// The passes at the end that are not accelerated.
inline constexpr int plain_descent_passes = 2;
// Of (k h² + c h) ω². Weaker bending is evaluated once a substep. It is stable so up to 1, which a fold can bring near.
inline constexpr float weak_bending_rate = 0.25F;
// Of the tolerated error. With automatic substeps the passes stop below this. Above 0.38 no substep would be given up.
inline constexpr double spare_descent_error = 0.3;
// With a larger radius all passes are taken, since a small move no longer shows a small error.
inline constexpr double trusted_spectral_radius = 0.7;
// Chebyshev's method diverges if it is told a radius much above the true one.
inline constexpr double largest_spectral_radius = 0.9;

// Slivers.

// A triangle is one if its height is below both of these parts, of the median height and of its own length.
inline constexpr double sliver_to_median = 0.2;
inline constexpr double sliver_to_length = 0.05;

// Solids.

// Clay flows until a cell is about so many times thinner than it was built, and is elastic beyond. A thinner cell would
// set the step.
inline constexpr float most_plastic_stretch = 4;
// s. A crack runs on by an edge or a cell at most so often, since each time its body is built again.
inline constexpr double crack_interval = 1.0 / 240;
// Of half a cell: how far each lip of a crack in a solid is drawn back.
inline constexpr float lip_opening = 0.08F;

// The barrier in a spring jelly.

// Of a cell's volume, below which it begins. Springs alone hold a cell up to about here.
inline constexpr float barrier_volume = 0.5F;
// Times the stretch and shear stiffness. It must outweigh the springs that hold a mirrored cell.
inline constexpr float barrier_stiffness = 3;
// It is left out of a frame that begins with every cell above this volume and ends with none below the first.
inline constexpr float barrier_watch_volume = 0.7F;

// The choice of step.

// The error that the next frame aims at, and the one at which this frame is redone, over what is tolerated.
inline constexpr double aimed_error = 0.6;
inline constexpr double rejected_error = 2.5;
// Substeps are given up only when this fraction of them would do, and then by a fraction that grows with each such
// frame up to a limit. Faster changes shake a body that is coming to rest.
inline constexpr double spare_substeps = 0.8;
inline constexpr double release_per_calm_frame = 0.002;
inline constexpr double fastest_release = 0.15;
// An error below this part of the tolerated one shakes nothing. Dear substeps beyond the first guess then go by this
// fraction in a frame.
inline constexpr double negligible_error = 0.02;
inline constexpr double free_release = 0.3;
// Of the energy of motion: what a rise in substeps may add, unless the frame must be redone. A small rise is always
// allowed.
inline constexpr double tolerated_stiffening = 0.002;
inline constexpr double gentle_rise = 1.03;
// Errors can rise steeply below some count, so the release stops this far above the last that failed. That is forgotten
// over so many s.
inline constexpr double above_failure = 1.2;
inline constexpr double failure_memory = 10;
// The work that a second may take for the sake of less damping alone, in steps of one spring: about 0.1 s of a core.
inline constexpr double damping_work_rate = 6e7;
// In the same unit, for each particle: its own step, and its contact with surfaces or as a sphere.
inline constexpr double particle_work = 4;
inline constexpr double contact_work = 100;
// 1/s: the most substeps that are taken for that, however cheap.
inline constexpr double damping_step_rate = 12'000;

// Without contact nothing hides that damping. So above this many times the tolerated rate, substeps are taken however
// dear, up to so many a second.
inline constexpr double glaring_damping = 5;
inline constexpr double glaring_step_rate = 2400;
// 1/s. A mode that grows by less than this counts as stable; without it, midpoint and rk4 would have no stable step.
inline constexpr double tolerated_growth = 0.01;
// Of the stable step. It leaves room for the pose to stiffen within a frame.
inline constexpr double stability_safety = 0.7;
// m/s². Bodies get thrown about with Earth's gravity even where the scene has less.
inline constexpr float least_weight = 9.81F;
// The rest are for the first frame's guess, and for the integrators that do not measure their error.
// The strain that projection may leave in a body's worst edge. In a rope every edge carries that load and steps are
// cheap; in a large cloth few edges do. It rises from the first to the second in proportion to the particles.
inline constexpr double least_tolerated_strain = 0.001;
inline constexpr double most_tolerated_strain = 0.005;
inline constexpr double particles_per_tolerated_strain = 4e5;
// A cloth's rates count up to this many times their median, so that a few small triangles do not set the step. A grid's
// corners have about this.
inline constexpr float typical_rate_factor = 2;
// A gas's push on all of a skin, over the part that one ring of edges carries.
inline constexpr double gas_load_divisor = 8;
// How much longer a step may be where chains are solved whole. The limit is then what lies between them.
inline constexpr double chain_step_factor = 10;
// rad: ωh of the fastest stretching and bending modes, below which projection adds little to a material's softness.
inline constexpr double stretching_phase = 0.7;
inline constexpr double bending_phase = 0.5;
// rad: ωh of a gas's breathing mode. The gas is an explicit force under every integrator.
inline constexpr double gas_phase = 0.5;
// Of a radius: how far the balls at the bottom of a pile would sink with no warm start. With it they sink a fifth of
// that.
inline constexpr double tolerated_overlap = 0.03;
// Iterations of pbd or relaxation that do the work of one XPBD pass, measured on the built-in scenes.
inline constexpr double gauss_seidel_iterations_per_pass = 2;
inline constexpr double jacobi_iterations_per_pass = 16;
// A body with no pins seldom hangs from one corner, so the worst of every so many of its rings of edges is ignored.
inline constexpr std::size_t rings_per_ignored_ring = 4;

// Contact.

// Of the smaller radius: the change in a pass below which a solve may stop. Ten times more lets a pile collapse.
inline constexpr float contact_residual = 0.02F;
// m/s². Where it is cheap, a solve goes on until its error is less than this.
inline constexpr float least_contact_acceleration = 0.02F;
// The passes over one batch of contacts that a second may take for that: about 0.05 s of a core.
inline constexpr double contact_work_rate = 6e5;
// Above this ratio of masses the work grows with its root, as the passes needed do. A block on a sheet creeps
// otherwise.
inline constexpr float like_masses = 6;
// The passes that are allowed however dear, and however cheap. A ratio of masses of 1,000 takes about 100 from cold.
inline constexpr int needed_contact_passes = 30;
inline constexpr int most_contact_passes = 400;
// Passes of impacts, however dear. What still closes after them does not bounce.
inline constexpr int fewest_impact_passes = 3;
// Of the least squared residual since the momentum was last dropped. At 1, noise drops it too often.
inline constexpr double restart_growth = 1.5;
// Of the first pass's squared residual. Above it the momentum is dropped for good.
inline constexpr double spiral_growth = 4;
// Fewer batches than this are not worth a second thread.
inline constexpr std::size_t fewest_shared_batches = 300;
// Of the smaller radius: the overlap that is left alone, so that a pile can come to rest.
inline constexpr float contact_slop = 0.01F;
// m/s². An overlap is undone at the speed from which this would just stop it, so its time goes with the root of its
// size. An elastic body takes up that speed, and would jump if this were near gravity.
inline constexpr float elastic_parting = 1;
inline constexpr float loose_parting = 20;
// Of a radius: how near a particle must come to a collider for the elements or another contact to press it there.
inline constexpr float collider_margin = 0.5F;
// Of a radius: a path over which a mesh counts as flat.
inline constexpr float short_mesh_path = 0.2F;
// Of a surface's thickness: a slide in one substep that turns the normal too far to take it from the start.
inline constexpr float quick_slide = 0.3F;
// Sines of how far outside its cone a normal may lie. Crossed edges keep sheets apart between their vertices, so
// fewer of those are left out.
inline constexpr float vertex_excess = 0.1F;
inline constexpr float edge_excess = 0.5F;
// Under implicit_euler: a contact's stiffness over its particles' own, and the most solves of one substep.
inline constexpr float contact_penalty = 10;
inline constexpr int contact_rounds = 12;
// m/s², times the lighter body's mass: the pull on crossed surfaces. It must lift that body against friction.
inline constexpr float untangling_acceleration = 40;
// m/s². They are made to part at the root of this times an edge. A faster pull whips a free sheet about.
inline constexpr float untangling_parting = 0.68F;
// Of a surface's thickness. Contacts are gathered a little beyond it, since solving one can close the next.
inline constexpr float search_factor = 1.1F;
// In edges: how much farther a search looks that must serve several substeps, and how far apart the paths that it
// follows may run. More of either lists more pairs, and less calls for more searches.
inline constexpr float interval_margin = 0.07F;
inline constexpr float longest_sweep = 1;
// Of the least radius: how deep a pair that was not listed could come before the search is repeated.
inline constexpr float missed_depth = 0.6F;
// The same, for a pair that was listed but left to its neighbour, as the surface turns.
inline constexpr float turning_depth = 0.03F;
// Of a surface's thickness: the slide of a loaded contact after which the search is repeated.
inline constexpr float stale_slide = 0.5F;
// Of a surface's thickness: the gap that is never closed. It must stay well above the rounding of positions.
inline constexpr float last_gap = 0.15F;
// m/s². A pair that was stopped at that gap is opened at the root of this times its thickness. Pairs that contradict
// each other add that speed in turn.
inline constexpr float gap_opening = 0.25F;
// Rounds of impulses before the pairs that still close are joined into impact zones, which look stiff.
inline constexpr int impulse_rounds = 6;
// Of their distance at rest: the most that two parts of one body keep, so that thick cloth does not push itself apart.
inline constexpr float rest_distance_fraction = 0.6F;
// The least flatness of neighbouring patches that are not searched. Rough drags found crossings at lower values.
inline constexpr float flat_enough = 0.55F;
// In edges. A patch spans about four at rest, and one that spans this many is blowing up.
inline constexpr float blown_up_span = 60;
// Of its rest volume. A solid with less is flat or inside out, and may pass through itself to recover.
inline constexpr double flattened_volume = 0.05;

// Rigid bodies. A size here is the smaller body's inner radius.

// Of a size: the change in a pass below which a solve may stop, and the overlap that is left alone.
inline constexpr float rigid_residual = 0.01F;
inline constexpr float rigid_slop = 1e-3F;
// m/s², as loose_parting.
inline constexpr float rigid_parting = 5;
// Of a size: how near two bodies must come for another contact to be able to press them together.
inline constexpr double rigid_margin = 0.04;
// The same, of a particle's radius.
inline constexpr double soft_margin = 0.5;
// Of a size: the travel after which a manifold is made again. Until then its arms are stale by as much.
inline constexpr double stale_manifold = 0.005;
// Of a joint's smaller outer radius, as the first two.
inline constexpr double joint_residual = 1e-4;
inline constexpr double joint_slop = 1e-4;
// Of a body's size: the gap in a joint that is reported.
inline constexpr double open_joint = 0.1;
// rad in a substep: the most that a body turns, and the phase of its quickest swing on a joint. That is unstable at 2.
inline constexpr double rigid_turn = 0.1;
inline constexpr double swing_phase = 1.4;
// Beyond so many rigid bodies in an island of nothing else, the steps grow with their count, by at most the second
// number. A fall of 1 m is then under 2% too long.
inline constexpr double large_pile = 150;
inline constexpr double longest_pile_step = 4;
// The passes over manifolds that a second takes however dear they are. With fewer, a tall pile sways.
inline constexpr double manifold_pass_rate = 900;
// A frame that passes those by these factors is taken again.
inline constexpr double rejected_turn = 3;
inline constexpr double rejected_swing = 1.5;
// Of its own size: the most that a body travels in a substep, where that takes no more than so many substeps a second.
// Beyond that it still passes through nothing, and loses part of a substep at an impact.
inline constexpr double rigid_travel = 0.5;
inline constexpr double travel_step_rate = 4000;

// Liquids. Δ is the spacing, and c the speed of sound.

// Of the volume, on average. It sets c.
inline constexpr double tolerated_compression = 0.008;
// c is also at least so many times the root mean square speed, ahead of an impact, but for that reason alone at most so
// many Δ a second.
inline constexpr double sound_per_speed = 5;
inline constexpr double quickest_idle_sound = 3000;
// Times σ / (ρ Δ): the pressure over the density that stands for the squeeze of the surface.
inline constexpr double capillary_head = 1;
// In Δ/c, for a factor of e. c rises only to the first fraction of what is wanted, and falls only while the second
// fraction of it would do. Following more closely would pump energy into sound waves.
inline constexpr double sound_rise_time = 110;
inline constexpr double sound_fall_time = 350;
inline constexpr double short_sound = 0.87;
inline constexpr double spare_sound = 0.75;
// The pressure rises no further beyond this, so that liquid which is born into liquid does not explode.
inline constexpr float most_compression = 0.2F;
// In ρ (support / h)²: the most pressure that a step holds. More would shake the particles sideways, and add energy.
inline constexpr float most_pressure = 0.08F;
// Bounds on the quickest modes: ω² in (c/Δ)², and the viscous rate in ν/Δ².
inline constexpr double acoustic_rate = 1.2;
inline constexpr double viscous_rate = 10;
// In c Δ: the least kinematic viscosity. With less, the particles jitter for ever.
inline constexpr double numerical_viscosity = 5e-4;
// In Δ/c: the time of the damper on the pressure.
inline constexpr double pressure_damping = 0.25;
// The longest step of a projection: in Δ/c, in Δ²/ν times viscous_rate, and in √(ρ Δ³/σ).
inline constexpr double acoustic_step = 2.8;
inline constexpr double viscous_step = 25;
inline constexpr double capillary_step = 0.2;
// Where along its path a projection takes the direction of a particle's push. At the end, the step would have to be
// shorter.
inline constexpr float push_lead = 0.1F;
// In Δ: the most that a particle travels in a substep, unless it is quicker than c/2.
inline constexpr double liquid_travel = 1;
// A liquid with only rigid bodies takes steps up to so many times the usual.
inline constexpr double liquid_step_factor = 2;
// With fixed substeps that would need more, the liquid is softer or thinner.
inline constexpr int most_pressure_stages = 12;
inline constexpr int most_viscous_stages = 40;
// In supports: the travel after which the neighbours are listed again. A pair that comes in range before that has under
// 0.02% of the density.
inline constexpr float list_slack = 0.05F;
// How much the layer on a light rigid body is softened, for each unit of its load.
inline constexpr float wall_softening = 0.2F;
// Of a liquid particle's radius: where hard contact with a collider or a rigid body begins. Pressure holds it further
// off.
inline constexpr float liquid_core = 0.5F;
// How one-sided a particle's neighbours may be, as a share of a flat face's, before it is on the surface.
inline constexpr float inner_lean = 0.25F;
// In Δ²: the area that it stands for, for each unit beyond that. It is fitted to the period of a drop.
inline constexpr float surface_area = 1.03F;
// A particle that lacks more than this share of its neighbours attracts them, with so many σΔ² for each further unit.
inline constexpr float spray_deficit = 0.35F;
inline constexpr float spray_cohesion = 2;
// In √(g Δ) times the root of the relative difference in density: how fast a lone particle rises in a heavier liquid.
inline constexpr double settling_speed = 0.5;
// In Δ: the width of the random nudge at the start.
inline constexpr double liquid_jitter = 0.01;
// Fewer particles are not worth a second thread.
inline constexpr std::size_t fewest_shared_liquid = 1500;

// Islands and sleep.

// Of a body's size, added to its box so that its own vibration stays inside.
inline constexpr float island_margin = 0.02F;
// An island sleeps after so many s in which no particle was faster than so many of its body's sizes a second, and no
// body's centre moved by so much of its size. The last tells rest from a slow creep.
inline constexpr double time_to_sleep = 0.5;
inline constexpr float still_speed = 1e-3F;
inline constexpr double still_shift = 2e-5;
// Where a body presses on itself, the contact solver's error keeps a few particles trembling in place. This fraction of
// them may be so many times faster. A slide or a turn moves far more of them.
inline constexpr double trembling_fraction = 0.05;
inline constexpr float trembling_speed = 5;
// In radii: what stands for that size where particles are loose.
inline constexpr float loose_size = 50;

// Buckling.

// A cloth or rope that is flat to this much of an edge, and shortened by this strain, gets a push of up to so many
// edges a second squared. That is far too weak to see, and enough to decide which way it buckles.
inline constexpr float perfectly_flat = 1e-3F;
inline constexpr float buckling_strain = 1e-5F;
inline constexpr float imperfection = 0.4F;

// Pins and seams.

// m/s². A seam closes at the speed from which this would just stop it. With less, a garment falls before it is sewn.
inline constexpr float seam_deceleration = 40;

// m/s. After an edit a pin walks to its new place, slowly enough not to tear its body.
inline constexpr double pin_catch_up_speed = 2;

}  // namespace wobble::tuning
