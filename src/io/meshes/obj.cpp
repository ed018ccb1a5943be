// tinyobjloader reads a bad number as 0 and takes any index, so the text is checked, line by line, before it sees it.
#include <fmt/core.h>
#include <tiny_obj_loader.h>

#include <charconv>
#include <cmath>
#include <sstream>

#include "io/meshes/readers.h"
#include "io/text.h"
#include "scene/words.h"

namespace wobble {
namespace {

// Files that were joined have a byte-order mark inside, and text from a web page has odd spaces. Either would hide a
// vertex, and so shift the numbers of all that follow.
std::string_view without_invisible_start(std::string_view line) {
  constexpr std::array<std::string_view, 7> blanks{" ", "\t", "\f", "\v", "\ufeff", "\u00a0", "\u200b"};
  while (true) {
    const auto* const blank =
        std::ranges::find_if(blanks, [&](std::string_view mark) { return line.starts_with(mark); });
    if (blank == blanks.end()) return line;
    line.remove_prefix(blank->size());
  }
}

// Old Windows programs print what is not a number as 1.#INF or 1.#QNAN, which is no comment.
std::string_view without_comment(std::string_view line) {
  const std::size_t mark = line.find('#');
  const bool in_number = mark != std::string_view::npos && line.substr(0, mark).ends_with("1.") &&
                         line.find_first_of("IQS", mark) == mark + 1;
  return in_number ? line : line.substr(0, mark);
}

// Counting takes a fraction of the time that reading does, so a mesh past the limit is refused at once.
void check_face_count(std::string_view text, const std::string& label) {
  std::size_t triangles = 0;
  for (std::size_t at = text.find('f', 1); at != std::string_view::npos; at = text.find('f', at + 1)) {
    if (text[at - 1] != '\n') continue;
    std::size_t corners = 0;
    for (++at; at < text.size() && text[at] != '\n' && text[at] != '#'; ++at)
      corners += text[at - 1] == ' ' && text[at] >= '-' && text[at] <= '9' ? 1 : 0;
    triangles += std::max<std::size_t>(corners, 2) - 2;
    if (triangles > most_triangles) refuse_mesh_size(label);
  }
}

class Checker {
 public:
  explicit Checker(std::string label) : label_(std::move(label)) {}

  // Returns only the vertices and the faces, in their plainest form.
  std::string check(std::string_view text) {
    std::string joined;
    for (line_ = 1; !text.empty(); ++line_) {
      std::string_view line = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(line.size() + 1, text.size()));
      line = without_comment(without_invisible_start(line));
      const bool continued = line.ends_with('\\');
      joined.append(line.substr(0, line.size() - (continued ? 1 : 0))) += ' ';
      const bool geometry = joined.size() > 1 && std::string_view("vVfF").find(joined[0]) != std::string_view::npos;
      if (continued && geometry && !text.empty()) continue;
      statement(joined);
      joined.clear();
    }
    if (highest_ > vertices_)
      refuse(highest_line_, fmt::format("a face uses vertex {}, but there are only {}", highest_, vertices_));
    return std::move(plain_);
  }

 private:
  [[noreturn]] void refuse(std::size_t line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}", label_, line), cause);
  }

  void statement(std::string_view rest) {
    const std::string keyword = lower_case(take_word(rest));
    if (keyword == "v") {
      plain_ += 'v';
      for (int axis = 0; axis < 3; ++axis)
        plain_ += fmt::format(" {}", coordinate_from(take_word(rest), label_, line_));
      if (++vertices_ > 3 * static_cast<std::int64_t>(most_triangles)) refuse_mesh_size(label_);
    } else if (keyword == "f") {
      face(rest);
    } else if (keyword.size() > 1 && (keyword[0] == 'v' || keyword[0] == 'f') &&
               std::string_view(",;\xc2").find(keyword[1]) != std::string_view::npos) {
      refuse(line_, "part the values with plain spaces");
    } else {
      return;
    }
    plain_ += '\n';
  }

  void face(std::string_view rest) {
    plain_ += 'f';
    int corners = 0;
    for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest), ++corners) {
      const std::string_view digits = word.substr(0, word.find('/'));
      double number = 0;
      const auto [stop, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
      if (error != std::errc() || stop != digits.data() + digits.size() || !(std::abs(number) < 1e9) ||
          number != std::floor(number)) {
        refuse(line_, fmt::format("\"{}\" is not a vertex's number", abridged(word)));
      }
      if (number == 0) refuse(line_, "a face uses index 0, but OBJ counts from 1");
      const std::int64_t index = static_cast<std::int64_t>(number) + (number < 0 ? vertices_ + 1 : 0);
      if (index < 1)
        refuse(line_, fmt::format("a face uses vertex {}, but there are only {} so far", number, vertices_));
      if (index > highest_) highest_ = index, highest_line_ = line_;
      plain_ += fmt::format(" {}", index);
      if (corners >= 2 && ++triangles_ > most_triangles) refuse_mesh_size(label_);
    }
    if (corners == 0) refuse(line_, "a face has no vertices");
  }

  std::string label_;
  std::string plain_;
  std::size_t line_ = 0;
  std::size_t highest_line_ = 0;
  std::size_t triangles_ = 0;
  std::int64_t vertices_ = 0;
  std::int64_t highest_ = 0;
};

}  // namespace

PolygonSoup read_obj(std::string bytes, const std::string& label) {
  check_face_count(bytes, label);
  std::istringstream text(Checker(label).check(decode_text(std::move(bytes), label)));
  tinyobj::callback_t callbacks;
  callbacks.vertex_cb = [](void* soup, double x, double y, double z, double) {
    static_cast<PolygonSoup*>(soup)->vertices.emplace_back(x, y, z);
  };
  callbacks.index_cb = [](void* target, tinyobj::index_t* corners, int count) {
    auto& soup = *static_cast<PolygonSoup*>(target);
    for (const tinyobj::index_t& corner : std::span(corners, count))
      soup.corners.push_back(static_cast<Index>(corner.vertex_index - 1));
    soup.sizes.push_back(static_cast<Index>(count));
  };
  PolygonSoup soup;
  std::string error;
  if (!tinyobj::LoadObjWithCallback(text, callbacks, &soup, nullptr, nullptr, &error)) throw InputError(label, error);
  return soup;
}

}  // namespace wobble
