// Contacts between balls. Each ball has its own copy of each of its pairs, seen from its side. Both copies come to the
// same bits with opposite signs, which conserves momentum, so whatever combines the two sides is `precise`.
struct Pair {
  vec3 normal;  // toward this ball
  float goal;
  vec3 impulse;  // As the relative motion that it causes.
  float correction;
  vec3 ahead;  // The impulse, gone on by Nesterov's momentum. After the last pass, what the next substep starts from.
  uint other;
  vec3 torque, torque_ahead;  // Against rolling, times h².
};
ARRAY(Pair, pairs);
ARRAY(uvec4, spans);  // By ball: the first of its pairs and their count, and then those of the last substep.

#define FOR_EACH_PAIR(i, k) for (uint k = spans[i].x, end = k + spans[i].y; k < end; ++k)
