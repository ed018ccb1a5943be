#include "render/gl.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "gpu/software_driver.h"
#include "io/input_file.h"
#include "io/platform/places.h"

namespace wobble::gl {
namespace {

std::string shader_text(const std::filesystem::path& file) { return read_file(file, 1U << 20U); }

void attach(GLuint program, GLenum stage, const std::filesystem::path& file, const std::string& header) {
  const std::string source = header + "\n#line 1\n" + shader_text(file);
  const char* text = source.c_str();
  const GLuint shader = glCreateShader(stage);
  glShaderSource(shader, 1, &text, nullptr);
  glCompileShader(shader);
  GLint compiled = 0;
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  std::array<char, 2048> log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  glAttachShader(program, shader);
  glDeleteShader(shader);
  if (compiled == 0) throw std::runtime_error(file.string() + ": " + log.data());
}

}  // namespace

GLuint create(Kind kind) {
  GLuint name = 0;
  switch (kind) {
    case Kind::buffer:
      glGenBuffers(1, &name);
      break;
    case Kind::vertex_array:
      glGenVertexArrays(1, &name);
      break;
    case Kind::texture:
      glGenTextures(1, &name);
      break;
    case Kind::framebuffer:
      glGenFramebuffers(1, &name);
      break;
    case Kind::renderbuffer:
      glGenRenderbuffers(1, &name);
      break;
    case Kind::program:
      name = glCreateProgram();
      break;
  }
  return name;
}

void destroy(Kind kind, GLuint name) {
  switch (kind) {
    case Kind::buffer:
      return glDeleteBuffers(1, &name);
    case Kind::vertex_array:
      return glDeleteVertexArrays(1, &name);
    case Kind::texture:
      return glDeleteTextures(1, &name);
    case Kind::framebuffer:
      return glDeleteFramebuffers(1, &name);
    case Kind::renderbuffer:
      return glDeleteRenderbuffers(1, &name);
    case Kind::program:
      return glDeleteProgram(name);
  }
}

Program::Program(const std::string& name, const std::string& preamble) {
  const std::filesystem::path folder = data_directory() / "shaders";
  const std::string header = preamble + shader_text(folder / "common.glsl");
  const GLuint program = program_.name();
  attach(program, GL_VERTEX_SHADER, folder / (name + ".vert"), header);
  attach(program, GL_FRAGMENT_SHADER, folder / (name + ".frag"), header + shader_text(folder / "light.glsl"));
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == 0) {
    std::array<char, 2048> log{};
    glGetProgramInfoLog(program, log.size(), nullptr, log.data());
    throw std::runtime_error("the shader " + name + " does not link: " + log.data());
  }
}

VertexStream::VertexStream(Rate rate, std::initializer_list<int> attributes) {
  bind();
  glBindBuffer(GL_ARRAY_BUFFER, vertices_.name());
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
  const auto stride = static_cast<GLsizei>(sizeof(float) * std::accumulate(attributes.begin(), attributes.end(), 0));
  GLuint location = 0;
  std::size_t offset = 0;
  for (const int floats : attributes) {
    glEnableVertexAttribArray(location);
    glVertexAttribDivisor(location, rate == Rate::instance ? 1 : 0);
    glVertexAttribPointer(location++, floats, GL_FLOAT, GL_FALSE, stride, reinterpret_cast<const void*>(offset));
    offset += floats * sizeof(float);
  }
}

void VertexStream::upload(std::span<const std::byte> vertices, std::span<const std::byte> indices) const {
  bind();
  glBindBuffer(GL_ARRAY_BUFFER, vertices_.name());
  glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(vertices.size()), vertices.data(), GL_STREAM_DRAW);
  glBufferData(GL_ELEMENT_ARRAY_BUFFER, static_cast<GLsizeiptr>(indices.size()), indices.data(), GL_STREAM_DRAW);
}

Texture make_texture(glm::ivec2 size, GLenum storage, GLenum format, GLenum type, const void* pixels) {
  Texture texture;
  glBindTexture(GL_TEXTURE_2D, texture.name());
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTexImage2D(GL_TEXTURE_2D, 0, static_cast<GLint>(storage), size.x, size.y, 0, format, type, pixels);
  for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
    glTexParameteri(GL_TEXTURE_2D, filter, GL_LINEAR);
  for (const GLenum wrap : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, wrap, GL_CLAMP_TO_EDGE);
  return texture;
}

void attach_texture(const Framebuffer& framebuffer, GLenum attachment, const Texture& texture) {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
  glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, texture.name(), 0);
}

void require_complete(const Framebuffer& framebuffer, glm::ivec2 size) {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
  if (std::min(size.x, size.y) > 0 && glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
    throw std::runtime_error(
        fmt::format("the graphics driver cannot draw a picture of {}x{}; try a smaller one", size.x, size.y));
}

void draw_triangles(std::size_t first, std::size_t count) {
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * count), GL_UNSIGNED_INT,
                 reinterpret_cast<const void*>(first * 3 * sizeof(GLuint)));
}

bool renders_in_software() {
  constexpr GLenum unmasked_renderer = 0x9246;  // Of WEBGL_debug_renderer_info, which a browser may withhold.
  const GLubyte* text = glGetString(in_browser ? unmasked_renderer : GL_RENDERER);
  return text != nullptr && is_software_driver(reinterpret_cast<const char*>(text));
}

}  // namespace wobble::gl
