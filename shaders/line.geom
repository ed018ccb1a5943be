// Widens each line on the screen, with a pixel to spare for a soft edge.
layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;

in End {
  float width;
  vec4 colour;
} end[];

out Stroke {
  noperspective vec2 across;  // the distance from the middle and half the width, in pixels
  vec4 colour;
} stroke;

void main() {
  vec4 first = gl_in[0].gl_Position;
  vec4 second = gl_in[1].gl_Position;
  if (min(first.w, second.w) <= 0.0) return;
  vec2 along = normalize((second.xy / second.w - first.xy / first.w) * screen.xy + 1e-9);
  for (int corner = 0; corner < 4; ++corner) {
    int k = corner >> 1;
    float offset = screen_corner(corner).x * (0.5 * end[k].width + 0.5);
    stroke.across = vec2(offset, 0.5 * end[k].width);
    stroke.colour = end[k].colour;
    gl_Position = gl_in[k].gl_Position;
    gl_Position.xy += 2.0 * offset * vec2(-along.y, along.x) / screen.xy * gl_Position.w;
    EmitVertex();
  }
}
