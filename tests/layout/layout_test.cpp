#include "layout/layout.h"

#include <functional>

#include "layout/recorder.h"
#include "support.h"

namespace treepack {
namespace {

// Brackets are nodes, and runs of small letters are their values.
Block recorded(const std::string& text) {
  BlockDraft draft;
  draft.text = text;
  const FieldId field = draft.add_field({"word", Scope::node, Reading::text});
  Recorder recorder(draft);
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '(') {
      if (depth++ == 0) recorder.begin_tree(at);
      recorder.begin_node(at);
      const std::size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at + 1);
      if (end > at + 1) recorder.value(field, at + 1, end);
    } else if (text[at] == ')') {
      recorder.end_node(at + 1);
      if (--depth == 0) recorder.end_tree(at + 1);
    }
  }
  if (depth > 0) recorder.abandon_tree();
  recorder.end_block(text.size());
  return finish_draft(draft);
}

// Less the block's and the trees', having checked the text.
std::uint32_t node_templates_for(const std::string& text) {
  const Block block = recorded(text);
  Budget budget;
  CHECK(render(block, budget) == text);
  return block.layout->templates.size() - 2;
}

TEST_CASE("a template does not depend on the number of children") {
  CHECK(node_templates_for("(a (b),(c)) (d (e),(f),(g),(h))") == 2);
}

TEST_CASE("a template does not depend on the depth of its indentation") {
  CHECK(node_templates_for("(a\n  (b\n    (c\n      (d)\n    )\n  )\n)") == 2);
}

TEST_CASE("a template does not depend on the column that its children line up at") {
  CHECK(node_templates_for("(a (long (x)\n         (y))\n   (b (x)\n      (y)))") == 2);
  CHECK(node_templates_for("(longest (x)\n\t (longer (x)\n\t\t (y)))") == 2);
}

TEST_CASE("odd spacing and bytes that look like holes cost templates, not correctness") {
  CHECK(node_templates_for("\xFF(a(b) (c) (d),(e)\xF9\r\n\t (f)(g)\xF7)\xF8") == 2);
}

TEST_CASE("an abandoned tree stays in the text and leaves the forest") {
  const std::string text = "(a) (b) (c (d) (e ";
  const Block block = recorded(text);
  Budget budget;
  std::vector<TextSpan> spans;
  CHECK(render(block, budget, &spans) == text);
  CHECK(block.forest.shapes.node_count() == 2);
  REQUIRE(spans.size() == 2);
  CHECK(text.substr(spans[1].begin, spans[1].end - spans[1].begin) == "(b)");
}

TEST_CASE("nodes can be listed in a stored order, with their relatives' values") {
  BlockDraft draft;
  draft.text = "10<30;20<30;30<none";
  draft.shapes.child_counts = {2, 0, 0};
  draft.shapes.end_tree();
  const FieldId id = draft.add_field({"id"});
  for (const std::uint32_t row : {0U, 1U, 2U})
    draft.add_token(id, row, Token::of_integer(30 - 10 * row));
  TemplateWriter writer(draft.block_template);
  writer.begin_each(id, false, ";");
  writer.value(id);
  writer.literal("<");
  writer.related(id, Relative::parent, "none");
  writer.end_each();
  Budget budget;
  CHECK(render(finish_draft(draft), budget) == draft.text);
}

TEST_CASE("a text that is not the one described is refused") {
  const std::pair<std::function<void(Layout&)>, ErrorKind> faults[] = {
      {[](Layout& layout) { ++layout.text_checksum; }, ErrorKind::corrupt},
      {[](Layout& layout) { ++layout.text_size; }, ErrorKind::corrupt},
      {[](Layout& layout) { --layout.text_size; }, ErrorKind::corrupt},
      {[](Layout& layout) { layout.text_size = UINT32_MAX; }, ErrorKind::over_limit},
      {[](Layout& layout) { layout.templates.add("\xFC\xFF\x02"); }, ErrorKind::corrupt},
      {[](Layout& layout) { layout.templates.add("\xF9\x09"); }, ErrorKind::corrupt},
      {[](Layout& layout) { layout.templates.add("\xFE\x09"); }, ErrorKind::unsupported}};
  for (const auto& fault : faults) {
    Block block = recorded("(a (b))");
    fault.first(*block.layout);
    Budget budget{Limits{}};
    CHECK(failure_of([&] { render(block, budget); }) == fault.second);
  }
}

}  // namespace
}  // namespace treepack
