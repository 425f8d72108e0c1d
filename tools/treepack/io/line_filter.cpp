#include "io/line_filter.h"

#include "failure.h"
#include "io/input.h"

namespace treepack::cli {
namespace {

// What parsing a line may hold for each of its bytes.
constexpr std::uint64_t kMemoryPerByte = 16;

// `number` is kept at the line being read or answered.
void answer_file(Input& input, const Limits& limits, Output& out,
                 const std::function<void(std::string_view)>& answer, std::uint64_t& number) {
  std::string line;
  const auto end_line = [&] {
    if (number == 1 && line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
    if (line.ends_with('\r')) line.pop_back();
    if (line.find_first_not_of(" \t") != std::string::npos) answer(line);
    line.clear();
    ++number;
  };
  std::string buffer(std::size_t{1} << 16, '\0');
  while (const std::size_t size = take(input.read(buffer))) {
    for (std::string_view rest(buffer.data(), size); !rest.empty();) {
      const std::string_view piece = rest.substr(0, rest.find('\n'));
      check_limit(line.size() + piece.size(), "bytes in a line", limits.memory / kMemoryPerByte);
      line += piece;
      if (piece.size() == rest.size()) break;
      rest.remove_prefix(piece.size() + 1);
      end_line();
    }
    out.flush();
  }
  end_line();
}

}  // namespace

ExitCode answer_lines(const std::vector<std::string>& paths, const Limits& limits, Output& out,
                      const std::function<void(std::string_view)>& answer) {
  return for_each_input(paths, [&](Input& input) {
    out.refuse_to_overwrite(input.status());
    std::uint64_t number = 1;
    try {
      answer_file(input, limits, out, answer, number);
    } catch (CommandError& failure) {
      if (failure.error.kind == ErrorKind::io) throw;
      // Everything before a fault is ASCII, so bytes are columns.
      failure.error.line = number;
      failure.error.column = failure.error.offset.value_or(0) + 1;
      out.flush();
      throw;
    }
  });
}

}  // namespace treepack::cli
