// What the harnesses share. Each states one property that must hold for any bytes at all.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "treepack/error.h"
#include "treepack/limits.h"

namespace treepack::fuzz {

using Inputs = std::vector<std::string>;

struct Harness {
  std::string_view name;
  // Aborts if the property does not hold.
  void (*check)(std::string_view input);
  Inputs (*seeds)();
  Inputs (*dictionary)();
  // Whether all that it allocates falls under kLimits, which the fuzzer then holds it to.
  bool is_limited = false;
};

Harness file_harness();
Harness block_harness();
Harness navigable_harness();
Harness tabled_harness();
Harness recover_harness();
Harness record_harness();
Harness c_files_harness();
Harness forest_harness();
Harness table_harness();
Harness summary_harness();
Harness text_harness();
Harness rank_harness();
Harness equation_harness();

std::vector<Harness> all_harnesses();

// Low, so that an input takes milliseconds and a missing charge shows.
inline constexpr Limits kLimits{.trees = 1 << 12,
                                .nodes = 1 << 14,
                                .columns = 1 << 8,
                                .text_bytes = 1 << 18,
                                .memory = 1 << 23,
                                .work = 1 << 22};

[[noreturn]] void broken(std::string_view property, std::string_view detail = "");

inline void expect(bool holds, const char* property) {
  if (!holds) broken(property);
}

void expect_kind(const Error& error, std::initializer_list<ErrorKind> allowed);

// True for a value. An error must be of a kind that is allowed.
template <class T>
bool succeeded(const Result<T>& result, std::initializer_list<ErrorKind> allowed = {}) {
  if (!result) expect_kind(result.error(), allowed);
  return result.ok();
}

// Takes decisions from the front of an input. When that runs out, they are all 0.
class Choices {
 public:
  explicit Choices(std::string_view input) : rest_(input) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  std::string_view bytes(std::size_t most) {
    const std::string_view taken = rest_.substr(0, most);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  std::uint64_t number(std::size_t size) {
    std::uint64_t value = 0;
    unsigned shift = 0;
    for (const char byte : bytes(size)) {
      value |= std::uint64_t{static_cast<std::uint8_t>(byte)} << shift;
      shift += 8;
    }
    return value;
  }
  // Takes one byte for a bound of up to 256, and otherwise two.
  std::uint32_t below(std::size_t bound) {
    return static_cast<std::uint32_t>(number(bound <= 256 ? 1 : 2) % bound);
  }
  bool flag() { return below(2) == 1; }

  template <class Options>
  auto one_of(const Options& options) {
    return options[below(std::size(options))];
  }

 private:
  std::string_view rest_;
};

}  // namespace treepack::fuzz
