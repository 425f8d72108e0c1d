#include "gil.h"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <thread>

namespace treepack::python {
namespace {

using namespace std::chrono_literals;

std::atomic<unsigned long> main_thread{0};
std::atomic<bool> is_exiting{false};
// The threads that Python did not start, and that have the GIL or wait for it.
std::atomic<int> visitors{0};

// Before 3.14, Python ends a thread that wants the GIL during shutdown by unwinding its stack,
// which aborts the process at the first `noexcept` frame. This stops the thread for good instead,
// as later versions do. `work` must not throw.
template <class Work>
void without_unwinding(const Work& work) {
  struct Trap {
    bool has_returned = false;
    ~Trap() {
      if (has_returned) return;
      for (;;) pause();
    }
  } trap;
  work();
  trap.has_returned = true;
}

bool holds_gil() {
  // PyGILState_Check says yes to every thread once there has been a second interpreter.
  const PyThreadState* const own = PyGILState_GetThisThreadState();
#if PY_VERSION_HEX >= 0x030D0000
  return own != nullptr && own == PyThreadState_GetUnchecked();
#else
  return own != nullptr && own == _PyThreadState_UncheckedGet();
#endif
}

// A consumer may join its threads at exit, so they must not be left waiting for the GIL. The wait
// is bounded because a visitor may be blocked on a pipe.
void turn_visitors_away() {
  is_exiting = true;
  const GilFreed freed;
  const auto deadline = std::chrono::steady_clock::now() + 1s;
  while (visitors > 0 && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(1ms);
  }
}

void start_child_process() {
  main_thread = PyThread_get_thread_ident();
  visitors = 0;
}

}  // namespace

void watch_interpreter() {
  main_thread =
      py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  py::module_::import("atexit").attr("register")(py::cpp_function(turn_visitors_away));
  py::module_::import("os").attr("register_at_fork")(py::arg("after_in_child") =
                                                         py::cpp_function(start_child_process));
}

bool is_main_thread() { return PyThread_get_thread_ident() == main_thread; }

GilFreed::GilFreed() {
  if (Py_IsInitialized() != 0 && holds_gil()) state_ = PyEval_SaveThread();
}

GilFreed::~GilFreed() {
  if (state_ != nullptr) without_unwinding([&] { PyEval_RestoreThread(state_); });
}

GilHeld::GilHeld() {
  if (Py_IsInitialized() == 0) return;
  // Python's own threads go on while the program's other exit handlers run, which may wait for
  // them.
  is_visitor_ = PyGILState_GetThisThreadState() == nullptr;
  if (is_visitor_) ++visitors;
  is_held_ = !is_visitor_ || !is_exiting;
  if (is_held_) without_unwinding([&] { before_ = PyGILState_Ensure(); });
}

GilHeld::~GilHeld() {
  if (is_held_) PyGILState_Release(before_);
  if (is_visitor_) --visitors;
}

SharedObject share(const py::handle& object) {
  if (object.is_none()) return nullptr;
  return {object.inc_ref().ptr(), [](PyObject* dropped) {
            if (const GilHeld gil; gil) without_unwinding([&] { Py_DECREF(dropped); });
          }};
}

py::object call_python(const SharedObject& function, const py::tuple& arguments) {
  PyObject* result = nullptr;
  without_unwinding([&] { result = PyObject_CallObject(function.get(), arguments.ptr()); });
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

}  // namespace treepack::python
