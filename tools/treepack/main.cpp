#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <string>
#include <vector>

#include "commands.h"
#include "failure.h"
#include "heap.h"
#include "io/output.h"
#include "messages/report.h"
#include "usage/arguments.h"
#include "usage/manual.h"
#include "usage/suggest.h"

namespace treepack::cli {
namespace {

ExitCode show(const std::string& text) {
  Output out;
  out.put(text);
  out.commit();
  return kDone;
}

ExitCode run_command(Command& command, const CommandSpec& spec,
                     const std::vector<std::string>& arguments) {
  try {
    return parse_arguments(spec, arguments) ? command.run() : show(command_help(spec));
  } catch (const UsageError& error) {
    report(spec.name + ": " + error.message);
    report("'treepack " + spec.name + " --help' lists the options");
    return kWrongUsage;
  }
}

ExitCode refuse_command(const std::string& word, const std::vector<CommandSpec>& specs) {
  std::vector<std::string> known{"--help", "--version"};
  for (const CommandSpec& spec : specs) known.push_back(spec.name);
  std::string hint = suggestion(word, known);
  if (hint.empty() && word.starts_with('-')) hint = "; options go after the command";
  report("unknown command '" + word + "'" + hint);
  report("'treepack --help' lists the commands");
  return kWrongUsage;
}

ExitCode run(std::vector<std::string> arguments) {
  const auto commands = all_commands();
  std::vector<CommandSpec> specs;
  specs.reserve(commands.size());
  for (const auto& command : commands) specs.push_back(command->spec());

  if (arguments.empty()) {
    std::fputs(general_help(specs).c_str(), stderr);
    return kWrongUsage;
  }
  if (arguments.size() > 1 && arguments[0] == "help") arguments = {arguments[1], "--help"};
  const std::string word = arguments[0];
  arguments.erase(arguments.begin());

  if (word == "-h" || word == "--help" || word == "help") return show(general_help(specs));
  if (word == "-V" || word == "--version") return show(version_line());
  if (word == "--man-page") return show(man_page(specs));
  if (word == "--bash-completion") return show(bash_completion(specs));
  for (std::size_t i = 0; i < specs.size(); ++i) {
    if (specs[i].name == word) return run_command(*commands[i], specs[i], arguments);
  }
  return refuse_command(word, specs);
}

// A file opened later must not take the number of a closed standard stream, and with it our
// messages. Each is opened the wrong way round, so that using it still fails.
void occupy_standard_streams() {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace
}  // namespace treepack::cli

int main(int argc, char** argv) {
  using namespace treepack;
  cli::occupy_standard_streams();
  cli::tune_heap();
  // A limit on file size then shows as a failed write, with its cause.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return cli::run({argv + (argc > 0 ? 1 : 0), argv + argc});
  } catch (...) {
    cli::report_error("", cli::handled_error());
    return cli::kBadInput;
  }
}
