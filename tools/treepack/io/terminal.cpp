#include "io/terminal.h"

#include <algorithm>

#include "failure.h"
#include "messages/report.h"

namespace treepack::cli {

// Only whole lines go out, so that no character is cut in two.
Status TerminalFilter::write(std::string_view bytes) {
  if (!escapes_) return output_.write(bytes);
  return status_of([&] {
    const std::size_t lines = bytes.rfind('\n') + 1;
    if (lines > 0) {
      pass_on(unfinished_line_.append(bytes, 0, lines));
      unfinished_line_.clear();
    }
    unfinished_line_.append(bytes, lines);
  });
}

void TerminalFilter::finish() { pass_on(unfinished_line_); }

void TerminalFilter::pass_on(std::string_view text) {
  while (!text.empty()) {
    const std::size_t size = std::min(text.find_first_of("\t\n"), text.size());
    std::string_view run = text.substr(0, size);
    const std::string_view end = text.substr(size, 1);
    if (end == "\n" && run.ends_with('\r')) run.remove_suffix(1);
    output_.put(printable(run).append(end));
    text.remove_prefix(size + end.size());
  }
}

}  // namespace treepack::cli
