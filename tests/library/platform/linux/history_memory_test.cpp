// The history's count of its memory, against the allocator's. The sanitizers bring an allocator that gives no count.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <malloc.h>

#include "io/scene_files.h"
#include "lab/laboratory.h"
#include "support/models.h"
#include "support/run.h"

namespace wobble::test {
namespace {

using EachFrame = std::function<void(Laboratory&, int)>;

double heap_bytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); }

// What forgetting the history frees, over what it says that it holds.
double held_over_counted(const Scene& scene, const EachFrame& act = {}) {
  std::optional<Laboratory> lab(std::in_place, start_of(scene), 1);
  for (int frame = 0; frame < 24; ++frame) {
    if (act) act(*lab, frame);
    EXPECT_EQ(lab->view_state().refusal, "");
    lab->advance();
  }
  const RunSet running = lab->runs();
  History history = lab->history();
  lab.reset();
  const auto counted = static_cast<double>(history.bytes());
  const double with_it = heap_bytes();
  history = History();
  return (with_it - heap_bytes()) / counted;
}

EachFrame sliding(const std::string& path, double from) {
  return [=](Laboratory& lab, int frame) {
    lab.apply(command::SetValue{lab.runs().scene->resolve(path, ""), from * (1 + 0.001 * frame)});
  };
}

void expect_true_count(double ratio, std::string_view what) {
  EXPECT_LT(ratio, 1.15) << what;
  EXPECT_GT(ratio, 0.5) << what;
}

TEST(HistoryMemory, CountsWhatEachKindOfBodyKeeps) {
  for (const char* name : {"clay", "tearing", "rods", "fountain", "dominoes", "lesson_liquid"})
    expect_true_count(held_over_counted(load_scene(name)), name);
}

TEST(HistoryMemory, CountsTheMeshesThatEditsReplace) {
  const ScratchFolder folder;
  folder.write("ball.obj", ball_obj(0.2, 20));
  const std::string mesh = "mesh = 'ball.obj'\nfit = 0.4\n";
  const std::string block = "[[body]]\ntype = 'rigid'\ncenter = [0, 9, 0]\n";
  const std::string terrain = "[[collider]]\nname = 'a'\ntype = 'terrain'\nheight = '0.1 * sin(x)'\n";
  const std::string collider = "[[collider]]\nname = 'a'\ntype = 'mesh'\n" + mesh;
  for (const auto& [text, path] : std::vector<std::pair<std::string, std::string>>{
           {collider, "collider.a.fit"},
           {block + collider, "collider.a.fit"},
           {terrain, "collider.a.friction"},
           {block + terrain, "collider.a.friction"},
           {"[[body]]\nname = 'a'\ntype = 'rigid'\nshape = 'mesh'\n" + mesh, "body.a.fit"},
           {"[[body]]\nname = 'a'\ntype = 'jelly'\n" + mesh, "body.a.fit"}}) {
    folder.write("scene.toml", "version = 1\n" + text);
    expect_true_count(held_over_counted(load_scene(folder / "scene.toml"), sliding(path, 0.4)), text);
  }
}

TEST(HistoryMemory, CountsTheScenesThatASliderLeaves) {
  std::string text;
  for (int k = 0; k < 200; ++k)
    text += fmt::format("[[body]]\ntype = 'rigid'\nsize = [0.1, 0.1, 0.1]\ncenter = [{}, 0, 0]\nmass = 1\n", k);
  expect_true_count(held_over_counted(scene_from(text), sliding("world.damping", 1)), "200 blocks");
}

}  // namespace
}  // namespace wobble::test
#endif
