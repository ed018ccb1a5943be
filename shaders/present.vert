out vec2 place;

void main() {
  place = 0.5 * screen_corner(gl_VertexID) + 0.5;
  gl_Position = vec4(screen_corner(gl_VertexID), 0.0, 1.0);
}
