// Turns each ball into a square that faces the eye, or the light.
layout(points) in;
layout(triangle_strip, max_vertices = 4) out;

in Ball {
  vec4 sphere;
  vec4 colour;
} ball[];

out Impostor {
  vec3 outward;  // From the centre, in radii.
  flat vec4 sphere;
  flat vec4 colour;
} impostor;

void main() {
  vec4 sphere = ball[0].sphere;
  vec3 to_eye = eye.xyz - sphere.xyz;
  vec3 back = SHADOW_PASS == 1 ? to_light.xyz : normalize(to_eye);
  vec3 right = normalize(cross(vec3(0.001, 1.0, 0.0), back));
  vec3 up = cross(back, right);
#if !SHADOW_PASS
  sphere.w = max(sphere.w, 0.5 * length(to_eye) / screen.y);  // Never so small that it flickers.
#endif
  for (int corner = 0; corner < 4; ++corner) {
    vec2 side = screen_corner(corner);
    impostor.outward = side.x * right + side.y * up;
    impostor.sphere = sphere;
    impostor.colour = ball[0].colour;
    gl_Position = (SHADOW_PASS == 1 ? to_shadow : to_clip) * vec4(sphere.xyz + sphere.w * impostor.outward, 1.0);
    EmitVertex();
  }
}
