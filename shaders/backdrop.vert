uniform bool solid_floor;
out vec3 sight;

void main() {
  vec2 corner = screen_corner(gl_VertexID);
  if (solid_floor) {
    vec3 point = vec3(target.x, target.w, target.z) + 3.0 * eye.w * vec3(corner.x, 0.0, corner.y);
    sight = point - eye.xyz;
    gl_Position = eye.y > target.w ? to_clip * vec4(point, 1.0) : vec4(0.0, 0.0, 2.0, 1.0);
  } else {
    vec4 point = from_clip * vec4(corner, 0.9, 1.0);
    sight = point.xyz / point.w - eye.xyz;
    gl_Position = vec4(corner, 1.0, 1.0);
  }
}
