#include <memory>

#include "commands.h"
#include "io/sample_input.h"
#include "usage/text_options.h"

namespace treepack::cli {
namespace {

class Consensus final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{
        "consensus",
        "Write one tree that sums up many",
        {sample_.files_option(),
         {"--method",
          "METHOD",
          "Which clades it has (default: majority)",
          &method_,
          {"majority", "strict", "mcc"}},
         {"--heights",
          "KIND",
          "With mcc, give branches the lengths that put nodes at these heights",
          &heights_,
          {"mean", "median"}}},
        {"treepack consensus run.trees.trpk --burnin 25%",
         "treepack consensus run.trees.trpk --method mcc --rooted --heights median --to nexus"}};
    format_.declare(spec.options, "Write this format (default: NEXUS from NEXUS, or else Newick)");
    sample_.declare(spec.options);
    return spec;
  }

  ExitCode run() override {
    if (!heights_.empty() && method_ != "mcc") throw UsageError{"--heights needs --method mcc"};
    ConsensusOptions options;
    if (method_ == "strict") options.method = ConsensusMethod::strict;
    if (method_ == "mcc") options.method = ConsensusMethod::mcc;
    if (heights_ == "mean") options.lengths = ConsensusLengths::from_mean_heights;
    if (heights_ == "median") options.lengths = ConsensusLengths::from_median_heights;
    options.to = format_.to;
    options.columns = format_.column_names();
    options.guard_formulas = !format_.unguarded;
    return sample_.run(options, [&](std::span<const SummaryInput> inputs, Sink& text) {
      return write_consensus(inputs, text, options);
    });
  }

 private:
  SampleInput sample_;
  FormatOptions format_;
  std::string method_;
  std::string heights_;
};

}  // namespace

std::unique_ptr<Command> make_consensus_command() { return std::make_unique<Consensus>(); }

}  // namespace treepack::cli
