#include "base/pipeline.h"

#include <chrono>
#include <thread>
#include <utility>

#include "support.h"

namespace treepack {
namespace {

// How many of the jobs ran on another thread than the caller's.
std::size_t jobs_on_other_threads(int jobs, std::chrono::microseconds each) {
  const std::thread::id caller = std::this_thread::get_id();
  std::size_t elsewhere = 0;
  int next = 0;
  Pipeline<std::pair<int, bool>> pipeline(4, [&](std::pair<int, bool> done) {
    REQUIRE(done.first == next++);
    elsewhere += done.second ? 1 : 0;
  });
  for (int job = 0; job < jobs; ++job) {
    pipeline.submit([=] {
      std::this_thread::sleep_for(each);
      return std::pair(job, std::this_thread::get_id() != caller);
    });
  }
  pipeline.drain();
  CHECK(next == jobs);
  return elsewhere;
}

TEST_CASE("jobs that do next to nothing do not get a thread each") {
  CHECK(jobs_on_other_threads(20'000, {}) < 10'000);
}

TEST_CASE("slow jobs always get a thread") {
  CHECK(jobs_on_other_threads(40, std::chrono::milliseconds(1)) == 40);
}

}  // namespace
}  // namespace treepack
