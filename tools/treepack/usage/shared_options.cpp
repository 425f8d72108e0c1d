#include "usage/shared_options.h"

#include <sched.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <thread>

namespace treepack::cli {
namespace {

constexpr std::uint64_t kMostThreads = 256;
constexpr std::uint64_t kDefaultMemory = std::uint64_t{4} << 30;
constexpr std::array<std::string_view, 3> kOrderNames{"preorder", "split", "level"};

unsigned core_count() {
#ifdef __linux__
  // Unlike the number installed, this respects taskset and containers' CPU sets.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return static_cast<unsigned>(CPU_COUNT(&allowed));
  }
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}

std::optional<std::int64_t> slice_part(std::string_view part, const std::string& whole) {
  if (part.empty()) return std::nullopt;
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), number);
  if (end != part.data() + part.size()) {
    throw UsageError{"--trees takes START:STOP:STEP, such as 100: or ::10, not '" + whole + "'"};
  }
  if (error == std::errc::result_out_of_range) return part[0] == '-' ? INT64_MIN : INT64_MAX;
  return number;
}

}  // namespace

Option quiet_option(bool& quiet) {
  return {"-q,--quiet", "", "Show no progress, summary or warnings", &quiet};
}

Option threads_option(std::optional<std::uint64_t>& threads) {
  return {"-T,--threads", "N", "Code N blocks at once (default: one for each core)", &threads};
}

Option order_option(std::string& order, std::string help) {
  return {"--order", "ORDER", std::move(help), &order, choices_of(kOrderNames)};
}

Order order_named(std::string_view name) {
  const auto* const found = std::find(kOrderNames.begin(), kOrderNames.end(), name);
  return found == kOrderNames.end() ? Order::preorder
                                    : static_cast<Order>(found - kOrderNames.begin());
}

std::string_view name_of(Order order) { return kOrderNames[static_cast<std::size_t>(order)]; }

Option trees_option(std::optional<std::string>& slice) {
  return {"--trees", "START:STOP:STEP", "Only these trees, from 0, as in a Python slice", &slice};
}

unsigned thread_count(std::optional<std::uint64_t> threads) {
  const std::uint64_t count = threads.value_or(0) == 0 ? core_count() : *threads;
  return static_cast<unsigned>(std::min(count, kMostThreads));
}

std::uint64_t parse_size(std::string_view flag, std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  std::string unit(end, text.data() + text.size());
  for (char& letter : unit) {
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  }
  const std::size_t prefix = unit.empty() ? std::string::npos : std::string("KMGT").find(unit[0]);
  const std::size_t shift = prefix == std::string::npos ? 0 : 10 * (prefix + 1);
  if (shift > 0) unit.erase(0, 1);
  const bool known_unit = unit.empty() || unit == "B" || (shift > 0 && unit == "IB");
  if (error != std::errc{} || !known_unit || number == 0 || number > UINT64_MAX >> shift) {
    throw UsageError{std::string(flag) + " takes a size such as 4096, 512K, 64M or 2G, not '" +
                     std::string(text) + "'"};
  }
  return number << shift;
}

TreeSlice parse_slice(const std::optional<std::string>& text) {
  if (!text) return {};
  std::array<std::optional<std::int64_t>, 3> parts;
  std::string_view rest = *text;
  std::size_t count = 0;
  for (std::size_t colon = 0; count < 2 && (colon = rest.find(':')) != std::string_view::npos;) {
    parts[count++] = slice_part(rest.substr(0, colon), *text);
    rest.remove_prefix(colon + 1);
  }
  parts[count] = slice_part(rest, *text);
  if (count == 0 && parts[0] && *parts[0] != -1 && *parts[0] != INT64_MAX) parts[1] = *parts[0] + 1;
  if (parts[2] == 0) throw UsageError{"--trees: the step cannot be 0"};
  // Written out or not, all trees are the same request.
  if (parts[0] == 0 && parts[2].value_or(1) > 0) parts[0].reset();
  return {parts[0], parts[1], parts[2].value_or(1)};
}

void DecodeOptions::declare(std::vector<Option>& options) {
  options.push_back(threads_option(threads));
  declare_memory_limit(options);
  options.back().help += "; implies one thread unless --threads is given";
}

void DecodeOptions::declare_memory_limit(std::vector<Option>& options) {
  options.push_back({"--memory-limit", "SIZE",
                     "Refuse a block that needs more memory than this (default: 4G)",
                     &memory_limit});
}

Limits DecodeOptions::limits() const {
  Limits limits;
  limits.memory = memory_limit ? parse_size("--memory-limit", *memory_limit) : kDefaultMemory;
  // The other limits rise with this one, so that one flag opens any file.
  const std::uint64_t scale = std::clamp(limits.memory, kDefaultMemory, std::uint64_t{1} << 56);
  limits.nodes = scale / 128;
  limits.trees = scale / 128;
  limits.columns = scale / 4096;
  limits.text_bytes = scale;
  limits.work = scale * 8;
  return limits;
}

unsigned DecodeOptions::thread_count() const {
  return memory_limit && !threads ? 1 : cli::thread_count(threads);
}

}  // namespace treepack::cli
