#include "io/packed_input.h"

#include "failure.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

const char* advice(const Error& error, const Input& input) {
  constexpr const char* kRecover = "; 'treepack recover' copies what is intact to a new file";
  switch (error.kind) {
    case ErrorKind::corrupt:
    case ErrorKind::truncated: return kRecover;
    case ErrorKind::not_treepack:
      if (input.bytes_read() == 0 && !input.can_seek()) return "; it is empty";
      if (error.remedy != Remedy::recover) return "";
      return input.is_standard() || input.name().ends_with(kSuffix)
                 ? "; if only its start is damaged, 'treepack recover' copies the rest"
                 : "";
    case ErrorKind::over_limit:
      // The format's own limits, such as that of split order, cannot be raised.
      return error.remedy == Remedy::raise_limits ? "; a higher --memory-limit may admit it" : "";
    default: return "";
  }
}

}  // namespace

void use_packed_input(Input& input, const std::function<void(Input&)>& work) {
  if (input.is_terminal()) throw UsageError{"packed data is not read from a terminal; name a file"};
  try {
    work(input);
  } catch (CommandError& failure) {
    failure.error.message += advice(failure.error, input);
    throw;
  }
}

ExitCode for_each_packed_input(const std::vector<std::string>& paths,
                               const std::function<void(Input&)>& work) {
  return for_each_input(paths, [&](Input& input) { use_packed_input(input, work); });
}

}  // namespace treepack::cli
