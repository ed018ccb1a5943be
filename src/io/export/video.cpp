#include "io/export/video.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

using Words = std::vector<std::string>;

// Without -xerror, ffmpeg can report a full disk and still exit with 0.
Words ffmpeg_with(const Words& arguments) {
  Words words{"ffmpeg", "-nostdin", "-loglevel", "error", "-xerror"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return words;
}

// So that no name is read as an option or a protocol.
std::string as_argument(const fs::path& path) { return "file:" + path.string(); }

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
  file_.emplace(path_);
  const auto draft = [&] { return as_argument(drafts_.emplace_back(fs::absolute(draft_path(output_target(path_))))); };
  const std::string film = draft();
  Words words =
      ffmpeg_with({"-f", "rawvideo", "-pixel_format", "rgb24", "-video_size", fmt::format("{}x{}", size.x, size.y),
                   "-framerate", fmt::format("{}", frame_rate), "-i", "pipe:0"});
  if (gif) {
    // The palette is known only after the last frame. Till then the frames wait on the disk, packed without loss.
    const std::string frames = draft();
    const std::string palette = draft();
    words.insert(words.end(), {"-c:v", "qtrle", "-f", "mov", frames, "-vf", "palettegen", "-c:v", "png", "-f",
                               "image2pipe", palette});
    second_pass_ = ffmpeg_with({"-f", "mov", "-i", frames, "-f", "png_pipe", "-i", palette, "-lavfi",
                                "paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle", "-f", "gif", film});
  } else {
    // The common pixel format needs even sides. Left alone, ffmpeg converts by BT.601 and players assume BT.709.
    // The tags go on the frames, since ffmpeg 7 lets those overrule its options for the encoder.
    const std::string filters =
        "crop=trunc(iw/2)*2:trunc(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd,format=yuv420p,"
        "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv";
    words.insert(words.end(), {"-vf", filters, "-c:v", "libx264", "-preset", "veryfast", "-crf", "20", "-movflags",
                               "+faststart", "-f", "mp4", film});
  }
  encoder_.emplace(words);
}

VideoWriter::~VideoWriter() {
  encoder_.reset();
  std::error_code ignored;
  for (const fs::path& draft : drafts_) fs::remove(draft, ignored);
}

void VideoWriter::finish_encoding() {
  const ProcessResult result = encoder_.value().wait();
  if (result.status == 0) return;
  std::string said = result.errors.substr(0, 400);
  while (said.ends_with('\n')) said.pop_back();
  std::ranges::replace(said, '\n', ' ');
  throw std::runtime_error(fmt::format("cannot write {}: ffmpeg says \"{}\"", path_.string(), said));
}

void VideoWriter::add(const Picture& picture) {
  if (folder_) return folder_->add_frame(encode_png(picture));
  if (encoder_.value().write({reinterpret_cast<const char*>(picture.pixels.data()), picture.pixels.size()})) return;
  finish_encoding();
  throw std::runtime_error("cannot write " + path_.string() + ": ffmpeg stopped early");
}

void VideoWriter::commit() {
  if (folder_) return folder_->commit();
  finish_encoding();
  if (!second_pass_.empty()) {
    encoder_.emplace(second_pass_);
    finish_encoding();
  }
  std::ifstream film(drafts_.front(), std::ios::binary);
  std::array<char, 65536> piece{};
  while (film.read(piece.data(), piece.size()).gcount() > 0)
    file_.value().write({piece.data(), static_cast<std::size_t>(film.gcount())});
  if (!film.eof()) throw std::runtime_error("cannot write " + path_.string() + ": what ffmpeg wrote cannot be read");
  file_.value().commit();
}

}  // namespace wobble
