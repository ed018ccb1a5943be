#include "cli/commands.h"
#include "io/platform/system.h"
#include "sim/statics/modes.h"
#include "wobble/errors.h"

// These come last, since on Windows they define words such as near and far.
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cstdio>

namespace wobble {
namespace {

enum Status : std::uint8_t { done = 0, failed = 1, bad_input = 2, diverged = 3 };

// CLI11's own range check reads 010 as octal, and its message names no cause.
CLI::Validator whole_number(std::int64_t low, std::int64_t high) {
  const auto check = [=](std::string& text) {
    std::int64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || number < low || number > high) {
      return fmt::format("expected a whole number from {} to {}, not {}", low, high, text);
    }
    text = std::to_string(number);
    return std::string();
  };
  return {check, ""};
}

void add_scene_options(CLI::App& command, Options& options) {
  command.add_option("--set", options.assignments, "Overrides a key, as in solver.integrator=rk4; repeatable")
      ->type_name("PATH=VALUE")
      ->allow_extra_args(false);
  command.add_option("--device", options.device, "Where the steps are taken; the default is cpu")
      ->type_name("cpu|gpu")
      ->check(CLI::IsMember({"cpu", "gpu"}).description(""));
  command.add_option("--threads", options.threads, "Threads to use; the default is one a core")
      ->type_name("N")
      ->transform(whole_number(0, 4096));
}

CLI::App& add_command(CLI::App& program, const char* name, const char* purpose, Options& options,
                      void (*action)(const Options&)) {
  CLI::App& command = *program.add_subcommand(name, purpose);
  command.add_option("scene", options.scene, "A scene file, a snapshot, a mesh, or the name of a built-in scene")
      ->type_name("SCENE")
      ->required();
  add_scene_options(command, options);
  command.add_option("--frames", options.frames, "Frames to simulate; the default is 300")
      ->type_name("N")
      ->transform(whole_number(0, 1'000'000'000));
  command.callback([&options, action] {
    catch_interrupts();
    action(options);
  });
  return command;
}

void add_state_outputs(CLI::App& command, Options& options) {
  command.add_option("--trace", options.trace, "Writes each particle's position and velocity; - is standard output")
      ->type_name("F.csv");
  command.add_option("--poses", options.poses, "Writes each rigid body's pose and spin; - is standard output")
      ->type_name("F.csv");
  command.add_option("--probes", options.probes, "Writes what the probes read; - is standard output")
      ->type_name("F.csv");
  command.add_option("--snapshot", options.snapshot, "Saves the last state; give that file as SCENE to go on from it")
      ->type_name("F.wobble");
}

void describe_measuring(CLI::App& program, Options& options) {
  CLI::App& settle =
      add_command(program, "settle", "Finds the stable rest shape, and writes that one state", options, settle_command);
  add_state_outputs(settle, options);

  CLI::App& modes = add_command(program, "modes", "Lists the lowest natural frequencies about the rest shape", options,
                                modes_command);
  modes.add_option("--count", options.count, "How many; the default is 10")
      ->type_name("N")
      ->transform(whole_number(1, most_modes));

  CLI::App& fit = add_command(program, "fit", "Finds the values of keys with which the probes read what was measured",
                              options, fit_command);
  fit.add_option("--data", options.data,
                 "The measurements: a column of times, and columns named as the probes' readings")
      ->type_name("F.csv")
      ->required();
  fit.add_option("--vary", options.keys, "A key to find, from the scene's value; repeatable")
      ->type_name("PATH")
      ->allow_extra_args(false)
      ->required();
  fit.add_option("--column", options.columns, "Matches a column to a reading or to time, as in x=bob.x; repeatable")
      ->type_name("COLUMN=READING")
      ->allow_extra_args(false);

  for (CLI::App* command : {&modes, &fit})
    command->add_option("-o,--output", options.output, "Also writes the table as CSV")->type_name("F.csv");
  for (CLI::App* command : {&settle, &modes, &fit}) {
    for (const char* option : {"--frames", "--device"}) command->remove_option(command->get_option(option));
  }
}

void describe(CLI::App& program, Options& options) {
  program.set_version_flag("--version", "wobble " WOBBLE_VERSION);
  program
      .add_option("scene", options.scene, "Opens the window with a scene file, a snapshot, a mesh or a built-in scene")
      ->type_name("SCENE");
  add_scene_options(program, options);
  program.require_subcommand(0, 1);
  program.footer("Exit status: 0 done, 2 bad input, 3 the simulation diverged, 1 anything else.");

  program.add_subcommand("list", "Prints the built-in scenes")->callback(list_command);
  add_command(program, "check", "Validates a scene, and prints its counts, its step and its stable step", options,
              check_command);

  CLI::App& run = add_command(program, "run", "Simulates with no display", options, run_command);
  add_state_outputs(run, options);
  run.add_option("--stats", options.stats, "Writes energies, strain and step time; - is standard output")
      ->type_name("F.csv");
  run.add_flag("--profile", options.profile, "Prints where the time went, by stage and by island, to standard error");

  run.add_option("--every", options.every, "Writes only every K-th frame, with the first and the last")
      ->type_name("K")
      ->transform(whole_number(1, 1'000'000'000));

  describe_measuring(program, options);

  CLI::App& exporter =
      add_command(program, "export", "Writes the animation for other programs", options, export_command);
  exporter.add_option("-o,--output", options.output, "F.glb, F.pc2 (with F.obj), or DIR/ for an OBJ file a frame")
      ->type_name("FILE")
      ->required();

  exporter.add_flag("--colliders", options.exported.colliders, "Puts the colliders in the GLB too, with their motion");
  exporter.add_flag("--each-body", options.exported.each_body, "Also writes F.NAME.pc2 and F.NAME.obj for each body");

  CLI::App& render = add_command(program, "render", "Draws with no display", options, render_command);
  render.add_option("-o,--output", options.output, "F.png for the last frame; F.gif, F.mp4, or DIR/ for a PNG a frame")
      ->type_name("FILE")
      ->required();
  render.add_option("--size", options.size, "In pixels; the default is 1280x720")->type_name("WxH");
  render.add_option("--vary", options.variations, "Draws a labelled pane for each of up to four values")
      ->type_name("PATH=A,B,C")
      ->allow_extra_args(false);
  render.add_flag("--overlay", options.overlay, "Draws the panes as ghosts in one view");

  // It serves the Python package that it comes with, and is not listed.
  CLI::App& draw = *program.add_subcommand("draw")->group("");
  draw.add_option("--size", options.size);
  draw.add_flag("--overlay", options.overlay);
  draw.callback([&options] { draw_command(options); });

  CLI::App& compare = add_command(program, "compare", "Runs every combination of some values, and tabulates them",
                                  options, compare_command);
  compare.add_option("--vary", options.variations, "A key and its values; repeatable")
      ->type_name("PATH=A,B,C")
      ->allow_extra_args(false);
  compare.add_option("-o,--output", options.output, "Also writes the table as CSV")->type_name("F.csv");
  compare
      .add_option("--probe", options.channels,
                  "A reading to tabulate, such as bob.x; repeatable. The default is each probe's first")
      ->type_name("NAME")
      ->allow_extra_args(false);
  compare.add_flag("--no-reference", options.no_reference,
                   "Skips the small-step run that the error is measured against");
}

Status report(Status status, const char* message) {
  spdlog::error(message);
  return status;
}

Status run(const std::vector<std::string>& arguments) {
  spdlog::set_default_logger(spdlog::stderr_color_mt("wobble"));
  spdlog::set_pattern("wobble: %^%l%$: %v");
  Options options;
  CLI::App program("Wobble: a sandbox for cloth, jelly, rope and particles.", "wobble");
  program.allow_windows_style_options(false);  // A path may begin with a slash.
  describe(program, options);
  try {
    program.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend() - 1));  // CLI11 takes them backward.
    if (program.get_subcommands().empty()) window_command(options);
  } catch (const CLI::ParseError& error) {
    if (program.exit(error) != 0) return bad_input;
  } catch (const InputError& error) {
    return report(bad_input, error.what());
  } catch (const Diverged& error) {
    return report(diverged, error.what());
  } catch (const std::bad_alloc&) {
    return report(failed, "there is not enough memory for this scene");
  } catch (const std::exception& error) {
    return report(failed, error.what());
  }
  return std::fflush(stdout) == 0 && std::ferror(stdout) == 0 ? done
                                                              : report(failed, "cannot write to standard output");
}

}  // namespace
}  // namespace wobble

int main(int count, char** arguments) { return wobble::run(wobble::begin_program(count, arguments)); }
