// Options that several commands share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "command.h"
#include "treepack/limits.h"
#include "treepack/options.h"
#include "treepack/unpack_text.h"

namespace treepack::cli {

inline constexpr std::string_view kSuffix = ".trpk";

template <class Names>
std::vector<std::string> choices_of(const Names& names) {
  return {names.begin(), names.end()};
}

Option quiet_option(bool& quiet);
Option threads_option(std::optional<std::uint64_t>& threads);
Option order_option(std::string& order, std::string help);
Option trees_option(std::optional<std::string>& slice);

// From a choice of `order_option`; empty is preorder.
Order order_named(std::string_view name);
std::string_view name_of(Order order);

// Those below throw UsageError.

// All cores if no number was given, or 0.
unsigned thread_count(std::optional<std::uint64_t> threads);
// Bytes from "4096", "64K", "64M", "2GiB".
std::uint64_t parse_size(std::string_view flag, std::string_view text);
// From "START:STOP:STEP" with any part left out, or from one tree's number. Nothing is all trees.
TreeSlice parse_slice(const std::optional<std::string>& text);

// --threads and --memory-limit, for commands that decode.
struct DecodeOptions {
  void declare(std::vector<Option>& options);
  void declare_memory_limit(std::vector<Option>& options);
  Limits limits() const;
  unsigned thread_count() const;

  std::optional<std::uint64_t> threads;
  std::optional<std::string> memory_limit;
};

}  // namespace treepack::cli
