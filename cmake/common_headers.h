// What nearly every file needs. The compiler reads it once, ahead of them all. Each file still includes what it uses.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <numeric>
#include <set>
#include <sstream>
#include <thread>

#include "scene/scene.h"
#include "sim/integrators/substep.h"
#include "sim/simulator.h"
