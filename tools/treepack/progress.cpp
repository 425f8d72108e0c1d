#include "progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "report.h"

namespace treepack::cli {
namespace {

constexpr std::chrono::milliseconds kFirstDraw{500};
constexpr std::chrono::milliseconds kBetweenDraws{100};
constexpr std::size_t kBarWidth = 24;

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string bar(std::uint64_t done, std::uint64_t total) {
  const std::size_t filled = std::min(done, total) * kBarWidth / total;
  return "[" + std::string(filled, '#') + std::string(kBarWidth - filled, '-') + "] " +
         percentage(std::min(done, total), total) + "  ";
}

}  // namespace

Progress::Progress(std::string name, std::uint64_t total)
    : name_(std::move(name)),
      total_(total),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      next_draw_(std::chrono::steady_clock::now() + kFirstDraw) {}

Progress::~Progress() { show_status(""); }

void Progress::advance(std::uint64_t bytes) {
  done_ += bytes;
  if (!on_terminal_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + kBetweenDraws;

  std::string line = (total_ > 0 ? bar(done_, total_) : "") + readable_size(done_);
  // A line that wraps could not be drawn over.
  const std::size_t room = terminal_width() - 1;
  const std::string name = "  " + printable(name_);
  if (line.size() + name.size() <= room) line += name;
  show_status(line.substr(0, room));
}

}  // namespace treepack::cli
