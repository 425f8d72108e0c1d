// Running the library with the GIL freed, while Ctrl-C, progress and Python's exceptions get
// through.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "gil.h"
#include "treepack/error.h"
#include "treepack/progress.h"

namespace treepack::python {

// Anything that is not UTF-8 is replaced.
py::str text_of(std::string_view bytes);

// Runs Python code for the library, from any thread. What it raises is kept by the thread's Watch.
Status in_python(const std::function<void()>& work) noexcept;

// Throws a CommandError if the thread's Watch has been told to stop.
void stop_if_interrupted();

// Visits each number below `count`, for a loop of calls that are too short to report progress.
template <class Visit>
void for_each_watched(std::size_t count, const Visit& visit) {
  constexpr std::size_t kVisitsBetweenChecks = 1024;
  for (std::size_t at = 0; at < count; ++at) {
    visit(at);
    if ((at + 1) % kVisitsBetweenChecks == 0) stop_if_interrupted();
  }
}

// Watches one piece of work, which may take several calls, on one thread at a time. It is made with
// the GIL.
class Watch {
 public:
  // `file` is the name for errors. `report` takes trees, bytes, and whether this is its last call.
  // Either may be None.
  explicit Watch(const py::handle& file, const py::handle& report = py::none());

  // Gives what `work` gives, with or without the GIL.
  template <class Work>
  std::invoke_result_t<Work> step(const Work& work) {
    const Step running(*this);
    return work();
  }

  // Makes the last report.
  void finish() noexcept;

  // Does the whole piece of work, and gives its value or raises. It needs the GIL.
  template <class Work>
  auto run(const Work& work) {
    auto result = step(work);
    finish();
    if (raised_ || !result) raise(result ? Error{} : result.error());
    return *std::move(result);
  }

  // For a caller that can only be given a message: that of any exception that Python code raised.
  // One that should stop the program, such as KeyboardInterrupt, is raised again as soon as the
  // main thread is back in Python.
  std::optional<std::string> hand_over_exception() noexcept;

 private:
  friend Status in_python(const std::function<void()>& work) noexcept;
  friend void stop_if_interrupted();

  class Step {
   public:
    explicit Step(Watch& watch);
    ~Step();

   private:
    GilFreed freed_;
    Watch* outer_;
    ProgressScope scope_;
  };

  bool tick(const Progress& in_step);
  [[noreturn]] void raise(const Error& error) const;

  SharedObject file_;
  SharedObject report_;
  SharedObject raised_;
  Progress done_;
  Progress before_step_;
  std::chrono::steady_clock::time_point next_tick_;
};

}  // namespace treepack::python
