// This program's own operator new, which counts allocations and can be made to fail.
#pragma once

#include <atomic>
#include <cstdint>

namespace treepack::heap {

extern std::atomic<std::int64_t> requests;
extern std::atomic<std::int64_t> live_blocks;
// Requests with numbers from the first up to the second fail.
extern std::atomic<std::int64_t> first_failure;
extern std::atomic<std::int64_t> end_of_failures;

}  // namespace treepack::heap
