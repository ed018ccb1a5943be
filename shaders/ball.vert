layout(location = 0) in vec4 sphere;
layout(location = 1) in vec4 colour;

out Ball {
  vec4 sphere;
  vec4 colour;
} ball;

void main() {
  ball.sphere = sphere;
  ball.colour = colour;
}
