layout(location = 0) in vec4 place;  // w: the width in pixels of a view 720 high
layout(location = 1) in vec4 colour;

out End {
  float width;
  vec4 colour;
} end;

void main() {
  end.width = place.w * max(screen.y / 720.0, 0.8);
  end.colour = colour;
  // Drawn a little nearer, so that a line shows on the surface that it lies in.
  gl_Position = to_clip * vec4(mix(place.xyz, eye.xyz, 0.003), 1.0);
}
