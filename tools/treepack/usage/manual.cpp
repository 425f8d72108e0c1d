#include "usage/manual.h"

#include <algorithm>
#include <array>
#include <string_view>

namespace treepack::cli {
namespace {

constexpr std::size_t kLineWidth = 80;
constexpr const char* kPurpose = "pack forests of trees, and get the same bytes back";
constexpr const char* kConventions =
    "No file, or -, is standard input. An existing file is replaced only with -f, and the input is "
    "never removed. Data goes to standard output and messages to standard error.";
constexpr std::array kExitCodes{"done", "bad input or I/O", "wrong usage", "recovered with loss"};

// `head`, then `text` wrapped in a column that starts at `indent`.
std::string hanging(const std::string& head, std::string_view text, std::size_t indent) {
  std::string out = head;
  std::size_t line_start = 0;
  if (!head.empty() && head.size() + 2 > indent) line_start = (out += '\n').size();
  for (bool first = true; !text.empty(); first = false) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    if (!first && out.size() - line_start + 1 + word.size() > kLineWidth) {
      line_start = (out += '\n').size();
    } else if (!first) {
      out += ' ';
    }
    out.resize(std::max(out.size(), line_start + indent), ' ');
    out += word;
  }
  return out + "\n";
}

std::string synopsis(const CommandSpec& command) {
  std::string line = "treepack " + command.name + " [OPTION...]";
  for (const Option& option : command.options) {
    if (!is_positional(option)) continue;
    const bool repeats = std::holds_alternative<std::vector<std::string>*>(option.target);
    const std::string name = option.names + (repeats ? "..." : "");
    line += option.required ? " " + name : " [" + name + "]";
  }
  return line;
}

std::string heading(const Option& option) {
  if (is_positional(option)) return option.names;
  return joined(flags_of(option), ", ") + (option.value_name.empty() ? "" : " ") +
         option.value_name;
}

std::string explanation(const Option& option) {
  return option.help + (option.choices.empty() ? "" : ": " + joined(option.choices, ", "));
}

std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text) {
    out += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  }
  return out;
}

std::string man_entry(std::string_view term, std::string_view text) {
  return ".TP\n\\fB" + roff(term) + "\\fR\n" + roff(text) + "\n";
}

std::string man_section(const CommandSpec& command) {
  std::string out = ".SS " + roff(synopsis(command)) + "\n" + roff(command.summary) + ".\n";
  for (const Option& option : command.options) {
    out += man_entry(heading(option), explanation(option));
  }
  out += ".PP\n.EX\n";
  for (const std::string& example : command.examples) out += roff("$ " + example) + "\n";
  return out + ".EE\n";
}

// One arm of a shell `case` on the command, which sets `flags` and, after a flag, `words`.
std::string completion_arm(const CommandSpec& command) {
  std::vector<std::string> flags{"--help"};
  std::string values;
  for (const Option& option : command.options) {
    const std::vector<std::string> own = flags_of(option);
    flags.insert(flags.end(), own.begin(), own.end());
    if (own.empty() || option.choices.empty()) continue;
    values += "        " + joined(own, "|") + ") words='" + joined(option.choices, " ") + "' ;;\n";
  }
  return "    " + command.name + ")\n      flags='" + joined(flags, " ") + "'\n" +
         (values.empty() ? "" : "      case $previous in\n" + values + "      esac\n") +
         "      ;;\n";
}

}  // namespace

std::vector<std::string> flags_of(const Option& option) {
  std::vector<std::string> flags;
  if (is_positional(option)) return flags;
  for (std::size_t start = 0; start < option.names.size(); start += flags.back().size() + 1) {
    flags.push_back(option.names.substr(start, option.names.find(',', start) - start));
  }
  return flags;
}

std::string joined(const std::vector<std::string>& words, const std::string& separator) {
  std::string out;
  for (const std::string& word : words) out += (&word == words.data() ? "" : separator) + word;
  return out;
}

std::string version_line() { return "treepack " TREEPACK_VERSION "\n"; }

std::string general_help(const std::vector<CommandSpec>& commands) {
  std::string out = std::string("treepack: ") + kPurpose + "\n\n";
  out += "Usage: treepack COMMAND [OPTION...] [ARGUMENT...]\n\nCommands:\n";
  for (const CommandSpec& command : commands) {
    out += hanging("  " + command.name, command.summary, 12);
  }
  out += "\nOptions:\n";
  out += hanging("  -h, --help", "Show this help; after a command, its options and examples", 22);
  out += hanging("  -V, --version", "Show the version", 22);
  out += hanging("  --man-page", "Write the manual page", 22);
  out += hanging("  --bash-completion", "Write the completion script for bash", 22);
  out += "\n" + hanging("", kConventions, 0);
  out += "\nExample:\n  treepack pack trees.nwk && treepack info trees.nwk.trpk\n";
  return out;
}

std::string command_help(const CommandSpec& command) {
  std::string out = hanging("", command.summary, 0) + "\nUsage: " + synopsis(command) + "\n\n";
  for (const Option& option : command.options) {
    out += hanging("  " + heading(option), explanation(option), 24);
  }
  out += hanging("  -h, --help", "Show this help", 24);
  out += command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
  for (const std::string& example : command.examples) out += "  " + example + "\n";
  return out;
}

std::string man_page(const std::vector<CommandSpec>& commands) {
  std::string out = ".TH TREEPACK 1 \"\" \"treepack " TREEPACK_VERSION "\" \"User Commands\"\n";
  out += std::string(".SH NAME\ntreepack \\- ") + kPurpose + "\n";
  out += ".SH SYNOPSIS\n.B treepack\n.I COMMAND\n[\\fIOPTION\\fR...] [\\fIARGUMENT\\fR...]\n.br\n";
  out += ".B treepack\n" + roff("--help | --version | --man-page | --bash-completion") + "\n";
  out += ".SH DESCRIPTION\n" + roff(kConventions) + "\n.SH COMMANDS\n";
  for (const CommandSpec& command : commands) out += man_section(command);
  out += ".SH EXIT STATUS\n";
  for (std::size_t code = 0; code < kExitCodes.size(); ++code) {
    out += man_entry(std::to_string(code), kExitCodes[code]);
  }
  return out + ".SH SEE ALSO\n.BR xz (1),\n.BR zstd (1)\n";
}

std::string bash_completion(const std::vector<CommandSpec>& commands) {
  std::vector<std::string> names;
  std::string arms;
  for (const CommandSpec& command : commands) {
    names.push_back(command.name);
    arms += completion_arm(command);
  }
  return R"sh(# shellcheck shell=bash
_treepack() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local flags='' words=''
  case ${COMP_WORDS[1]} in
)sh" + arms +
         R"sh(  esac
  if ((COMP_CWORD == 1)); then
    words=')sh" +
         joined(names, " ") + R"sh( --help --version'
  elif [[ $current == -* ]]; then
    words=$flags
  fi
  # With no words to offer, bash falls back on file names.
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _treepack treepack
)sh";
}

}  // namespace treepack::cli
