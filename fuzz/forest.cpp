// Any forest, in any mode, is written the same way twice and read back unchanged.
#include "base/bytes.h"
#include "base/failure.h"
#include "block/block.h"
#include "file/frame_reader.h"
#include "samples.h"

namespace treepack::fuzz {
namespace {

void check(std::string_view input) {
  Choices choices(input);
  const Generated generated = generate(choices);
  const std::string file = packed(generated);
  expect(packed(generated) == file, "a forest always gives the same bytes");
  succeeded(guarded([&] {
    MemorySource source(file);
    Budget budget{Limits{}};
    const Block block = decode_block(*FrameReader(source, {}).next(), budget);
    expect(block.forest == generated.forest, "a forest comes back unchanged");
  }));
}

Inputs seeds() { return noise(60, 64); }

// Doubles and floats at the edges: -0, infinity, a NaN with a payload, and the least integer.
Inputs dictionary() {
  Inputs words;
  for (const std::uint64_t top : {0x8000, 0x7FF0, 0xFFF1, 0x7FEF, 0x7F80, 0xFFFF}) {
    put_word(words.emplace_back(), top << 48);
    put_word(words.emplace_back(), (top << 48) - 1);
  }
  return words;
}

}  // namespace

Harness forest_harness() { return {"forest", check, seeds, dictionary}; }

}  // namespace treepack::fuzz
