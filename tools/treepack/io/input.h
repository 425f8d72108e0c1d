// A file, or standard input, to read from.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "command.h"
#include "io/open_file.h"
#include "messages/progress_bar.h"
#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack::cli {

class Input final : public Source, public RandomSource {
 public:
  // "-" is standard input. Fails with `io`.
  explicit Input(const std::string& path);

  // For messages: the path, or "<stdin>".
  const std::string& name() const { return name_; }
  bool is_standard() const { return standard_; }
  bool is_terminal() const;
  const struct stat& status() const { return status_; }

  Result<std::size_t> read(std::span<char> buffer) override;
  // The next bytes, as far as there are any, which `read` will still give.
  std::string_view peek(std::size_t size);
  std::uint64_t bytes_read() const { return bytes_read_; }
  // From now on, reading moves a progress bar.
  void show_progress() { progress_.emplace(name_, size_); }
  void hide_progress() { progress_.reset(); }

  // `size` and `read_at` need an input that can seek.
  bool can_seek() const { return size_ > 0; }
  std::uint64_t size() const override { return size_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override;

 private:
  Result<std::size_t> read_file(std::span<char> buffer);

  bool standard_;
  std::string name_;
  OpenFile file_;
  struct stat status_{};
  std::uint64_t start_ = 0;  // Standard input may be handed over part-way through a file.
  std::uint64_t size_ = 0;
  std::uint64_t bytes_read_ = 0;
  std::string peeked_;
  std::optional<ProgressBar> progress_;
};

// Fails with `over_limit` if there is more than `limits.memory`.
std::string read_whole(Source& source, const Limits& limits);

// Opens each path in turn, or standard input if there is none. A CommandError is reported under the
// file's name, and the other files are still tried.
ExitCode for_each_input(const std::vector<std::string>& paths,
                        const std::function<void(Input&)>& work);

}  // namespace treepack::cli
