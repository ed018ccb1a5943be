in Stroke {
  noperspective vec2 across;
  vec4 colour;
} stroke;

uniform bool glow;
out vec4 result;

void main() {
  float cover = stroke.colour.a * clamp(stroke.across.y + 0.5 - abs(stroke.across.x), 0.0, 1.0);
  result = vec4(stroke.colour.rgb, glow ? 0.3 : 1.0) * cover;
}
