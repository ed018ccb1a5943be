// Moving pictures. Nothing appears on disk before `commit`.
#pragma once

#include <glm/vec2.hpp>
#include <memory>

#include "io/output_file.h"
#include "io/output_folder.h"
#include "io/picture.h"
#include "io/platform/process.h"

namespace wobble {

// F.gif or F.mp4 through ffmpeg, or a folder of PNG files without it.
class VideoWriter {
 public:
  // Throws InputError for any other name.
  VideoWriter(std::filesystem::path path, glm::ivec2 size, double frame_rate);
  ~VideoWriter();
  VideoWriter(const VideoWriter&) = delete;
  VideoWriter& operator=(const VideoWriter&) = delete;

  // A GIF holds only every so many frames, since viewers slow down quicker ones.
  static int stride(const std::filesystem::path& path, double frame_rate);

  void add(const Picture& picture);
  void commit();

 private:
  void finish_encoding();

  std::filesystem::path path_;
  std::vector<std::filesystem::path> drafts_;  // The first becomes the film.
  std::vector<std::string> second_pass_;       // A command, if there is one.
  std::optional<OutputFile> file_;
  std::optional<OutputFolder> folder_;
  std::optional<Process> encoder_;
};

}  // namespace wobble
