#include "commands.h"
#include "io/line_filter.h"
#include "shape/notation.h"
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
    const auto set = shapes_.open_set();
    const Notation notation = shapes_.notation_for(set->arity(), set->has_marks());
    const Limits limits = shapes_.limits();
    Output out(output_);
    Shapes tree{set->arity()};
    const ExitCode code = answer_lines(paths_, limits, out, [&](std::string_view line) {
      tree.clear();
      parse_notation(line, notation, tree, set->has_marks());
      Budget budget(limits);
      checked_size(tree.node_count(), budget);
      const RankedShape ranked = set->rank(tree.tree(0), budget);
      out.put(std::to_string(ranked.size) + " " + ranked.index.get_str() + "\n");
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
