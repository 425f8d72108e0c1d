#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "errors.h"
#include "file_table/cell_value.h"
#include "file_table/file_rows.h"

namespace treepack::sqlite {
namespace {

// Values are fetched for this many nodes at once, since each call to a view has a cost of its own.
constexpr std::size_t kNodesInRun = 256;
// The library reports no progress while it stays in one block.
constexpr std::uint32_t kStepsBetweenLooks = 4096;

class ViewedRows final : public FileRows {
 public:
  ViewedRows(std::shared_ptr<PackedFile> file, Scope table, std::span<const FileColumn> columns,
             FileSearch search, sqlite3* database)
      : file_(std::move(file)),
        table_(table),
        columns_(columns),
        search_(std::move(search)),
        database_(database),
        tree_(search_.tree.first - 1) {}

  bool advance() override {
    if (++row_ < run_.size()) return true;
    for (take_run(); run_.empty(); take_run()) {
      if (++tree_ >= search_.tree.end) return false;
      enter_tree();
    }
    return true;
  }

  std::int64_t tree() const override { return tree_; }
  std::int32_t node() const override { return run_[row_]; }

  void give(std::size_t column, sqlite3_context* call) override {
    const Role role = columns_[column].role;
    if (role == Role::value) return give_cell(values_of_run(column), row_, call);
    if (const std::int64_t number = number_for(role); number != TreeView::kNone) {
      sqlite3_result_int64(call, number);
    }
  }

 private:
  enum class Walk { range, siblings, found };

  void take_step() {
    if (++steps_ % kStepsBetweenLooks == 0 && is_interrupted(database_)) {
      throw Refusal({ErrorKind::cancelled});
    }
  }

  void enter_tree() {
    take_step();
    view_.reset();  // So that its block can be freed ahead of opening another.
    view_ = file_->view(tree_);
    const std::int64_t rows = table_ == Scope::tree ? 1 : view_->node_count();
    walk_ = Walk::range;
    next_ = search_.id.first;
    end_ = std::min({search_.id.end, rows, search_.is_root ? 1 : rows});
    if (end_ - next_ <= 1) return;

    if (search_.has_parent) {
      walk_ = Walk::siblings;
      const std::int64_t parent = search_.parent.first;
      go_to(parent < end_ ? must(view_->first_child(static_cast<std::int32_t>(parent)))
                          : TreeView::kNone);
    } else if (search_.searched != nullptr && std::ssize(search_.texts) <= end_ - next_) {
      find_texts();
    }
  }

  void go_to(std::int32_t node) { next_ = node == TreeView::kNone ? end_ : node; }

  void find_texts() {
    found_.clear();
    for (const std::string& text : search_.texts) {
      take_step();
      for (const std::int32_t node : must(view_->find(text, search_.searched->name))) {
        if (node >= next_ && node < end_) found_.push_back(node);
      }
    }
    // Two texts find the same node if it has two values of one name.
    std::ranges::sort(found_);
    found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
    walk_ = Walk::found;
    next_ = 0;
    end_ = std::ssize(found_);
  }

  void take_run() {
    run_.clear();
    values_.clear();
    row_ = 0;
    while (next_ < end_ && run_.size() < kNodesInRun) {
      const auto at = static_cast<std::int32_t>(next_++);
      run_.push_back(walk_ == Walk::found ? found_[static_cast<std::size_t>(at)] : at);
      if (walk_ != Walk::siblings) continue;
      const std::int32_t sibling = must(view_->next_sibling(at));
      // Pages that lie under good checksums must not make the walk endless.
      go_to(sibling > at ? sibling : TreeView::kNone);
    }
  }

  const Array& values_of_run(std::size_t column) {
    if (const auto held = values_.find(column); held != values_.end()) return held->second;
    const std::string& name = columns_[column].name;
    Array values =
        must(table_ == Scope::tree ? view_->tree_value(name) : view_->values(name, run_));
    return values_.emplace(column, std::move(values)).first->second;
  }

  // kNone for a null.
  std::int64_t number_for(Role role) const {
    switch (role) {
      case Role::tree: return tree_;
      case Role::nodes: return view_->node_count();
      case Role::parent: return must(view_->parent(node()));
      case Role::depth: return must(view_->depth(node()));
      case Role::is_leaf: return must(view_->first_child(node())) == TreeView::kNone ? 1 : 0;
      case Role::subtree_size: return must(view_->subtree_size(node()));
      case Role::slot:
        return node() > 0 && view_->arity() != kOrdered ? must(view_->slot(node()))
                                                        : TreeView::kNone;
      default: return node();
    }
  }

  std::shared_ptr<PackedFile> file_;
  Scope table_;
  std::span<const FileColumn> columns_;
  FileSearch search_;
  sqlite3* database_;
  std::uint32_t steps_ = 0;

  std::int64_t tree_;
  std::optional<TreeView> view_;
  Walk walk_ = Walk::range;
  // What is left of the tree: nodes, or else places in `found_`.
  std::int64_t next_ = 0;
  std::int64_t end_ = 0;
  std::vector<std::int32_t> found_;

  std::vector<std::int32_t> run_;
  std::size_t row_ = 0;
  std::map<std::size_t, Array> values_;  // Of the run, by column.
};

}  // namespace

std::unique_ptr<FileRows> viewed_rows(std::shared_ptr<PackedFile> file, Scope table,
                                      std::span<const FileColumn> columns, FileSearch search,
                                      sqlite3* database) {
  return std::make_unique<ViewedRows>(std::move(file), table, columns, std::move(search), database);
}

}  // namespace treepack::sqlite
