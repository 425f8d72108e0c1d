#include <algorithm>
#include <array>
#include <charconv>
#include <memory>
#include <utility>

#include "commands.h"
#include "failure.h"
#include "io/sample_input.h"
#include "messages/json_object.h"
#include "messages/report.h"

namespace treepack::cli {
namespace {

// Few enough to hide the rounding in a sum of weights.
constexpr int kCountDigits = 12;
constexpr int kFrequencyDigits = 6;

void put_weight(double number, int digits, std::string& out) {
  std::array<char, 32> text{};
  out.append(text.data(), std::to_chars(text.data(), text.data() + text.size(), number,
                                        std::chars_format::general, digits)
                              .ptr);
}

bool is_plain_word(std::string_view label) {
  return !label.empty() && std::ranges::all_of(label, [](char letter) {
    return letter == '_' || letter == '.' || (letter >= '0' && letter <= '9') ||
           ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z');
  });
}

void put_json_line(const Clade& clade, std::string& out) {
  put_weight(clade.count, kCountDigits, out += "{\"count\": ");
  const char* before = ", \"labels\": [";
  for (const std::string_view label : clade.labels) {
    out += std::exchange(before, ", ");
    is_plain_word(label) ? (out += '"').append(label) += '"' : out += json_string(label);
  }
  out += "]}\n";
}

// Labels are quoted as in Newick, and each stays on its line.
void put_table_line(const Clade& clade, std::string& out) {
  put_weight(clade.count, kCountDigits, out);
  put_weight(clade.frequency, kFrequencyDigits, out += '\t');
  char before = '\t';
  for (const std::string_view label : clade.labels) {
    out += std::exchange(before, ',');
    if (is_plain_word(label)) {
      out += label;
      continue;
    }
    out += '\'';
    for (const char letter : printable(label)) out.append(letter == '\'' ? 2 : 1, letter);
    out += '\'';
  }
  out += '\n';
}

class Clades final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{"clades",
                     "Count how often each clade occurs, or each split in unrooted trees",
                     {sample_.files_option(),
                      {"--min-frequency", "F", "Leave out those in a smaller share of the trees",
                       &min_frequency_},
                      {"--json", "", "Write a line of JSON for each", &json_}},
                     {"treepack clades run.trees.trpk --burnin 25% --min-frequency 0.1"}};
    sample_.declare(spec.options);
    return spec;
  }

  ExitCode run() override {
    if (min_frequency_)
      options_.min_frequency = parse_frequency("--min-frequency", *min_frequency_);
    return sample_.run(options_, [&](std::span<const SummaryInput> inputs, Sink& text) {
      return list(inputs, text);
    });
  }

 private:
  Result<SummaryBasis> list(std::span<const SummaryInput> inputs, Sink& text) const {
    std::string lines = json_ ? "" : "count\tfrequency\tlabels\n";
    Status written;
    const auto put = [&](const Clade& clade) {
      written = status_of([&] {
        (json_ ? put_json_line : put_table_line)(clade, lines);
        take(text.write(lines));
        lines.clear();
      });
      return written.ok();
    };
    Result<SummaryBasis> basis = count_clades(inputs, put, options_);
    take(written);
    if (basis) take(text.write(lines));
    return basis;
  }

  SampleInput sample_;
  CladeOptions options_;
  std::optional<std::string> min_frequency_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_clades_command() { return std::make_unique<Clades>(); }

}  // namespace treepack::cli
