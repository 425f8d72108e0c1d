// What a command declares about itself. Parsing, help, the man page and completion all follow
// from it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace treepack::cli {

enum ExitCode : int { kDone = 0, kBadInput = 1, kWrongUsage = 2, kRecoveredWithLoss = 3 };

struct Option {
  using Target = std::variant<bool*, std::string*, std::vector<std::string>*,
                              std::optional<std::string>*, std::optional<std::uint64_t>*>;

  std::string names;       // "-o,--output" for a flag, "FILE" for a positional argument.
  std::string value_name;  // Shown in help; empty for a switch or a positional argument.
  std::string help;
  Target target;
  std::vector<std::string> choices;  // Empty allows any value.
  bool required = false;
};

struct CommandSpec {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;  // Whole command lines.
};

// Thrown by `run` for arguments that parse but make no sense; the exit code is kWrongUsage.
struct UsageError {
  std::string message;
};

class Command {
 public:
  virtual ~Command() = default;
  // The options' targets point into this object.
  virtual CommandSpec spec() = 0;
  // A CommandError that escapes is reported, and the exit code is kBadInput.
  virtual ExitCode run() = 0;
};

}  // namespace treepack::cli
