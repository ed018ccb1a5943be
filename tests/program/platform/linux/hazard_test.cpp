// Awkward names, and output that cannot be finished.
#include <unistd.h>

#include <thread>

#include "io/signature.h"
#include "program/program.h"
#include "scene/value.h"

namespace wobble::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

class Hazard : public Program {
 protected:
  // Each writes to a name that begins with "out".
  const std::vector<Words> writers{{"run", "curtain", "--trace", "out.csv"},
                                   {"run", "curtain", "--snapshot", "out.wobble"},
                                   {"export", "curtain", "-o", "out.glb"},
                                   {"export", "curtain", "-o", "out.pc2"},
                                   {"export", "curtain", "-o", "out/"},
                                   {"render", "curtain", "--size", "320x200", "-o", "out.png"},
                                   {"render", "curtain", "--size", "320x200", "-o", "out.gif"},
                                   {"render", "curtain", "--size", "320x200", "-o", "out/"}};
  const Words old_files{"out.csv", "out.wobble",         "out.glb",           "out.pc2", "out.obj", "out.png",
                        "out.gif", "out/frame_0000.obj", "out/frame_0000.png"};

  const std::string old = signed_contents("An earlier export.");

  void SetUp() override {
    fs::create_directory(folder / "out");
    for (const std::string& name : old_files) folder.write(name, old);
  }

  static Words joined(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }

  std::size_t entries() const { return std::distance(fs::recursive_directory_iterator(folder / ""), {}); }

  void expect_clean_failure(const ProcessResult& result, std::string_view message) const {
    EXPECT_EQ(result.status, 1) << result.errors;
    EXPECT_TRUE(has(result.errors, message)) << result.errors;
    for (const std::string& name : old_files) EXPECT_EQ(folder.read(name), old) << name;
    EXPECT_EQ(entries(), old_files.size() + 1) << result.errors;
  }
};

// A limit on the size of files fails a write part of the way, as a full disk does.
TEST_F(Hazard, AFullDiskSpoilsNothing) {
  for (const Words& words : writers) {
    const Words limited{"env", "MESA_SHADER_CACHE_DISABLE=true", "prlimit", "--fsize=2000"};
    expect_clean_failure(Process(joined(limited, command(joined(words, {"--frames", "4"})))).wait(), "cannot write");
  }
  expect_clean_failure(wobble({"run", "rope", "--stats", "/dev/full"}), "No space left");
}

TEST_F(Hazard, AReadOnlyFolderOrFileIsRefusedBeforeTheRun) {
  // Root may write anywhere, unless it gives that right up.
  const Words ordinary = geteuid() == 0 ? Words{"setpriv", "--bounding-set=-dac_override"} : Words{};
  const auto attempt = [&](const Words& words) {
    expect_clean_failure(Process(joined(ordinary, command(joined(words, {"--frames", "1000000000"})))).wait(),
                         "Permission denied");
  };
  for (const char* name : {"", "out"}) fs::permissions(folder / name, fs::perms::owner_read | fs::perms::owner_exec);
  for (const Words& words : writers) attempt(words);
  for (const char* name : {"", "out"}) fs::permissions(folder / name, fs::perms::owner_all);
  fs::permissions(folder / "out.csv", fs::perms::owner_read);
  attempt(writers[0]);
}

TEST_F(Hazard, ControlCSpoilsNothing) {
  for (const Words& words : writers) {
    Process process(command(joined(words, {"--frames", "9000"})));
    while (entries() == old_files.size() + 1 && !process.finished())
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    process.interrupt();
    expect_clean_failure(process.wait(), "interrupted");
  }
}

TEST_F(Hazard, AClosedPipeEndsTheRun) {
  const Words piped{"bash", "-c", R"("$@" | head -n 1; exit "${PIPESTATUS[0]}")", "bash"};
  const ProcessResult result =
      Process(
          joined(piped, command({"run", "curtain", "--trace", "-", "--stats", "out.csv", "--frames", "1000000000"})))
          .wait();
  EXPECT_TRUE(result.output.starts_with("frame,time"));
  expect_clean_failure(result, "Broken pipe");
}

