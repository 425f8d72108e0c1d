#include "commands.h"
#include "failure.h"
#include "io/output.h"
#include "usage/shape_options.h"

namespace treepack::cli {
namespace {

class List final : public Command {
 public:
  CommandSpec spec() override {
    std::vector<Option> options;
    shapes_.declare_family_and_size(options);
    shapes_.declare_order(options);
    shapes_.declare_notation(options, true);
    shapes_.declare_format(options);
    shapes_.declare_memory_limit(options);
    output_.declare(options);
    return {"list",
            "Write every shape of a size, in order",
            options,
            {"treepack list binary 4", "treepack list binary 4 --order level --notation cipher"}};
  }

  ExitCode run() override {
    Family family = shapes_.open();
    Output out(output_);
    take(family.list_text(*shapes_.size, out, shapes_.format_for(family)));
    out.commit();
    return kDone;
  }

 private:
  ShapeOptions shapes_;
  OutputOptions output_;
};

}  // namespace

std::unique_ptr<Command> make_list_command() { return std::make_unique<List>(); }

}  // namespace treepack::cli
