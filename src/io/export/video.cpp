#include "io/export/video.h"

#include <fmt/core.h>

#include <cmath>

#include "io/output_file.h"
#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

bool has_extension(const fs::path& path, std::string_view extension) {
  return !names_a_folder(path) && lower_case(path.extension().string()) == extension;
}

}  // namespace

int VideoWriter::stride(const fs::path& path, double frame_rate) {
  return has_extension(path, ".gif") ? static_cast<int>(std::ceil(frame_rate / 30)) : 1;
}

VideoWriter::VideoWriter(fs::path path, glm::ivec2 size, double frame_rate) : path_(std::move(path)) {
  if (names_a_folder(path_)) {
    folder_.emplace(path_, ".png");
    return;
  }
  const bool gif = has_extension(path_, ".gif");
  if (!gif && !has_extension(path_, ".mp4"))
    throw InputError(path_.string(), "the name must end in .png, .gif or .mp4, or in / for a folder of PNG files");
  if (!program_exists("ffmpeg"))
    throw std::runtime_error(
        "GIF and MP4 need ffmpeg, which is not installed; name a folder, such as frames/, to get PNG files");
  const OutputFile probe(path_);  // Fails now, and clearly, if the place cannot be written.
  draft_ = fs::absolute(draft_path(path_));
  std::vector<std::string> words{"ffmpeg",
                                 "-loglevel",
                                 "error",
                                 "-f",
                                 "rawvideo",
                                 "-pixel_format",
                                 "rgb24",
                                 "-video_size",
                                 fmt::format("{}x{}", size.x, size.y),
                                 "-framerate",
                                 fmt::format("{}", frame_rate),
                                 "-i",
                                 "pipe:0"};
  if (gif) {
    words.insert(words.end(),
                 {"-vf", "split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle",
                  "-f", "gif"});
  } else {
    // The common pixel format needs even sides.
    words.insert(words.end(), {"-vf", "crop=trunc(iw/2)*2:trunc(ih/2)*2", "-pix_fmt", "yuv420p", "-preset", "veryfast",
                               "-crf", "20", "-movflags", "+faststart", "-f", "mp4"});
  }
  words.push_back("file:" + draft_.string());  // So that no name is read as an option or a protocol.
  encoder_.emplace(words);
}

VideoWriter::~VideoWriter() {
  encoder_.reset();
  std::error_code ignored;
  if (!draft_.empty()) fs::remove(draft_, ignored);
}

void VideoWriter::finish_encoding() {
  // ffmpeg can report a full disk and still exit with 0.
  const ProcessResult result = encoder_.value().wait();
  if (result.status != 0 || !result.errors.empty()) {
    throw std::runtime_error(fmt::format("cannot write {}: ffmpeg says \"{}\"", path_.string(),
                                         result.errors.substr(0, result.errors.find('\n'))));
  }
}

void VideoWriter::add(const Picture& picture) {
  if (folder_) return folder_->add(encode_png(picture));
  if (encoder_.value().write({reinterpret_cast<const char*>(picture.pixels.data()), picture.pixels.size()})) return;
  finish_encoding();
  throw std::runtime_error("cannot write " + path_.string() + ": ffmpeg stopped early");
}

void VideoWriter::commit() {
  if (folder_) return folder_->commit();
  finish_encoding();
  fs::rename(draft_, path_);
}

}  // namespace wobble
