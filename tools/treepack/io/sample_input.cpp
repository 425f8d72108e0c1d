#include "io/sample_input.h"

#include <algorithm>
#include <charconv>
#include <deque>

#include "failure.h"
#include "io/forest_input.h"
#include "io/terminal.h"
#include "messages/report.h"
#include "treepack/progress.h"
#include "usage/text_options.h"

namespace treepack::cli {
namespace {

// Nothing unless it is all of the text.
template <class Number>
std::optional<Number> number_from(std::string_view text) {
  Number number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return number;
}

std::string account_of(const SummaryBasis& basis) {
  const std::string trees =
      "summarised " + counted(basis.trees, "tree") + (basis.rooted ? " as rooted" : " as unrooted");
  return basis.rooting_was_assumed
             ? trees + ", since they have no mark of rooting; --rooted says otherwise"
             : trees;
}

}  // namespace

double parse_frequency(std::string_view flag, std::string_view text) {
  const bool is_percentage = text.ends_with('%');
  const double frequency =
      number_from<double>(text.substr(0, text.size() - (is_percentage ? 1 : 0))).value_or(-1) /
      (is_percentage ? 100 : 1);
  if (frequency >= 0 && frequency <= 1) return frequency;
  throw UsageError{std::string(flag) + " takes 0 to 1, or 0% to 100%, not '" + std::string(text) +
                   "'"};
}

Option SampleInput::files_option() {
  return {"FILE", "", "Packed files, or text that holds trees. Their trees are pooled", &files_};
}

void SampleInput::declare(std::vector<Option>& options) {
  options.insert(
      options.end(),
      {{"--burnin", "N|P%", "Drop so many trees from the start of each file, before --trees",
        &burnin_},
       trees_option(slice_),
       {"--rooted", "", "Take the trees as rooted, whatever their marks say", &rooted_},
       {"--unrooted", "", "Take them as unrooted, as is done if they have no marks", &unrooted_},
       label_column_option(label_column_)});
  output_.declare(options);
  decoding_.declare(options);
  declare_reading(options, reading_);
  options.push_back(quiet_option(quiet_));
}

void SampleInput::settle(SummaryOptions& options) {
  if (files_.empty()) files_.emplace_back("-");
  if (std::ranges::count(files_, "-") > 1) throw UsageError{"standard input can be read only once"};
  if (rooted_ && unrooted_) throw UsageError{"--rooted cannot be used with --unrooted"};
  if (rooted_ || unrooted_) options.rooted = rooted_;
  if (burnin_.ends_with('%')) {
    options.burnin_percent = 100 * parse_frequency("--burnin", burnin_);
  } else if (const std::optional count = number_from<std::uint64_t>(burnin_)) {
    options.burnin_trees = *count;
  } else if (!burnin_.empty()) {
    throw UsageError{"--burnin takes a number of trees, or a percentage such as 25%, not '" +
                     burnin_ + "'"};
  }
  options.trees = parse_slice(slice_);
  options.label_column = label_column_;
  reading_.reader_limits = decoding_.limits();
  options.memory = reading_.reader_limits.memory;
  options.threads = reading_.threads = decoding_.thread_count();
  if (quiet_) return;
  options.on_warning = [](std::string_view message) {
    report_warning("", {.message = std::string(message)});
  };
}

ExitCode SampleInput::run(SummaryOptions& options, const Summarise& summarise) {
  settle(options);
  Output output(output_);
  const bool shows_progress = !quiet_ && !output.is_terminal();
  std::deque<Input> inputs;
  std::vector<SummaryInput> sample;
  std::uint64_t packed_size = 0;
  const auto open = [&](Input& input) {
    output.refuse_to_overwrite(input.status());
    PackOptions reading = reading_;
    if (!quiet_)
      reading.on_warning = [&](const Warning& warning) { report_warning(input.name(), warning); };
    if (shows_progress && !input.is_terminal()) input.show_progress();
    const OpenForest forest = open_forest(input, reading, files_.size());
    input.hide_progress();
    sample.push_back({forest.reader, input.name()});
    packed_size += forest.packed_size;
  };
  for (const std::string& path : files_) {
    Input& input = inputs.emplace_back(path);
    try {
      use_forest_input(input, open);
    } catch (const CommandError& failure) {
      report_error(input.name(), failure.error);
      return kBadInput;
    }
  }

  std::optional<ProgressBar> bar;
  if (shows_progress) bar.emplace(inputs[0].name(), packed_size);
  const ProgressScope watching([&](const Progress& done) {
    if (bar) bar->reach(done.bytes);
    return true;
  });
  TerminalFilter text(output, output_.force);
  Result<SummaryBasis> basis = summarise(sample, text);
  bar.reset();
  text.finish();
  if (!basis && basis.error().remedy == Remedy::raise_limits) {
    stop(basis.error().kind, basis.error().message + "; a higher --memory-limit may admit it");
  }
  const std::string account = account_of(take(std::move(basis)));
  output.commit();
  if (!quiet_) report(account);
  return kDone;
}

}  // namespace treepack::cli
