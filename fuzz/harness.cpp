#include "harness.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace treepack::fuzz {

std::vector<Harness> all_harnesses() {
  return {file_harness(),    block_harness(),   navigable_harness(), tabled_harness(),
          recover_harness(), record_harness(),  c_files_harness(),   forest_harness(),
          table_harness(),   summary_harness(), text_harness(),      rank_harness(),
          equation_harness()};
}

void broken(std::string_view property, std::string_view detail) {
  std::fprintf(stderr, "This does not hold: %s. %s\n", std::string(property).c_str(),
               std::string(detail).c_str());
  std::abort();
}

void expect_kind(const Error& error, std::initializer_list<ErrorKind> allowed) {
  if (std::ranges::count(allowed, error.kind) == 0) {
    broken("an error is of a kind that the input can cause",
           "Kind " + std::to_string(static_cast<int>(error.kind)) + ": " + error.message);
  }
  expect(!error.message.empty(), "an error has a message");
}

}  // namespace treepack::fuzz
