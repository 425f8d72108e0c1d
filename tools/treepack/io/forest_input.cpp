#include "io/forest_input.h"

#include <memory>
#include <string>

#include "failure.h"
#include "io/decompress.h"
#include "io/packed_input.h"
#include "io/spill.h"
#include "treepack/inspect.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

constexpr std::uint64_t kMostBytesHeld = std::uint64_t{16} << 20;

bool is_packed(Input& input) {
  return looks_packed(input.peek(4)) || input.name().ends_with(kSuffix);
}

}  // namespace

void use_forest_input(Input& input, const std::function<void(Input&)>& work) {
  if (is_packed(input)) return use_packed_input(input, work);
  work(input);
}

OpenForest open_forest(Input& input, const PackOptions& reading, std::size_t input_count) {
  const std::uint64_t most_held = kMostBytesHeld / input_count;
  const auto spill = std::make_shared<Spill>(most_held);
  std::shared_ptr<const RandomSource> packed = spill;
  if (!is_packed(input)) {
    TextSource text(input);
    if (input.can_seek() && input.size() <= most_held && !text.is_compressed()) {
      return {take(TableReader::from_text(text, reading))};
    }
    PackOptions quickly = reading;
    quickly.modelled = false;
    quickly.shape = ShapeCoding::natural;
    take(pack_text(text, *spill, quickly));
  } else if (input.can_seek()) {
    packed = {std::shared_ptr<void>(), &input};
  } else {
    std::string chunk(std::size_t{1} << 16, '\0');
    while (const std::size_t size = take(input.read(chunk)))
      take(spill->write({chunk.data(), size}));
  }
  TableOptions options;
  options.limits = reading.reader_limits;
  if (reading.on_warning) {
    options.on_warning = [&](std::string_view message) {
      reading.on_warning({.message = std::string(message)});
    };
  }
  return {take(TableReader::open(packed, options)), packed->size()};
}

}  // namespace treepack::cli
