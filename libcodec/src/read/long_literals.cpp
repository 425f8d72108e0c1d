#include "read/long_literals.h"

#include <algorithm>
#include <vector>

#include "layout/program.h"

namespace treepack {
namespace {

constexpr std::size_t kLongLiteral = std::size_t{16} << 10;

// A value for each line. But where long lines make up most of the text, as in an alignment, short
// ones join the line before, so that each long line can be modelled on the last.
std::vector<std::string_view> cut_into_values(std::string_view text) {
  constexpr std::size_t kLongLine = 200;
  std::vector<std::string_view> lines;
  std::size_t in_long_lines = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t size = std::min(rest.find('\n'), rest.size() - 1) + 1;
    lines.push_back(rest.substr(0, size));
    rest.remove_prefix(size);
    if (size >= kLongLine) in_long_lines += size;
  }
  if (in_long_lines < text.size() / 4) return lines;
  std::vector<std::string_view> values;
  std::size_t room = 0;  // For short lines in the last value.
  for (const std::string_view line : lines) {
    if (line.size() < room) {
      values.back() = {values.back().data(), values.back().size() + line.size()};
      room -= line.size();
    } else {
      values.push_back(line);
      room = line.size() >= kLongLine ? kLongLine : 0;
    }
  }
  return values;
}

}  // namespace

bool is_long_literal(std::string_view text) {
  constexpr std::ptrdiff_t kLeastLines = 16;  // The models learn from one value for the next.
  return text.size() >= kLongLiteral && std::ranges::count(text, '\n') >= kLeastLines;
}

void move_long_literals(BlockDraft& draft) {
  constexpr std::size_t kMostColumns = 16;
  if (draft.shapes.node_count() == 0 || draft.block_template.size() < kLongLiteral) return;
  StringPool source;
  source.add(draft.block_template);
  const Program program(source, draft.fields.size());
  const std::span<const Step> steps = program[0].steps;
  const auto first = static_cast<FieldId>(draft.fields.size());
  std::string moved;
  std::size_t copied = 0;
  for (std::size_t at = 0; at < steps.size(); at += 1 + steps[at].body_size) {
    const std::string_view text = steps[at].text;
    if (steps[at].kind != Step::Kind::literal || !is_long_literal(text)) continue;
    if (draft.fields.size() > first + kMostColumns) break;
    if (draft.fields.size() == first)
      draft.add_token(draft.add_field({.hidden = true}), 0, Token::of_integer(0));
    const FieldId field = draft.add_field({.reading = Reading::text, .list = true, .hidden = true});
    for (const std::string_view piece : cut_into_values(text))
      draft.add_token(field, 0, draft.stash(piece));
    moved.append(draft.block_template, copied, program.offset_of(steps[at]) - copied);
    copied = program.offset_of(steps[at]) + text.size();
    TemplateWriter out(moved);
    out.begin_each(first, false, {});
    out.list(field, {});
    out.end_each();
  }
  draft.block_template = moved.append(draft.block_template, copied);
}

}  // namespace treepack
