// A navigable block whose checksums hold, and whose bytes may lie, gives errors or nodes of the
// tree. If it decodes whole, a view of it agrees with the forest.
//
//   way  trees  head-size (2 bytes)  head  body

#include "block/head.h"
#include "file/frame_reader.h"
#include "reading.h"
#include "samples.h"
#include "treepack/extract.h"
#include "treepack/tree_view.h"

namespace treepack::fuzz {
namespace {

// Hides that its bytes are in memory, so that pages are fetched.
class DistantSource final : public RandomSource {
 public:
  explicit DistantSource(std::string_view bytes) : bytes_(bytes) {}
  std::uint64_t size() const override { return bytes_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    return bytes_.read_at(offset, buffer);
  }

 private:
  MemorySource bytes_;
};

class Walker {
 public:
  // `root` is null unless the block is sound and the tree has nodes.
  Walker(const TreeView& view, const Forest* forest, Node root)
      : view_(view), forest_(forest), root_(root) {}

  void walk(std::int32_t at, std::int32_t other) const {
    const Node node = root_ ? forest_->node(root_.index() + static_cast<std::size_t>(at)) : Node();
    expect_link(view_.parent(at), node ? node.parent() : node);
    expect_link(view_.first_child(at), node ? node.first_child() : node);
    expect_link(view_.next_sibling(at), node ? node.next_sibling() : node);
    for (const auto& found : {view_.previous_sibling(at), view_.common_ancestor(at, other)}) {
      expect(!answered(found) || is_node_or_none(*found), "an answer is a node of the tree");
    }
    const Result<std::int32_t> size = view_.subtree_size(at);
    expect(!answered(size) || (*size > 0 && *size <= view_.node_count() - at),
           "a subtree is within its tree");
    expect(!node || static_cast<std::size_t>(*size) == node.subtree_size(),
           "a subtree has its size");
    answered(view_.slot(at));
    answered(view_.is_ancestor(at, other));
    was_read(view_.children(at));
    was_read(view_.lineage(at));
  }

 private:
  bool is_node_or_none(std::int32_t node) const {
    return node >= TreeView::kNone && node < view_.node_count();
  }

  template <class T>
  bool answered(const Result<T>& result) const {
    return root_ ? succeeded(result) : was_read(result);
  }

  void expect_link(const Result<std::int32_t>& found, Node expected) const {
    if (!answered(found)) return;
    expect(is_node_or_none(*found), "an answer is a node of the tree");
    const std::int32_t number =
        expected ? static_cast<std::int32_t>(expected.index() - root_.index()) : TreeView::kNone;
    expect(!root_ || *found == number, "a view agrees with the decoded forest");
  }