TEST_F(Hazard, AnExportOfEachBodyThatFailsLeavesNoneOfItsFiles) {
  const ScratchFolder elsewhere;
  const std::string scene =
      elsewhere.write("a.toml", fmt::format("body = [{{}}, {{ name = '{}' }}]", std::string(300, 'n')));
  expect_clean_failure(wobble({"export", scene, "--each-body", "--frames", "0", "-o", "out.pc2"}), "name too long");
}

TEST_F(Program, AnExportMayHaveMoreBodiesThanOpenFiles) {
  std::string scene;
  for (int body = 0; body < 60; ++body) scene += fmt::format("[[body]]\npositions = [[{}, 0, 0]]\n", body);
  folder.write("a.toml", scene);
  const Words words{"prlimit",  "--nofile=30", WOBBLE_PROGRAM, "export", "a.toml", "--each-body",
                    "--frames", "2",           "-o",           "a.pc2"};
  ASSERT_EQ(Process(words).wait().status, 0);
  EXPECT_EQ(folder.read("a.particles60.pc2").size(), 32 + 3 * 12);
}

TEST_F(Program, AStreamThatTheShellOpenedIsAddedTo) {
  for (const char* line : {"/dev/stdout >>log", "/dev/stderr 2>>log", "/dev/fd/5 5>>log", "/proc/self/fd/1 >>log"}) {
    folder.write("log", "before\n");
    ASSERT_EQ(Process({"bash", "-c", std::string("\"$0\" run spring --frames 1 --stats ") + line, WOBBLE_PROGRAM})
                  .wait()
                  .status,
              0);
    EXPECT_TRUE(folder.read("log").starts_with("before\nframe,time")) << line;
    EXPECT_EQ(std::ranges::count(folder.read("log"), '\n'), 4) << line;
  }
}

TEST_F(Program, ALinkStaysALinkWhetherOrNotItsFileIsThereYet) {
  for (const std::string name : {"a.png", "a.gif"}) {
    fs::create_symlink("real " + name, folder / name);
    for (int again = 0; again < 2; ++again) {
      ASSERT_EQ(wobble({"render", "spring", "--frames", "1", "--size", "32x32", "-o", name}).status, 0);
      EXPECT_TRUE(fs::is_symlink(folder / name));
      EXPECT_GT(folder.read("real " + name).size(), 100);
    }
  }
}

TEST_F(Program, AnAwkwardNameStaysText) {
  const std::vector<std::array<std::string, 3>> cases{{"=1+1", "'=1+1", "=1+1"},
                                                      {"a,\"b\"", "\"a,\"\"b\"\"\"", "a,\"b\""},
                                                      {"%s##x", "%s##x", "%s__x"},
                                                      {"-i", "'-i", "-i"},
                                                      {"{}\nv 9 9 9", "\"{}\nv 9 9 9\"", "{}_v_9_9_9"}};
  for (const auto& [name, in_csv, in_obj] : cases) {
    folder.write("a.toml", "[[body]]\npositions = [[1, 2, 3]]\nname = " + Value(name).to_toml());
    EXPECT_TRUE(wobble({"run", "a.toml", "--frames", "0", "--trace", "-"})
                    .output.ends_with("\n0,0," + in_csv + ",0,1,2,3,0,0,0\n"))
        << name;
    ASSERT_EQ(wobble({"export", "a.toml", "--frames", "0", "-o", "frames/"}).status, 0);
    EXPECT_EQ(folder.read("frames/frame_0000.obj"), signed_contents("o " + in_obj + "\nv 1 2 3\np 1\nl 1 1\n"));

    // As the name of a folder and of a film, it passes through ffmpeg's arguments.
    fs::create_directory(folder / name);
    const std::string film = fmt::format("{0}/{0}.gif", name);
    const ProcessResult result = wobble({"render", "a.toml", "--frames", "1", "--size", "32x32", "--output=" + film});
    ASSERT_EQ(result.status, 0) << result.errors;
    EXPECT_TRUE(folder.read(film).starts_with("GIF8"));
  }
}

}  // namespace
}  // namespace wobble::test
