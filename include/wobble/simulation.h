// Public: a running scene. This header brings in all the others.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "wobble/fit.h"
#include "wobble/scene_builder.h"
#include "wobble/step.h"

namespace wobble {

struct Totals {
  double kinetic = 0;    // J
  double potential = 0;  // J, of gravity, zero at the origin, and of attractors, zero far away
  double elastic = 0;    // J
  double mean_strain = 0;
  double max_strain = 0;

  double energy() const { return kinetic + potential + elastic; }
};

struct RigidMotion {
  Vec3 center;                         // m, of mass
  std::array<float, 4> orientation{};  // A unit quaternion: w, x, y, z.
  Vec3 velocity;                       // m/s
  Vec3 spin;                           // rad/s, in world axes
};

// Bodies and emitters that are stepped together.
struct IslandDevice {
  std::vector<std::string> names;
  bool on_gpu = false;
  std::string reason;  // Why it is not, to follow "because".
};

// The same, with the integrator that they take.
struct IslandIntegrator {
  std::vector<std::string> names;
  std::string integrator;
  std::string reason;  // To follow "because". Empty if the scene names it.
};

// What two things press on each other with. A surface is named by one of the particles round the place.
struct Touch {
  std::size_t particle = 0;
  std::optional<std::size_t> other;  // Nothing for a collider.
  Vec3 force;                        // N, on the first, with friction
};

// One number that a probe gives, such as "bob.x".
struct ProbeValue {
  std::string name;
  std::string unit;
  double value = 0;  // Not a number while it reads nothing.
  std::string note;  // What has become of its target, if anything has.
};

// A way to swing about the rest shape.
struct NaturalMode {
  double frequency = 0;     // Hz
  std::vector<Vec3> shape;  // One entry a particle. The point that moves most moves by 1.
  std::vector<Vec3> turns;  // One entry for each rigid body, in rad for that move, and for each segment that twists.
};

// The hand's spring.
struct Hold {
  std::size_t particle = 0;
  Vec3 target;  // m
};

// One thread may use it at a time. Several simulations can run at once.
class WOBBLE_PUBLIC Simulation {
 public:
  // At time 0. No `threads` means one a core; any number gives the same bits. Throws InputError.
  explicit Simulation(const SceneBuilder& scene, int threads = 0);
  // From a snapshot. Throws InputError.
  static Simulation resume(const std::filesystem::path& snapshot, int threads = 0);

  // From to_bytes(). Throws InputError.
  static Simulation from_bytes(std::string_view snapshot, int threads = 0);

  // It goes on to the same bits. The two share one's own integrator.
  Simulation copy() const;

  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  // Throws Diverged, or whatever one's own integrator throws. The state is spoilt after that, and whatever would step,
  // change or save it throws the same again. A DeviceError spoils nothing.
  void step(std::int64_t frames = 1);

  // Why the steps so far may be wrong, with the frame, the body and what to change. Each is given once.
  std::vector<std::string> take_warnings();
  // For the next frame.
  std::vector<IslandIntegrator> island_integrators() const;

  SceneBuilder scene() const;
  // Goes on under an edited scene. Whatever the edit does not restart keeps its motion. Throws InputError, and then
  // nothing has changed.
  void change(const SceneBuilder& scene);
  // Takes the place of the scene's integrator; an empty one gives it back. Automatic substeps are those that
  // symplectic_euler would need. It is not saved in a snapshot.
  void use_integrator(Integrate integrate);

  // Sets the scene's solver.device, and goes on. Throws DeviceError if there is no GPU, and then nothing has changed.
  void use_gpu(bool wanted = true);
  // The GPU's name. Empty while the scene asks for the processor. This and the next throw DeviceError.
  std::string gpu_name() const;
  // Whether that is only a software driver, and so much slower than the processor.
  bool gpu_is_software() const;
  // Where the next frame will be stepped. Empty while the scene asks for the processor.
  std::vector<IslandDevice> island_devices() const;

  std::int64_t frame() const;
  double time() const;  // s
  Totals totals() const;

  // Copies, with one entry a particle: each body's in the scene's order, then the emitted ones, oldest first.
  // A rigid body has one, at its centre of mass. A liquid's count as emitted.
  std::vector<Vec3> positions() const;   // m
  std::vector<Vec3> velocities() const;  // m/s
  std::vector<float> masses() const;     // kg

  // These take such lists, and wake everything. A pin goes back to its place. From here to cut(), a call that throws
  // InputError changes nothing.
  void set_positions(std::span<const Vec3> positions);
  void set_velocities(std::span<const Vec3> velocities);

  // Pins particles of soft bodies, or moves their pins. Each goes evenly to its place during the next frame.
  void pin(std::span<const std::size_t> particles, std::span<const Vec3> places);
  void unpin(std::span<const std::size_t> particles);
  // Forces in N on particles of bodies, which last until the next call replaces them. They become part of the scene,
  // as forces of type load whose names begin with "applied to ".
  void apply_forces(std::span<const std::size_t> particles, std::span<const Vec3> forces);
  // Pulls a particle toward a place, as the mouse does. Call it again to move the hand.
  void grab(std::size_t particle, Vec3 target);
  void release();
  std::optional<Hold> held() const;
  // The blade is the endless wedge between the rays from `tip` through `a` and through `b`. Returns whether it cut.
  bool cut(Vec3 tip, Vec3 a, Vec3 b);

  // Those that bore a load at the end of the last frame. Spray that meets only colliders, and liquids, are left out.
  std::vector<Touch> contacts() const;

  // In the scene's order. Forces, pressures and accelerations are means over the last frame.
  std::vector<ProbeValue> probes() const;

  // Goes to the stable rest shape, and leaves the clock alone. This and the next two throw InputError if there is none,
  // and then nothing has changed.
  void settle();
  // The lowest, about that shape and without damping. Motions that nothing resists are left out.
  std::vector<NaturalMode> modes(std::size_t count = 10) const;
  // Settles, and sets it swinging with this amplitude in m.
  void start_in(const NaturalMode& mode, double amplitude);

  // Places in those lists, which hold until the next step or change. These throw InputError if no body or emitter has
  // the name. Triangles are anticlockwise seen from outside; a jelly has those of its surface.
  std::vector<std::size_t> particles_of(std::string_view name) const;
  std::vector<std::array<std::size_t, 3>> triangles_of(std::string_view name) const;

  // These throw InputError if no rigid body, or no joint, has the name.
  RigidMotion motion_of(std::string_view name) const;
  bool is_broken(std::string_view joint) const;

  void save_snapshot(const std::filesystem::path& path) const;
  // What that file would hold.
  std::string to_bytes() const;

 private:
  struct Parts;

  explicit Simulation(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace wobble
