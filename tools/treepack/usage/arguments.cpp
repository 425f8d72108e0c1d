#include "usage/arguments.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <span>
#include <string_view>

#include "usage/manual.h"
#include "usage/suggest.h"

namespace treepack::cli {
namespace {

std::string name_in_messages(const Option& option) {
  return is_positional(option) ? option.names : flags_of(option).back();
}

bool is_switch(const Option& option) { return std::holds_alternative<bool*>(option.target); }

bool looks_like_flag(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9');
}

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

// What follows a switch, as in --force=no.
bool truth_of(const Option& option, const std::string& text) {
  constexpr std::array kYes{"true", "yes", "on", "enable", "t", "y", "+"};
  constexpr std::array kNo{"false", "no", "off", "disable", "f", "n", "-"};
  std::string word = text;
  for (char& letter : word) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  if (std::count(kYes.begin(), kYes.end(), word) > 0) return true;
  if (std::count(kNo.begin(), kNo.end(), word) > 0) return false;
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc{} && end == text.data() + text.size()) return number > 0;
  throw UsageError{name_in_messages(option) + " is a switch, and cannot be '" + text + "'"};
}

void store(const Option& option, const std::string& value) {
  // An unset shell variable gives this, and no guess at what was meant is safe.
  if (value.empty()) throw UsageError{name_in_messages(option) + " was given an empty value"};
  const auto& choices = option.choices;
  if (!choices.empty() && std::find(choices.begin(), choices.end(), value) == choices.end()) {
    throw UsageError{name_in_messages(option) + " takes " + joined(choices, ", ") + ", not '" +
                     value + "'" + suggestion(value, choices)};
  }
  if (auto* on = std::get_if<bool*>(&option.target)) {
    **on = truth_of(option, value);
  } else if (auto* text = std::get_if<std::string*>(&option.target)) {
    **text = value;
  } else if (auto* maybe = std::get_if<std::optional<std::string>*>(&option.target)) {
    **maybe = value;
  } else if (auto* list = std::get_if<std::vector<std::string>*>(&option.target)) {
    (*list)->push_back(value);
  } else {
    *std::get<std::optional<std::uint64_t>*>(option.target) = whole_number(option, value);
  }
}

// Stores the flags among some words, and sets the rest aside.
class FlagReader {
 public:
  FlagReader(const CommandSpec& command, std::span<const std::string> words)
      : flags_(command.options), unread_(words) {
    flags_.insert(flags_.begin(), {"-h,--help", "", "", &wants_help_});
    while (!unread_.empty()) {
      const std::string& word = next_word();
      if (!looks_like_flag(word)) {
        positionals_.push_back(word);
      } else if (word.starts_with("--")) {
        read_long(word);
      } else {
        read_short(word);
      }
    }
  }

  bool wants_help() const { return wants_help_; }
  const std::vector<std::string>& positionals() const { return positionals_; }

  void refuse_unknown() const {
    if (unknown_.empty()) return;
    std::vector<std::string> known;
    for (const Option& option : flags_) {
      for (const std::string& flag : flags_of(option)) {
        if (flag.starts_with("--")) known.push_back(flag);
      }
    }
    const std::string flag = unknown_[0].substr(0, unknown_[0].find('='));
    throw UsageError{"unknown option '" + flag + "'" + suggestion(flag, known)};
  }

 private:
  // --name, --name=VALUE or --name VALUE.
  void read_long(const std::string& word) {
    const std::size_t equals = word.find('=');
    const Option* const option = find(word.substr(0, equals));
    if (option == nullptr) return unknown_.push_back(word);
    store(*option, equals != std::string::npos ? word.substr(equals + 1) : value_for(*option));
  }

  // Switches run together, and the last flag may have a value: -qf, -qT4, -qT 4.
  void read_short(const std::string& word) {
    for (std::size_t at = 1; at < word.size(); ++at) {
      const Option* const option = find({'-', word[at]});
      if (option == nullptr) return unknown_.push_back("-" + word.substr(at));
      const std::string rest = word.substr(at + 1);
      // -o=$UNSET is as empty as --output=$UNSET.
      if (rest == "=") return store(*option, "");
      if (!is_switch(*option) && !rest.empty()) return store(*option, rest);
      store(*option, value_for(*option));
    }
  }

  std::string value_for(const Option& option) {
    if (is_switch(option)) return "true";
    if (unread_.empty()) throw UsageError{name_in_messages(option) + " needs a value"};
    return next_word();
  }

  const std::string& next_word() {
    const std::string& word = unread_.front();
    unread_ = unread_.subspan(1);
    return word;
  }

  const Option* find(const std::string& flag) const {
    for (const Option& option : flags_) {
      if (std::ranges::count(flags_of(option), flag) > 0) return &option;
    }
    return nullptr;
  }

  bool wants_help_ = false;
  std::vector<Option> flags_;
  std::span<const std::string> unread_;
  std::vector<std::string> positionals_;
  std::vector<std::string> unknown_;
};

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

}  // namespace

bool parse_arguments(const CommandSpec& command, const std::vector<std::string>& arguments) {
  const auto dashes = std::find(arguments.begin(), arguments.end(), "--");
  const FlagReader flags(command, {arguments.begin(), dashes});
  if (flags.wants_help()) return false;
  flags.refuse_unknown();

  std::vector<std::string> words = flags.positionals();
  if (dashes != arguments.end()) words.insert(words.end(), dashes + 1, arguments.end());
  store_positionals(command, words);
  return true;
}

}  // namespace treepack::cli
