#include "treepack/extract.h"

#include <memory>

#include "commands.h"
#include "failure.h"
#include "io/decompress.h"
#include "io/destinations.h"
#include "io/forest_input.h"
#include "io/terminal.h"
#include "messages/report.h"
#include "usage/text_options.h"

namespace treepack::cli {
namespace {

// One a line, less the blanks around it.
std::vector<std::string> labels_listed(const std::string& path, const Limits& limits) {
  Input input(path);
  TextSource source(input);
  const std::string text = read_whole(source, limits);
  std::string_view rest = text;
  if (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  std::vector<std::string> labels;
  for (std::size_t at = 0; (at = rest.find_first_not_of(" \t\r\n")) != std::string_view::npos;) {
    const std::string_view line = rest.substr(at, rest.find_first_of("\r\n", at) - at);
    labels.emplace_back(line.substr(0, line.find_last_not_of(" \t") + 1));
    rest.remove_prefix(at + line.size());
  }
  if (labels.empty()) stop(ErrorKind::io, input.name() + ": the list names no leaves");
  return labels;
}

class Extract final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{
        "extract",
        "Write a clade of each tree, or each tree pruned to some leaves",
        {{"FILE", "", "A packed file, or text that holds trees", &file_},
         {"LABEL", "", "More labels for --under", &more_labels_},
         {"--under", "LABEL",
          "The subtree of the common ancestor of the labels. It can be repeated", &under_},
         {"--keep", "LIST", "Prune to the leaves that this file names, one a line", &list_},
         label_column_option(label_column_)},
        {"treepack extract trees.nwk.trpk --under human --under gorilla",
         "treepack extract trees.nwk.trpk --keep leaves.txt --trees -1 --to nexus"}};
    output_.declare(spec.options);
    conversion_.declare(spec.options, "Write this format, and not the source's");
    declare_reading(spec.options, reading_);
    spec.options.push_back(quiet_option(quiet_));
    return spec;
  }

  ExitCode run() override {
    ExtractOptions options = settled();
    const std::vector<std::string> inputs{file_, list_.value_or(file_)};
    Destinations destinations(output_, inputs, quiet_, [&](auto& output, const std::string& path) {
      output.emplace(path, output_.if_exists());
    });
    const auto fill = [&](Input& input) {
      destinations.fill(input, "-", [&](Output& output) { return cut(input, output, options); });
    };
    return destinations.finish(
        for_each_input({file_}, [&](Input& input) { use_forest_input(input, fill); }));
  }

 private:
  ExtractOptions settled() {
    if (under_.empty() && !more_labels_.empty()) {
      throw UsageError{"unexpected argument '" + more_labels_[0] + "'"};
    }
    if (under_.empty() != list_.has_value()) throw UsageError{"give either --under or --keep"};
    if (file_ == "-" && list_ == "-") {
      throw UsageError{"the trees and the list cannot both be standard input"};
    }
    ExtractOptions options{conversion_.settled(), under_, {}, label_column_};
    options.under.insert(options.under.end(), more_labels_.begin(), more_labels_.end());
    if (list_) options.keep = labels_listed(*list_, options.limits);
    reading_.reader_limits = options.limits;
    reading_.threads = options.threads;
    return options;
  }

  std::string cut(Input& input, Output& output, ExtractOptions& options) {
    if (!quiet_) {
      reading_.on_warning = [&](const Warning& warning) { report_warning(input.name(), warning); };
      options.on_warning = [&](std::string_view message) {
        report_warning(input.name(), {.message = std::string(message)});
      };
    }
    const TableReader reader = open_forest(input, reading_).reader;
    TerminalFilter text(output, output_.force);
    const Result<UnpackSummary> summary = extract(reader, text, options);
    text.finish();
    return input.name() + " -> " + output.name() + ": " + counted(take(summary).trees, "tree") +
           ", " + readable_size(output.bytes_written());
  }

  std::string file_ = "-";
  std::vector<std::string> under_;
  std::vector<std::string> more_labels_;
  std::optional<std::string> list_;
  std::string label_column_;
  OutputOptions output_;
  ConversionOptions conversion_;
  PackOptions reading_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> make_extract_command() { return std::make_unique<Extract>(); }

}  // namespace treepack::cli
