#include "layout/renumbering.h"

namespace treepack {
namespace {

using Kind = Step::Kind;

// A hole for each column of a run shows the one that has a value.
void put_simple_step(const Step& step, const Renumbering& columns, TemplateWriter& out) {
  if (step.kind == Kind::literal) return out.literal(step.text);
  if (step.kind == Kind::mirror) return out.mirror();
  if (step.kind == Kind::whitespace) return out.whitespace(static_cast<Whitespace>(step.option));
  const auto [first, last] = columns[step.number];
  if (step.kind == Kind::related && first == last) return out.literal(step.text);
  for (std::uint32_t column = first; column < last; ++column) {
    if (step.kind == Kind::value) out.value(column);
    if (step.kind == Kind::list) out.list(column, step.text);
    if (step.kind == Kind::related)
      out.related(column, static_cast<Relative>(step.option), step.text);
  }
}

}  // namespace

std::string renumbered(std::span<const Step> steps, const Renumbering& columns) {
  std::string bytes;
  TemplateWriter out(bytes);
  for (std::size_t at = 0; at < steps.size(); at += 1 + steps[at].body_size) {
    const Step& step = steps[at];
    const auto put_body = [&] {
      for (const Step& inner : step.body()) put_simple_step(inner, columns, out);
    };
    if (step.kind == Kind::children) {
      out.begin_children();
      put_body();
      out.end_children(step.number);
    } else if (step.kind != Kind::each) {
      put_simple_step(step, columns, out);
    } else if (columns[step.number].first != columns[step.number].last) {
      out.begin_each(columns[step.number].first, step.option != 0, step.text);
      put_body();
      out.end_each();
    }
  }
  return bytes;
}

}  // namespace treepack
