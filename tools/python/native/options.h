// The library's options, which the Python modules fill in, and the warnings that come back.
#pragma once

#include <vector>

#include "gil.h"
#include "treepack/pack_text.h"
#include "treepack/unpack_text.h"

namespace treepack::python {

// Keeps warnings until the GIL is back.
class Warnings {
 public:
  PackOptions listening(PackOptions options);
  UnpackOptions listening(UnpackOptions options);
  std::function<void(std::string_view)> message_listener();
  void add(const Warning& warning) noexcept;

  // For each, its message, line, column and remedy.
  py::list to_python() const;

 private:
  std::vector<Warning> warnings_;
};

void bind_options(py::module_& module);

}  // namespace treepack::python
