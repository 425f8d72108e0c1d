#include "messages/progress_bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <tuple>
#include <utility>

#include "failure.h"
#include "messages/report.h"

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

class ProgressBar::Ticker {
 public:
  explicit Ticker(const ProgressBar& progress) : thread_([this, &progress] { run(progress); }) {}
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;
  ~Ticker() {
    {
      const std::lock_guard lock(mutex_);
      stopped_ = true;
    }
    wake_.notify_one();
    thread_.join();
    show_status("");
  }

 private:
  void run(const ProgressBar& progress) {
    const auto start = std::chrono::steady_clock::now();
    std::unique_lock lock(mutex_);
    for (auto pause = kFirstDraw; !wake_.wait_for(lock, pause, [&] { return stopped_; });
         pause = kBetweenDraws) {
      const auto seconds = (std::chrono::steady_clock::now() - start) / std::chrono::seconds(1);
      if (!status_of([&] { show_status(progress.line(static_cast<std::uint64_t>(seconds))); }))
        break;
    }
  }

  std::mutex mutex_;
  std::condition_variable wake_;
  bool stopped_ = false;
  std::thread thread_;
};

ProgressBar::ProgressBar(std::string name, std::uint64_t total)
    : name_(std::move(name)), total_(total) {
  if (isatty(STDERR_FILENO) == 0) return;
  // If there is no thread to be had, the work goes on without a bar.
  std::ignore = status_of([&] { ticker_ = std::make_unique<Ticker>(*this); });
}

ProgressBar::~ProgressBar() = default;

std::string ProgressBar::line(std::uint64_t seconds) const {
  const std::uint64_t done = done_;
  std::string text = (total_ > 0 ? bar(done, total_) : "") + readable_size(done) + " read, " +
                     std::to_string(seconds) + " s";
  // A line that wraps could not be drawn over.
  const std::size_t room = terminal_width() - 1;
  const std::string name = "  " + printable(name_);
  if (text.size() + name.size() <= room) text += name;
  return text.substr(0, room);
}

}  // namespace treepack::cli
