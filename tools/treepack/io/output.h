// A file, or standard output, to write to.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "command.h"
#include "io/cleanup.h"
#include "io/open_file.h"
#include "treepack/file.h"
#include "treepack/io.h"

namespace treepack::cli {

enum class IfExists { refuse, replace, append };

// The options -o, -c and -f.
struct OutputOptions {
  void declare(std::vector<Option>& options);
  // Whether -o or -c was given.
  bool named() const { return path || to_stdout; }
  // What they name, or else `fallback`. "-" is standard output.
  std::string path_or(const std::string& fallback = "-") const;
  IfExists if_exists() const { return force ? IfExists::replace : IfExists::refuse; }

  std::optional<std::string> path;
  bool to_stdout = false;
  bool force = false;
};

// A regular file appears, or grows, only if `commit` is reached. Devices and pipes are written in
// place. A closed pipe ends the process without a message. All methods but `write` fail with `io`.
class Output final : public Sink {
 public:
  // "-" is standard output.
  explicit Output(const std::string& path = "-", IfExists if_exists = IfExists::refuse);
  explicit Output(const OutputOptions& options) : Output(options.path_or(), options.if_exists()) {}
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() override;

  // For messages: the path, or "<stdout>".
  const std::string& name() const { return name_; }
  bool is_standard() const { return standard_; }
  bool is_terminal() const;
  std::uint64_t bytes_written() const { return bytes_written_; }

  // Fails if it is a terminal, which packed data would garble.
  void refuse_terminal() const;
  // Fails if `input` is the very file that this would replace or add to.
  void refuse_to_overwrite(const struct stat& input) const;
  // A new file takes the owner, permissions and times of `source`, if that is a regular file. A log
  // does not, since it must stay open to later appends.
  void inherit_from(const struct stat& source);

  // Both are buffered.
  void put(std::string_view bytes);
  Status write(std::string_view bytes) override;
  void flush();
  void commit();

 private:
  void open_in_place();
  void open_temporary();
  void open_for_append();
  void write_through(std::string_view bytes);
  void set_attributes();
  void move_into_place();

  bool standard_;
  std::string name_;
  IfExists if_exists_;
  std::string path_;
  std::string temporary_path_;
  std::optional<struct stat> existing_;
  std::optional<struct stat> source_;
  std::unique_ptr<AppendTarget> log_;  // Holds the lock until any undoing is over.
  OpenFile file_;
  std::optional<Cleanup> cleanup_;
  std::string mending_note_;
  std::string buffer_;
  std::uint64_t bytes_written_ = 0;
};

}  // namespace treepack::cli
