// Format: layout.md, "Templates".

#include "layout/program.h"

#include <algorithm>

#include "base/short_text.h"

namespace treepack {
namespace {

using Kind = Step::Kind;

constexpr char kPaddingAlone[kShortText] = {};
constexpr std::string_view kNoSeparator(kPaddingAlone, kPaddingAlone);

std::uint8_t read_option(ByteReader& in, unsigned last, const char* what) {
  const std::uint8_t option = in.byte();
  if (option > last) fail_unknown(what, option);
  return option;
}

// Any step but the end of a body.
Step read_step(ByteReader& in, std::size_t column_count) {
  const std::string_view rest = in.rest();
  if (!starts_hole(rest[0])) {
    const auto size = std::find_if(rest.begin(), rest.end(), starts_hole) - rest.begin();
    return {.text = in.take(static_cast<std::size_t>(size))};
  }
  const auto opcode = static_cast<Opcode>(in.byte());
  if (opcode == Opcode::quoted_byte) {
    const std::string_view quoted = in.take(1);
    require(starts_hole(quoted[0]), "a template quotes a byte that needs no quoting");
    return {.text = quoted};
  }
  if (opcode == Opcode::mirror) return {Kind::mirror};
  if (opcode == Opcode::children) return {Kind::children};
  if (opcode == Opcode::whitespace) {
    return {Kind::whitespace,
            read_option(in, static_cast<unsigned>(Whitespace::align_tabs), "template whitespace")};
  }
  Step step{Kind::value, 0, in.below(column_count, "a template names a missing column")};
  step.text = rest.substr(0, 0);
  if (opcode == Opcode::value) return step;
  step.kind = Kind::list;
  if (opcode == Opcode::related) {
    step.kind = Kind::related;
    step.option = read_option(in, static_cast<unsigned>(Relative::second_child), "relative");
  } else if (opcode == Opcode::each) {
    step.kind = Kind::each;
    step.option = read_option(in, 1, "listing order");
  }
  step.text = in.sized();
  return step;
}

bool allowed_in(Kind body, Kind step) {
  if (step == Kind::literal) return true;
  if (body == Kind::children) return step == Kind::whitespace;
  return step == Kind::value || step == Kind::related || step == Kind::list;
}

Program::Template classify(std::span<const Step> steps) {
  const auto is_flat = [](const Step& step) { return step.kind <= Kind::list; };
  const auto run = std::ranges::find_if_not(steps, is_flat);
  if (run == steps.end()) return {steps, true, true, steps, kNoSeparator, {}};
  const std::span<const Step> after(run + 1 + run->body_size, steps.end());
  const bool has_literal = run->body_size == 1 && run[1].kind == Kind::literal;
  const bool is_simple = run->kind == Kind::children && run->number == 0 &&
                         (has_literal || run->body_size == 0) &&
                         std::ranges::all_of(after, is_flat);
  return {steps, false, is_simple, {steps.begin(), run}, has_literal ? run[1].text : kNoSeparator,
          after};
}

}  // namespace

Program::Program(const StringPool& templates, std::size_t column_count, Leads leads)
    : bytes_(templates.all_bytes()), templates_(templates.size()) {
  bytes_.append(kShortText, '\0');
  std::vector<std::size_t> starts{0};
  ByteReader copy(bytes_);
  for (std::uint32_t id = 0; id < templates.size(); ++id) {
    parse(copy.take(templates[id].size()), column_count, leads);
    starts.push_back(steps_.size());
  }
  for (std::uint32_t id = 0; id < templates.size(); ++id) {
    templates_[id] = classify({steps_.data() + starts[id], starts[id + 1] - starts[id]});
  }
}

void Program::parse(std::string_view bytes, std::size_t column_count, Leads leads) {
  constexpr std::size_t kNone = SIZE_MAX;
  std::size_t open = kNone;  // The step whose body is being read.
  bool follows_literal = false;
  for (ByteReader in(bytes); !in.done();) {
    if (static_cast<Opcode>(in.rest()[0]) == Opcode::end) {
      in.byte();
      require(open != kNone, "a template ends a body that it has not begun");
      Step& head = steps_[open];
      head.body_size = static_cast<std::uint32_t>(steps_.size() - open - 1);
      if (head.kind == Kind::children) head.number = in.below(UINT32_MAX, "too many children");
      open = kNone;
      follows_literal = false;
      continue;
    }
    Step step = read_step(in, column_count);
    require(open == kNone || allowed_in(steps_[open].kind, step.kind),
            "a hole is not allowed in a body");
    if (step.kind == Kind::children || step.kind == Kind::each) open = steps_.size();
    if (leads == Leads::joined && follows_literal && step.kind == Kind::value) {
      step.text = steps_.back().text;
      steps_.pop_back();
    }
    follows_literal = step.kind == Kind::literal;
    steps_.push_back(step);
  }
  require(open == kNone, "a template ends inside a body");
}

}  // namespace treepack
