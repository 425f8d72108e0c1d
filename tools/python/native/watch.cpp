#include "watch.h"

#include <new>

#include "failure.h"

namespace treepack::python {
namespace {

// Taking the GIL from a busy thread costs its switch interval, which is 5 ms.
constexpr std::chrono::milliseconds kTickInterval{50};

thread_local Watch* current_watch = nullptr;

void set_exception(PyObject* exception) {
  PyErr_SetObject(reinterpret_cast<PyObject*>(Py_TYPE(exception)), exception);
}

int raise_pending(void* exception) {
  set_exception(static_cast<PyObject*>(exception));
  Py_DECREF(static_cast<PyObject*>(exception));
  return -1;
}

}  // namespace

py::str text_of(std::string_view bytes) {
  PyObject* const text =
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace");
  if (text == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(text);
}

Status in_python(const std::function<void()>& work) noexcept {
  const GilHeld gil;
  if (!gil) return Error{ErrorKind::cancelled, "Python is exiting"};
  try {
    try {
      work();
      return {};
    } catch (const py::error_already_set& raised) {
      if (raised.trace()) PyException_SetTraceback(raised.value().ptr(), raised.trace().ptr());
      if (current_watch != nullptr && !current_watch->raised_) {
        current_watch->raised_ = share(raised.value());
      }
      return Error{ErrorKind::io, "Python raised"};
    }
  } catch (const std::bad_alloc&) {
    return Error{ErrorKind::no_memory, "out of memory"};
  } catch (const std::exception& failure) {
    return Error{ErrorKind::misuse, failure.what()};
  }
}

void stop_if_interrupted() {
  if (current_watch == nullptr) return;
  const Progress& before = current_watch->before_step_;
  const Progress& done = current_watch->done_;
  if (!current_watch->tick({done.trees - before.trees, done.bytes - before.bytes})) {
    throw cli::CommandError({ErrorKind::cancelled, "cancelled"});
  }
}

Watch::Watch(const py::handle& file, const py::handle& report)
    : file_(share(file)),
      report_(share(report)),
      next_tick_(std::chrono::steady_clock::now() + kTickInterval) {}

Watch::Step::Step(Watch& watch)
    : outer_(std::exchange(current_watch, &watch)),
      scope_([&watch](const Progress& in_step) { return watch.tick(in_step); }) {
  watch.before_step_ = watch.done_;
}

Watch::Step::~Step() { current_watch = outer_; }

bool Watch::tick(const Progress& in_step) {
  done_ = {before_step_.trees + in_step.trees, before_step_.bytes + in_step.bytes};
  if (!report_ && !is_main_thread()) return true;
  if (std::chrono::steady_clock::now() < next_tick_) return true;
  const Status status = in_python([&] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (report_) call_python(report_, py::make_tuple(done_.trees, done_.bytes, false));
  });
  next_tick_ = std::chrono::steady_clock::now() + kTickInterval;
  // The main thread has no handlers left to run once Python is exiting, and may finish its work.
  return status.ok() || (!report_ && status.error().kind == ErrorKind::cancelled);
}

void Watch::finish() noexcept {
  const SharedObject report = std::move(report_);
  if (!report) return;
  Watch* const outer = std::exchange(current_watch, this);
  std::ignore =
      in_python([&] { call_python(report, py::make_tuple(done_.trees, done_.bytes, true)); });
  current_watch = outer;
}

void Watch::raise(const Error& error) const {
  // Ctrl-C may have been handed over by a table of ours that this work was reading.
  if (Py_MakePendingCalls() != 0) throw py::error_already_set();
  if (raised_) {
    set_exception(raised_.get());
  } else {
    const py::object exception =
        py::module_::import("treepack._errors")
            .attr("from_library")(static_cast<int>(error.kind), static_cast<int>(error.remedy),
                                  text_of(error.message), py::handle(file_ ? file_.get() : Py_None),
                                  error.offset ? py::cast(*error.offset) : py::none(), error.line,
                                  error.column);
    set_exception(exception.ptr());
  }
  throw py::error_already_set();
}

std::optional<std::string> Watch::hand_over_exception() noexcept {
  if (!raised_) return std::nullopt;
  std::string message;
  std::ignore = in_python([&] {
    const py::handle exception = raised_.get();
    message = py::repr(exception);
    const bool is_stop = PyErr_GivenExceptionMatches(exception.ptr(), PyExc_Exception) == 0;
    if (is_stop && is_main_thread() && Py_AddPendingCall(raise_pending, exception.ptr()) == 0) {
      exception.inc_ref();
    }
  });
  raised_.reset();
  return message;
}

}  // namespace treepack::python
