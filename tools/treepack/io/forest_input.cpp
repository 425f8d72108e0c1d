#include "io/forest_input.h"

#include <memory>
#include <string>

#include "failure.h"
#include "io/decompress.h"
#include "io/packed_input.h"
#include "treepack/inspect.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

struct HeldInput {
  HeldInput(Input& input, const Limits& limits) : bytes(read_whole(input, limits)), source(bytes) {}

  std::string bytes;
  MemorySource source;
};

std::shared_ptr<const RandomSource> with_random_access(Input& input, const Limits& limits) {
  if (input.can_seek()) return {std::shared_ptr<void>(), &input};
  const auto held = std::make_shared<HeldInput>(input, limits);
  return {held, &held->source};
}

bool is_packed(Input& input) {
  return looks_packed(input.peek(4)) || input.name().ends_with(kSuffix);
}

}  // namespace

ExitCode for_each_forest_input(const std::vector<std::string>& paths,
                               const std::function<void(Input&)>& work) {
  return for_each_input(paths, [&](Input& input) {
    if (is_packed(input)) return use_packed_input(input, work);
    work(input);
  });
}

TableReader open_forest(Input& input, const PackOptions& reading) {
  if (!is_packed(input)) {
    TextSource text(input);
    return take(TableReader::from_text(text, reading));
  }
  TableOptions options;
  options.limits = reading.reader_limits;
  if (reading.on_warning) {
    options.on_warning = [&](std::string_view message) {
      reading.on_warning({.message = std::string(message)});
    };
  }
  return take(TableReader::open(with_random_access(input, options.limits), options));
}

}  // namespace treepack::cli
