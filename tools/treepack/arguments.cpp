#include "arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>

#include "manual.h"
#include "suggest.h"

namespace treepack::cli {
namespace {

std::string name_in_messages(const Option& option) {
  return is_positional(option) ? option.names : flags_of(option).back();
}

// CLI11 would take -1, 0x10 and 010 as numbers that the user did not mean.
std::uint64_t whole_number(const Option& option, const std::string& text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc::result_out_of_range) {
    throw UsageError{name_in_messages(option) + ": " + text + " is too large"};
  }
  if (error != std::errc{} || end != text.data() + text.size()) {
    throw UsageError{name_in_messages(option) + " takes a whole number, not '" + text + "'"};
  }
  return number;
}

void store(const Option& option, const std::string& value) {
  const auto& choices = option.choices;
  if (!choices.empty() && std::find(choices.begin(), choices.end(), value) == choices.end()) {
    throw UsageError{name_in_messages(option) + " takes " + joined(choices, ", ") + ", not '" +
                     value + "'" + suggestion(value, choices)};
  }
  if (auto* text = std::get_if<std::string*>(&option.target)) {
    **text = value;
  } else if (auto* maybe = std::get_if<std::optional<std::string>*>(&option.target)) {
    **maybe = value;
  } else if (auto* list = std::get_if<std::vector<std::string>*>(&option.target)) {
    (*list)->push_back(value);
  } else {
    *std::get<std::optional<std::uint64_t>*>(option.target) = whole_number(option, value);
  }
}

void declare_flag(CLI::App& app, const Option& option) {
  if (auto* on = std::get_if<bool*>(&option.target)) {
    app.add_flag_callback(option.names, [on] { **on = true; });
    return;
  }
  const auto store_all = [&option](const CLI::results_t& values) {
    for (const std::string& value : values) store(option, value);
    return true;
  };
  app.add_option(option.names, CLI::callback_t(store_all))->take_all()->required(option.required);
}

[[noreturn]] void refuse_flag(const CommandSpec& command, const std::string& word) {
  std::vector<std::string> known{"--help"};
  for (const Option& option : command.options) {
    for (const std::string& flag : flags_of(option)) {
      if (flag.starts_with("--")) known.push_back(flag);
    }
  }
  const std::string flag = word.substr(0, word.find('='));
  throw UsageError{"unknown option '" + flag + "'" + suggestion(flag, known)};
}

// Done here because CLI11 would split a file name such as [a,b] into a list.
void store_positionals(const CommandSpec& command, const std::vector<std::string>& words) {
  auto word = words.begin();
  for (const Option& option : command.options) {
    if (!is_positional(option)) continue;
    if (word == words.end() && option.required) throw UsageError{option.names + " is missing"};
    const bool repeats = std::holds_alternative<std::vector<std::string>*>(option.target);
    const auto last = repeats || word == words.end() ? words.end() : word + 1;
    for (; word != last; ++word) store(option, *word);
  }
  if (word != words.end()) throw UsageError{"unexpected argument '" + *word + "'"};
}

bool looks_like_flag(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9');
}

}  // namespace

bool parse_arguments(const CommandSpec& command, const std::vector<std::string>& arguments) {
  CLI::App app;
  app.allow_extras();
  for (const Option& option : command.options) {
    if (!is_positional(option)) declare_flag(app, option);
  }
  const auto dashes = std::find(arguments.begin(), arguments.end(), "--");
  try {
    app.parse(std::vector<std::string>(std::make_reverse_iterator(dashes), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    return false;
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string message = error.what();
    throw UsageError{message.substr(0, message.find(':')) + " needs a value"};
  } catch (const CLI::ParseError& error) {
    throw UsageError{error.what()};
  }

  std::vector<std::string> words = app.remaining();
  for (const std::string& word : words) {
    if (looks_like_flag(word)) refuse_flag(command, word);
  }
  if (dashes != arguments.end()) words.insert(words.end(), dashes + 1, arguments.end());
  store_positionals(command, words);
  return true;
}

}  // namespace treepack::cli
