#include "io/mending.h"

#include <utility>

#include "failure.h"
#include "messages/report.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

// Passes an Appender's calls on, and prepares the way back before the first change.
class UndoableLog final : public AppendTarget {
 public:
  UndoableLog(AppendTarget& log, const std::string& name, int descriptor,
              std::optional<Cleanup>& undo)
      : log_(log), name_(name), descriptor_(descriptor), undo_(undo) {}

  std::uint64_t size() const override { return log_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    return log_.read_at(offset, buffer);
  }
  Status sync() override { return log_.sync(); }

  Status write(std::string_view bytes) override {
    return status_of([&] {
      // An Appender that closes an empty file would give it an empty stream.
      if (log_.size() == 0) return;
      prepare_undo(log_.size());
      take(log_.write(bytes));
    });
  }

  Status truncate(std::uint64_t new_size) override {
    return status_of([&] {
      prepare_undo(new_size);
      take(log_.truncate(new_size));
    });
  }

  // The copy stays even if the rest is undone, so the user hears of it at once.
  Result<std::string> set_aside(std::uint64_t offset) override {
    std::string copy;
    const Status saved = status_of([&] {
      copy = take(log_.set_aside(offset));
      report_warning(name_, {.message = "its end is damaged, and has been saved as " + copy +
                                        "; 'treepack recover' may find trees in that"});
    });
    if (!saved) return saved.error();
    return copy;
  }

  // The first `kept` bytes will not change.
  void prepare_undo(std::uint64_t kept) {
    if (undo_) return;
    std::string tail(log_.size() - kept, '\0');
    take(log_.read_at(kept, tail));
    undo_.emplace(descriptor_, static_cast<off_t>(kept), std::move(tail));
  }

 private:
  AppendTarget& log_;
  const std::string& name_;
  int descriptor_;
  std::optional<Cleanup>& undo_;
};

}  // namespace

std::string mend_log(AppendTarget& log, const std::string& name, int descriptor,
                     std::optional<Cleanup>& undo) {
  UndoableLog undoable(log, name, descriptor, undo);
  AppendOptions options;
  options.limits = DecodeOptions{}.limits();
  const Result<Appender> mended = Appender::open(undoable, options);
  if (!mended && mended.error().kind == ErrorKind::io) throw CommandError(mended.error());
  if (!mended) stop(ErrorKind::io, name + ": cannot be appended to: " + mended.error().message);

  const bool has_changed = undo.has_value();
  undoable.prepare_undo(log.size());
  if (!has_changed) return "";
  return "its last writer did not finish: kept " + counted(mended->tree_count(), "tree") +
         ", and dropped " + counted(mended->dropped_bytes(), "byte") + " after them";
}

}  // namespace treepack::cli
