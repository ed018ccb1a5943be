layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 texture_place;
layout(location = 3) in vec3 colour;

out Surface {
  vec3 point;
  vec3 normal;
  vec2 place;
  vec3 colour;
} surface;

void main() {
  surface.point = position;
  surface.normal = normal;
  surface.place = texture_place;
  surface.colour = colour;
  gl_Position = (SHADOW_PASS == 1 ? to_shadow : to_clip) * vec4(position, 1.0);
}
