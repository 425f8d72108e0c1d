// Keeps users' text from driving the terminal that shows it.
#pragma once

#include <string>
#include <string_view>

#include "io/output.h"
#include "treepack/io.h"

namespace treepack::cli {

// Passes text on. For a terminal, unless forced, it escapes control characters other than tabs and
// the ends of lines.
class TerminalFilter final : public Sink {
 public:
  TerminalFilter(Output& output, bool force)
      : output_(output), escapes_(output.is_terminal() && !force) {}

  Status write(std::string_view bytes) override;
  void finish();

 private:
  void pass_on(std::string_view text);

  Output& output_;
  bool escapes_;
  std::string unfinished_line_;
};

}  // namespace treepack::cli
