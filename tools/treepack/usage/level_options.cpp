#include "usage/level_options.h"

#include "usage/shape_options.h"
#include "usage/shared_options.h"

namespace treepack::cli {

void LevelOptions::declare(std::vector<Option>& options) {
  options.insert(
      options.end(),
      {{"--fast", "", "Pack several times as fast, to a larger file", &fast_},
       {"--best", "", "The smallest file, which is slower to pack and to read", &given_.best},
       {"--navigable", "", "Store trees so that they can be queried in place", &given_.navigable},
       {"--compatible", "RELEASE", "Write only what that release can read", &compatible_, {"0.1"}},
       {"--shape", "CODING", "How shapes are stored", &shape_, {"auto", "index", "natural"}},
       order_option(order_, "How stored indexes number the shapes"),
       {"--family", "FAMILY", "A family that every tree belongs to, such as avl or kary:3",
        &given_.family},
       {"--block-size", "SIZE", "Bytes of text in a block (default: 4M)", &block_size_}});
}

WriteOptions LevelOptions::settled() const {
  WriteOptions options = given_;
  if (options.navigable &&
      (fast_ || !shape_.empty() || !order_.empty() || !options.family.empty())) {
    throw UsageError{"--navigable cannot be used with --fast, --shape, --order or --family"};
  }
  if (options.best && (fast_ || options.navigable)) {
    throw UsageError{"--best cannot be used with --fast or --navigable"};
  }
  if (options.navigable && !compatible_.empty()) {
    throw UsageError{"--navigable cannot be used with --compatible: release 0.1 cannot read it"};
  }
  if (!compatible_.empty()) options.compatible = Compatibility::release_0_1;
  if (!options.family.empty()) open_family(options.family);
  options.modelled = !fast_;
  options.shape = shape_ == "index"     ? ShapeCoding::index
                  : shape_ == "natural" ? ShapeCoding::natural
                                        : ShapeCoding::automatic;
  options.order = order_named(order_);
  if (block_size_) options.block_size = parse_size("--block-size", *block_size_);
  return options;
}

}  // namespace treepack::cli
