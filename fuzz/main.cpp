// The libFuzzer program. libFuzzer passes over options that start with two dashes:
//
//   fuzzer --list                            names the harnesses
//   fuzzer --harness=NAME --prepare=FOLDER   writes FOLDER/seeds/* and FOLDER/dictionary
//   fuzzer --harness=NAME [LIBFUZZER_ARGUMENT...]
#include <sanitizer/allocator_interface.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>

#include "harness.h"

namespace treepack::fuzz {
namespace {

// A harness holds a few results at once, each within the limit.
constexpr auto kMostBytesHeld = static_cast<std::int64_t>(4 * kLimits.memory);

Harness chosen;
std::atomic<bool> is_counting = false;
std::atomic<std::int64_t> bytes_held = 0;

std::int64_t size_of(const volatile void* memory) {
  return static_cast<std::int64_t>(__sanitizer_get_allocated_size(const_cast<void*>(memory)));
}

void on_allocation(const volatile void* memory, std::size_t /*size*/) {
  if (!is_counting) return;
  bytes_held += size_of(memory);
  if (bytes_held <= kMostBytesHeld) return;
  is_counting = false;
  broken("memory is charged before it is taken");
}

void on_release(const volatile void* memory) {
  if (is_counting) bytes_held -= size_of(memory);
}

void prepare(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder / "seeds");
  int number = 0;
  for (const std::string& seed : chosen.seeds()) {
    std::ofstream(folder / "seeds" / std::to_string(number++), std::ios::binary) << seed;
  }
  std::ofstream dictionary(folder / "dictionary");
  for (const std::string& word : chosen.dictionary()) {
    dictionary << '"' << std::hex;
    for (const unsigned char byte : word) dictionary << "\\x" << byte / 16 << byte % 16;
    dictionary << "\"\n";
  }
}

void start(std::span<char*> arguments) {
  const auto option = [&](std::string_view prefix) -> const char* {
    const auto found = std::ranges::find_if(
        arguments, [&](std::string_view argument) { return argument.starts_with(prefix); });
    return found == arguments.end() ? nullptr : *found + prefix.size();
  };
  const char* const name = option("--harness=");
  const bool lists = option("--list") != nullptr;
  for (const Harness& harness : all_harnesses()) {
    if (lists) std::puts(std::string(harness.name).c_str());
    if (name != nullptr && harness.name == name) chosen = harness;
  }
  if (lists) std::exit(0);
  if (chosen.check == nullptr) {
    std::fputs("Give --harness=NAME, with a name from --list.\n", stderr);
    std::exit(2);
  }
  if (const char* const folder = option("--prepare=")) {
    prepare(folder);
    std::exit(0);
  }
  __sanitizer_install_malloc_and_free_hooks(on_allocation, on_release);
}

void run(std::string_view input) {
  bytes_held = 0;
  is_counting = chosen.is_limited;
  chosen.check(input);
  is_counting = false;
}

}  // namespace
}  // namespace treepack::fuzz

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  treepack::fuzz::start({*arguments, static_cast<std::size_t>(*count)});
  return 0;
}

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

// Most of libFuzzer's changes move bytes, which a strict decoder refuses at once. A small change in
// place goes much further.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
  std::minstd_rand random(seed);
  const bool in_place = treepack::fuzz::chosen.is_limited && size > 0 && random() % 2 == 0;
  if (!in_place) return LLVMFuzzerMutate(data, size, most);
  const auto step = static_cast<std::uint8_t>(1U << random() % 8);
  std::uint8_t& byte = data[random() % size];
  byte = static_cast<std::uint8_t>(random() % 2 == 0 ? byte + step : byte - step);
  return size;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  treepack::fuzz::run({reinterpret_cast<const char*>(data), size});
  return 0;
}
