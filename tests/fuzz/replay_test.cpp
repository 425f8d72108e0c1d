// Runs each harness on its seeds, and on every input that once broke it or that would without some
// check. A failure aborts.
#include <filesystem>

#include "harness.h"
#include "samples.h"
#include "support.h"

namespace treepack::fuzz {
namespace {

TEST_CASE("every harness passes its seeds") {
  for (const Harness& harness : all_harnesses()) {
    INFO(std::string(harness.name));
    const Inputs seeds = harness.seeds();
    CHECK(seeds.size() > 5);
    CHECK_FALSE(harness.dictionary().empty());
    for (const std::string& seed : seeds) harness.check(seed);
  }
}

TEST_CASE("every input that once failed now passes") {
  for (const auto& file :
       std::filesystem::directory_iterator(TREEPACK_SOURCE_DIR "/fuzz/findings")) {
    const std::string name = file.path().filename();
    INFO(name);
    std::string input = contents_of(file.path());
    int runs = 0;
    for (const Harness& harness : all_harnesses()) {
      if (name.substr(0, name.find('-')) != harness.name) continue;
      // The first byte picks a way to read, and those move up when one is added.
      for (int way = 0; way < 256; ++way) {
        input[0] = static_cast<char>(way);
        harness.check(input);
      }
      ++runs;
    }
    CHECK(runs == 1);
  }
}

}  // namespace
}  // namespace treepack::fuzz