  const TreeView& view_;
  const Forest* forest_;
  Node root_;
};

void read_values(const TreeView& view, const TableSchema& schema, std::int32_t node) {
  const std::int32_t nodes[] = {node, 0, view.node_count() - 1};
  for (const TableColumn& column : schema.nodes) {
    if (!column.stored_name) continue;
    const Result<Array> values = view.values(column.name, nodes);
    if (!was_read(values) || column.name.empty()) continue;
    was_read(view.find(values->bytes(0).empty() ? "1" : values->bytes(0), column.name));
  }
  if (schema.trees.back().stored_name) was_read(view.tree_value(schema.trees.back().name));
  was_read(view.subtree(node));
}

// By the labels of some nodes, in the first column that has any.
void cut_trees(const TableReader& reader, const TreeView& view, std::size_t way) {
  const std::int32_t last = view.node_count() - 1;
  const std::int32_t nodes[] = {last, last / 2, static_cast<std::int32_t>(way) % (last + 1)};
  for (const TableColumn& column : reader.schema().nodes) {
    if (column.type != CellType::text || column.list_depth > 0) continue;
    const Result<Array> values = view.values(column.name, nodes);
    if (!values) continue;
    std::vector<std::string> labels;
    for (std::size_t row = 0; row < values->size(); ++row) {
      if (!values->is_null(row)) labels.emplace_back(values->bytes(row));
    }
    if (labels.empty()) continue;
    for (const bool prunes : {false, true}) {
      ExtractOptions options;
      (prunes ? options.keep : options.under) = labels;
      options.label_column = column.name;
      options.to = format_names()[way % format_names().size()];
      std::string text;
      StringSink sink(text);
      // A label may well be ambiguous, or not that of a leaf.
      const Result<UnpackSummary> cut = extract(reader, sink, options);
      if (cut || cut.error().kind != ErrorKind::misuse) was_read(cut);
    }
    return;
  }
}

void view_a_tree(std::string_view file, std::size_t way) {
  const std::shared_ptr<const RandomSource> source =
      way % 2 == 0 ? std::shared_ptr<const RandomSource>(std::make_shared<MemorySource>(file))
                   : std::make_shared<DistantSource>(file);
  const TableReader reader = unwrap(TableReader::open(source, {{kLimits}}));
  if (reader.tree_count() == 0) return;
  const std::uint64_t tree = way / 2 % reader.tree_count();
  const TreeView view = unwrap(TreeView::open(reader, tree));
  const Result<Forest> whole = unwrap(FileReader::open(*source, {kLimits})).read_block(0);
  const Walker walker(view, was_read(whole) ? &*whole : nullptr,
                      whole ? whole->root(tree) : Node());
  const std::int32_t count = view.node_count();
  for (std::int32_t at = 0; at < count; at += 1 + at / 4 + count / 64)
    walker.walk(at, count - 1 - at / 2);
  if (count == 0) return;
  read_values(view, reader.schema(), static_cast<std::int32_t>(way) % count);
  cut_trees(reader, view, way);
}

void check(std::string_view input) {
  Choices choices(input);
  const std::size_t way = choices.below(256);
  Frame frame{{.trees = choices.number(1)}};
  const std::string_view head = choices.bytes(choices.number(2));
  put_varint(frame.payload, head.size() * 4);
  frame.payload += head;
  put_body(choices.rest().substr(0, choices.rest().size() / 8 * 8), frame.payload);
  const std::string file = stream_of({&frame, 1});
  if (way >= 256 - kWaysToRead) return read_file(file, way % kWaysToRead);
  was_read(guarded([&] { view_a_tree(file, way); }));
}

Inputs seeds() {
  Inputs files = conformance_files();
  for (const std::string& text : sample_texts()) {
    PackOptions options{{.navigable = true}};
    options.lenient = true;
    files.push_back(packed(text, options));
  }
  for (const std::string& input : noise(30, 48)) {
    Choices choices(input);
    files.push_back(packed({generate(choices).forest, {.navigable = true}}));
  }
  // Two levels of the index.
  files.push_back(
      packed(std::string(2100, '(') + "a" + std::string(2099, ')') + std::string(2100, ',') + ");",
             {{.navigable = true}}));
  Inputs inputs;
  for (const std::string& file : files) {
    MemorySource source(file);
    const std::optional<Frame> frame = FrameReader(source, {}).next();
    if (frame->header.kind != FrameKind::block || frame->header.trees > 255) continue;
    Budget budget;
    const Head head = read_payload(frame->payload, frame->header.trees, budget);
    if (!head.body) continue;
    std::string& input = inputs.emplace_back();
    put_byte(input, inputs.size() * 37 % 256);
    put_byte(input, static_cast<unsigned>(frame->header.trees));
    put_word(input, static_cast<std::uint16_t>(head.inline_bytes->size()));
    (input += *head.inline_bytes) += head.body->run(0, head.body->size());
  }
  return inputs;
}

Inputs dictionary() {
  return {std::string(8, '\xFF'), std::string(8, '\0'), std::string(8, '\x55')};
}

}  // namespace

Harness navigable_harness() { return {"navigable", check, seeds, dictionary, true}; }

}  // namespace treepack::fuzz
