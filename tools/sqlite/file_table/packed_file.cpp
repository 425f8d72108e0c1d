#include "file_table/packed_file.h"

#include <algorithm>
#include <utility>

#include "errors.h"

namespace treepack::sqlite {
namespace {

constexpr std::size_t kRecentBlocks = 2;
// With more, a share could be too small for any block.
constexpr std::size_t kMostShares = 1024;

}  // namespace

PackedFile::PackedFile(std::shared_ptr<const RandomSource> source, const TableOptions& options)
    : source_(std::move(source)),
      limits_(options.limits),
      reader_(must(TableReader::open(source_, options))) {
  const FileReader index = must(FileReader::open(*source_, options));
  if (index.tree_count() != reader_.tree_count()) refuse("the file changed while it was opened");
  for (std::size_t number = 0; number < index.block_count(); ++number) {
    blocks_.push_back({.first_tree = must(index.block_info(number)).first_tree});
  }
  free_shares_ = std::min(blocks_.size(), kMostShares);
}

std::shared_ptr<PackedFile> PackedFile::under_limits(const Limits& limits) const {
  return std::make_shared<PackedFile>(source_, TableOptions{{limits}, reader_.schema()});
}

TreeView PackedFile::view(std::int64_t tree) {
  const auto number = static_cast<std::uint64_t>(tree);
  Block& block = block_of(number);
  if (!block.open) {
    open_block(block);
  } else if (!block.is_kept && recent_.front() != &block) {
    std::erase(recent_, &block);
    recent_.push_front(&block);
  }
  return must(block.open->other_tree(number));
}

const NumberSpellings* PackedFile::spellings_in(const std::string& column) {
  auto found = spellings_.find(column);
  if (found == spellings_.end()) {
    found =
        spellings_.emplace(column, NumberSpellings::read(reader_, column, limits_.memory)).first;
  }
  return found->second ? &*found->second : nullptr;
}

PackedFile::Block& PackedFile::block_of(std::uint64_t tree) {
  return *(std::ranges::upper_bound(blocks_, tree, {}, &Block::first_tree) - 1);
}

void PackedFile::open_block(Block& block) {
  if (recent_.size() == kRecentBlocks) {
    recent_.back()->open.reset();
    recent_.pop_back();
  }
  const bool is_to_stay = block.openings == 1 && free_shares_ > 0 && fits_a_share(block);
  TreeView opened = must(TreeView::open(reader_, block.first_tree));
  if (is_to_stay) {
    --free_shares_;
  } else {
    recent_.push_front(&block);
  }
  ++block.openings;
  block.is_kept = is_to_stay;
  block.open = opened;
}

// The view that shows this is not the one to keep: its lower limit would apply to every later call.
bool PackedFile::fits_a_share(const Block& block) {
  if (!reader_of_shares_) {
    TableOptions options{{limits_}, reader_.schema()};
    options.limits.memory /= std::min(blocks_.size(), kMostShares);
    Result<TableReader> opened = TableReader::open(source_, options);
    if (!opened && opened.error().kind != ErrorKind::over_limit) throw Refusal(opened.error());
    reader_of_shares_ = std::move(opened);
  }
  if (!reader_of_shares_->ok()) return false;
  const Result<TreeView> trial = TreeView::open(**reader_of_shares_, block.first_tree);
  if (!trial && trial.error().kind != ErrorKind::over_limit) throw Refusal(trial.error());
  return trial.ok();
}

}  // namespace treepack::sqlite
