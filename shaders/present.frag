// Copies the picture to its place. Without multisampling, it blurs each edge along its own direction.
uniform sampler2D picture;
in vec2 place;
out vec4 result;

void main() {
  ivec2 pixel = ivec2(place * screen.xy);
  vec3 colour = texelFetch(picture, pixel, 0).rgb;
#if !FINE
  ivec2 last = ivec2(screen.xy) - 1;
  vec3 left = texelFetch(picture, max(pixel - ivec2(1, 0), 0), 0).rgb;
  vec3 right = texelFetch(picture, min(pixel + ivec2(1, 0), last), 0).rgb;
  vec3 below = texelFetch(picture, max(pixel - ivec2(0, 1), 0), 0).rgb;
  vec3 above = texelFetch(picture, min(pixel + ivec2(0, 1), last), 0).rgb;
  // A step in a staircase has contrast both ways, and is blended the most.
  vec2 contrast = vec2(length(right - left), length(above - below));
  float blend = min(4.0 * min(contrast.x, contrast.y), 0.45) + min(max(contrast.x, contrast.y), 0.25);
  colour = mix(colour, 0.25 * (left + right + below + above), blend);
#endif
  result = vec4(colour, 1.0);
}
