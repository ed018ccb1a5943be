#include <gtest/gtest.h>

#include <future>

#include "gpu/compute.h"
#include "io/platform/windows/wide.h"

namespace wobble::test {
namespace {

TEST(GpuWindow, AnswersMessagesWhileTheGpuIsIdleOrBusy) {
  const auto compute = gpu::Compute::shared();
  const auto answers = [] {
    int count = 0;
    for (HWND window = nullptr; (window = FindWindowExW(nullptr, window, L"STATIC", nullptr)) != nullptr;) {
      DWORD owner = 0;
      GetWindowThreadProcessId(window, &owner);
      if (owner == GetCurrentProcessId() &&
          SendMessageTimeoutW(window, WM_NULL, 0, 0, SMTO_NORMAL, 20000, nullptr) != 0)
        ++count;
    }
    return count;
  };
  EXPECT_EQ(answers(), 1);
  compute->run([&] { EXPECT_EQ(std::async(std::launch::async, answers).get(), 1); });
}

}  // namespace
}  // namespace wobble::test
