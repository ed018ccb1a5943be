// The sky, and a checkered ground that fades into it.
in vec3 sight;
out vec4 result;

void main() {
  vec3 point = eye.xyz + (target.w - eye.y) / min(sight.y, -1e-6) * sight;
  vec2 place = point.xz / (2.0 * screen.z) + 0.25;
  vec2 band = clamp((abs(fract(place) - 0.5) - 0.25) / (0.5 * fwidth(place) + 1e-6), -1.0, 1.0);
  vec3 light;
  if (sight.y < 0.0 && eye.y > target.w) {
    vec3 albedo = ground.rgb * (1.0 + 0.035 * band.x * band.y);
    float lit = 1.0;
#ifndef BARE
    lit = sunlight(point, vec3(0.0, 1.0, 0.0));
#endif
    light = fogged(albedo * (sky_light.rgb + 0.75 * sun.rgb * to_light.y * lit), point);
  } else {
    float height = max(normalize(sight).y, 0.0);
    light = mix(horizon.rgb, zenith.rgb, height / (height + 0.3));
  }
  // A little noise hides the steps in a smooth gradient.
  float noise = fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5;
  result = vec4(shown(light) + noise / 255.0, 1.0);
}
