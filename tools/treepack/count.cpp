#include "commands.h"
#include "output.h"
#include "shape_options.h"

namespace treepack::cli {
namespace {

class Count final : public Command {
 public:
  CommandSpec spec() override {
    std::vector<Option> options;
    shapes_.declare_family_and_size(options);
    shapes_.declare_memory_limit(options);
    output_.declare(options);
    return {"count", "Count the shapes of a size exactly", options, {"treepack count binary 100"}};
  }

  ExitCode run() override {
    const auto set = shapes_.open_set();
    Output out(output_);
    Budget budget(shapes_.limits());
    out.put(set->count(checked_size(*shapes_.size, budget), budget).get_str() + "\n");
    out.commit();
    return kDone;
  }

 private:
  ShapeOptions shapes_;
  OutputOptions output_;
};

}  // namespace

std::unique_ptr<Command> make_count_command() { return std::make_unique<Count>(); }

}  // namespace treepack::cli
