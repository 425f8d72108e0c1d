// Runs jobs on several threads and hands their results over in the order they were submitted.
#pragma once

#include <deque>
#include <functional>
#include <future>
#include <utility>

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
    // The deferred policy is the fallback when the system has no thread to give.
    running_.push_back(std::async(std::launch::async | std::launch::deferred, std::move(job)));
  }

  // Consumes everything submitted. Without it, the destructor waits and discards.
  void drain() {
    while (!running_.empty()) consume_oldest();
  }

 private:
  void consume_oldest() {
    std::future<Product> oldest = std::move(running_.front());
    running_.pop_front();
    consume_(oldest.get());
  }

  unsigned threads_;
  std::function<void(Product)> consume_;
  std::deque<std::future<Product>> running_;
};

}  // namespace treepack
