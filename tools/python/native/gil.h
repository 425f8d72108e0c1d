// Giving up and taking Python's lock, on any thread, and while the interpreter shuts down.
#pragma once

#include <pybind11/pybind11.h>

namespace treepack::python {

namespace py = pybind11;

// Call once, on import.
void watch_interpreter();

// Python runs signal handlers on this thread only.
bool is_main_thread();

// Gives up the GIL, if this thread has it.
class GilFreed {
 public:
  GilFreed();
  GilFreed(const GilFreed&) = delete;
  GilFreed& operator=(const GilFreed&) = delete;
  ~GilFreed();

 private:
  PyThreadState* state_ = nullptr;
};

// Takes the GIL, unless the interpreter is shutting down. Test it before touching Python.
class GilHeld {
 public:
  GilHeld();
  GilHeld(const GilHeld&) = delete;
  GilHeld& operator=(const GilHeld&) = delete;
  ~GilHeld();

  explicit operator bool() const { return is_held_; }

 private:
  bool is_held_ = false;
  bool is_visitor_ = false;
  PyGILState_STATE before_ = PyGILState_UNLOCKED;
};

// A Python object that may be dropped without the GIL. It leaks if Python is gone by then.
using SharedObject = std::shared_ptr<PyObject>;
// Null for None.
SharedObject share(const py::handle& object);

// As `function(*arguments)`, for use under the library's frames.
py::object call_python(const SharedObject& function, const py::tuple& arguments);

}  // namespace treepack::python
