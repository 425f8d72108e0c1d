// Keeps users' text from driving the terminal that shows it.
#pragma once

#include <string>
#include <string_view>

#include "io/output.h"
#include "treepack/io.h"

namespace treepack::cli {

// Passes text on with control characters escaped, except for tabs and the ends of lines.
class TerminalFilter final : public Sink {
 public:
  explicit TerminalFilter(Output& output) : output_(output) {}

  Status write(std::string_view bytes) override;
  void finish();

 private:
  void pass_on(std::string_view text);

  Output& output_;
  std::string unfinished_line_;
};

}  // namespace treepack::cli
