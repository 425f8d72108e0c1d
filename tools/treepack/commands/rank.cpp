#include "commands.h"
#include "failure.h"
#include "io/line_filter.h"
#include "io/output.h"
#include "usage/shape_options.h"

namespace treepack::cli {
namespace {

class Rank final : public Command {
 public:
  CommandSpec spec() override {
    std::vector<Option> options{{"FILE", "", "A shape on each line", &paths_}};
    shapes_.declare_family_flag(options);
    shapes_.declare_order(options);
    shapes_.declare_notation(options, false);
    shapes_.declare_memory_limit(options);
    output_.declare(options);
    return {"rank",
            "Give each shape's size and its index among the shapes of that size",
            options,
            {"echo '((..)(..))' | treepack rank",
             "echo '0 2 4 5' | treepack rank --notation cipher --order level"}};
  }

  ExitCode run() override {
    Family family = shapes_.open();
    const Notation notation = shapes_.notation_for(family);
    Output out(output_);
    const ExitCode code = answer_lines(paths_, shapes_.limits(), out, [&](std::string_view line) {
      const DecimalIndex ranked = take(family.rank_text(line, notation));
      out.put(std::to_string(ranked.size) + " " + ranked.index + "\n");
    });
    if (code == kDone) out.commit();
    return code;
  }

 private:
  std::vector<std::string> paths_;
  ShapeOptions shapes_;
  OutputOptions output_;
};

}  // namespace

std::unique_ptr<Command> make_rank_command() { return std::make_unique<Rank>(); }

}  // namespace treepack::cli
