// Public: marks what the shared library exports. Nothing else in it can be linked to.
#pragma once

#define WOBBLE_PUBLIC __attribute__((visibility("default")))
