// Runs jobs on several threads and hands their results over in the order they were submitted.
#pragma once

#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <utility>

#include "base/crossing.h"

namespace treepack {

// Jobs are whole blocks, so a thread for each costs nothing that matters. At most `threads` are
// unfinished at once, which bounds memory. `consume` runs on the submitting thread, and a job's
// Failure is rethrown there when its turn comes. With one thread, none is started.
template <class Product>
class Pipeline {
 public:
  Pipeline(unsigned threads, std::function<void(Product)> consume)
      : threads_(threads), consume_(std::move(consume)) {}

  template <class Job>
  void submit(Job job) {
    if (threads_ <= 1) return consume_(job());
    if (running_.size() == threads_) consume_oldest();
    // The deferred policy is the fallback when the system has no thread to give. The task is const
    // so that the attempt that failed cannot have moved from it. It frees the job as it ends.
    const auto task = [shared = std::make_shared<Job>(std::move(job))] {
      const InLibrary in_library;
      return Job(std::move(*shared))();
    };
    running_.push_back(std::async(std::launch::async | std::launch::deferred, task));
  }

  // Consumes everything submitted, up to a failure. Without it, the destructor waits and discards.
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
  void consume_oldest() {
    std::future<Product> oldest = std::move(running_.front());
    running_.pop_front();
    has_failed_ = true;
    consume_(oldest.get());
    has_failed_ = false;
  }

  unsigned threads_;
  std::function<void(Product)> consume_;
  std::deque<std::future<Product>> running_;
  bool has_failed_ = false;
};

}  // namespace treepack
