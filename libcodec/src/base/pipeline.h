// Runs jobs on several threads and hands their results over in the order they were submitted.
#pragma once

#include <atomic>
#include <chrono>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <thread>
#include <utility>

#include "base/crossing.h"
#include "base/progress.h"

namespace treepack {

// Each job gets a thread of its own, unless the latest jobs were too quick to repay starting one.
// At most `threads` are unfinished at once, which bounds memory. `consume` runs on the submitting
// thread, and a job's Failure is rethrown there when its turn comes. With one thread, none is
// started.
template <class Product>
class Pipeline {
 public:
  Pipeline(unsigned threads, std::function<void(Product)> consume)
      : threads_(threads), consume_(std::move(consume)) {}
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  // Cancels what has not been consumed, and waits for it to stop.
  ~Pipeline() { is_abandoned_ = true; }

  template <class Job>
  void submit(Job job) {
    if (threads_ <= 1) return consume_(job());
    if (running_.size() == threads_) consume_oldest();
    // The deferred policy is also the fallback when the system has no thread to give. The task is
    // const so that the attempt that failed cannot have moved from it. It frees the job as it ends.
    const auto task = [this, shared = std::make_shared<Job>(std::move(job)),
                       submitter = std::this_thread::get_id()] {
      const InLibrary in_library;
      std::optional<ProgressScope> until_abandoned;
      if (std::this_thread::get_id() != submitter) {
        until_abandoned.emplace([this](const Progress&) { return !is_abandoned_; });
      }
      const Clock::time_point start = Clock::now();
      return Timed{Job(std::move(*shared))(), Clock::now() - start};
    };
    const bool repays_thread = usual_time_ >= kTimeThatRepaysThread;
    running_.push_back(std::async(
        repays_thread ? std::launch::async | std::launch::deferred : std::launch::deferred, task));
  }

  // Consumes everything submitted, up to a failure.
  void drain() {
    while (!running_.empty() && !has_failed_) consume_oldest();
  }

  // Calls `feed`, which submits, and drains even if that fails: so what comes out before an error
  // does not depend on the number of threads.
  template <class Feed>
  void run(Feed feed) {
    try {
      feed();
    } catch (...) {
      drain();
      throw;
    }
    drain();
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::microseconds kTimeThatRepaysThread{200};
  static constexpr std::chrono::milliseconds kTimeBetweenReports{20};

  struct Timed {
    Product product;
    Clock::duration time;
  };

  void consume_oldest() {
    has_failed_ = true;
    while (running_.front().wait_for(kTimeBetweenReports) == std::future_status::timeout) {
      report_progress();
    }
    std::future<Timed> oldest = std::move(running_.front());
    running_.pop_front();
    Timed done = oldest.get();
    usual_time_ += (done.time - usual_time_) / 8;
    consume_(std::move(done.product));
    has_failed_ = false;
  }

  unsigned threads_;
  std::function<void(Product)> consume_;
  // A running mean, which starts from the guess that jobs are slow.
  Clock::duration usual_time_ = 10 * kTimeThatRepaysThread;
  bool has_failed_ = false;
  std::atomic<bool> is_abandoned_ = false;
  // Last, since destroying it waits for the threads, which use the members above.
  std::deque<std::future<Timed>> running_;
};

}  // namespace treepack
