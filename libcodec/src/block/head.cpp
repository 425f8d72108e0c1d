// Format: blocks.md, "The head".

#include "block/head.h"

#include "base/bytes.h"

namespace treepack {
namespace {

constexpr unsigned kHasLayout = 1;
constexpr unsigned kSeparable = 2;
constexpr unsigned kEncodingShift = 2;

// A column's flags, above the three bits of its type.
constexpr unsigned kOfTrees = 1 << 3;
constexpr unsigned kRoleShift = 4;
constexpr unsigned kHasPath = 1 << 6;
constexpr unsigned kIsList = 1 << 7;

enum Role : unsigned { kVisible, kHidden, kLabel, kTemplates };

// Short sections go in the head, where they are compressed together.
constexpr std::size_t kLongestInline = 64;
// All that decoding holds for a column, beside its name and values.
constexpr std::uint64_t kBytesPerColumn = 768;
// A text is addressed with 32 bits.
constexpr std::uint64_t kLargestText = UINT32_MAX;

class HeadWriter {
 public:
  explicit HeadWriter(const Head& head)
      : layout_(head.layout), is_navigable_(head.shape_form == ShapeForm::navigable) {
    put_varint(out_, layout_ ? kHasLayout | (layout_->separable ? kSeparable : 0) |
                                   static_cast<unsigned>(layout_->encoding) << kEncodingShift
                             : 0);
    put_byte(out_, head.arity);
    put_varint(out_, head.nodes);
    put_byte(out_, static_cast<unsigned>(head.shape_form));
    put_section(head.shape_section);
    put_varint(out_, head.columns.size());
    for (const Head::ColumnEntry& column : head.columns) put_column(column);
    if (layout_) put_layout();
  }

  std::string payload(BlobEffort effort) const {
    std::string payload;
    write_blob(out_, effort, payload);
    for (const std::string_view section : outside_) payload += section;
    return payload;
  }

 private:
  void put_section(std::string_view section, bool in_head = false) {
    const bool is_inline = in_head || is_navigable_ || section.size() <= kLongestInline;
    put_varint(out_, section.size() * 2 + (is_inline ? 1 : 0));
    if (is_inline) {
      out_ += section;
    } else {
      outside_.push_back(section);
    }
  }

  Role role_of(const Head::ColumnEntry& column) const {
    if (layout_ && (column.number == layout_->node_template_column ||
                    column.number == layout_->tree_template_column)) {
      return kTemplates;
    }
    if (column.header.hidden) return kHidden;
    return column.header.label ? kLabel : kVisible;
  }

  void put_column(const Head::ColumnEntry& column) {
    const ColumnHeader& header = column.header;
    const Role role = role_of(column);
    put_varint(out_, column.number);
    put_varint(out_, static_cast<unsigned>(header.type) |
                         (header.scope == Scope::tree ? kOfTrees : 0) | role << kRoleShift |
                         (header.path.empty() ? 0 : kHasPath) | (header.list ? kIsList : 0));
    if (role != kTemplates) put_sized(out_, header.name);
    if (!header.path.empty()) put_varint(out_, header.path.size());
    for (const std::uint32_t place : header.path) put_varint(out_, place);
    put_varint(out_, column.values);
    put_section(column.section, column.in_head);
  }

  void put_layout() {
    put_byte(out_, static_cast<unsigned>(layout_->dialect));
    put_varint(out_, layout_->text_size);
    put_word(out_, layout_->text_checksum);
    for (std::uint32_t id = 0; id < layout_->templates.size(); ++id)
      put_sized(out_, layout_->templates[id]);
  }

  const std::optional<Layout>& layout_;
  bool is_navigable_;
  std::string out_;
  std::vector<std::string_view> outside_;
};

class HeadReader {
 public:
  HeadReader(std::string_view payload, std::uint64_t trees, Budget& budget)
      : payload_(payload), outside_(payload), in_({}), trees_(trees), budget_(budget) {
    Budget::check(trees, "trees in a block", budget.limits().trees);
    head_.inline_bytes = std::make_unique<const std::string>(read_blob(outside_, budget));
    head_.stored_size = payload.size() - outside_.rest().size();
    in_ = ByteReader(*head_.inline_bytes);
    // Names, paths and templates are copied out of it.
    budget.take_memory(head_.inline_bytes->size(), 4);
  }

  Head read(bool has_outer_sections) && {
    has_outer_sections_ = has_outer_sections;
    read_flags();
    head_.arity = in_.byte();
    require(head_.arity != 1, "the arity is 1");
    head_.nodes = in_.below(kMaxNodes + 1ULL, "a block has too many nodes");
    Budget::check(head_.nodes, "nodes in a block", budget_.limits().nodes);
    const unsigned form = in_.byte();
    if (form > static_cast<unsigned>(ShapeForm::navigable)) fail_unknown("shape coding", form);
    head_.shape_form = static_cast<ShapeForm>(form);
    head_.shape_section = read_section();
    read_columns();
    if (head_.layout) read_layout(*head_.layout);
    in_.finish();
    if (head_.shape_form == ShapeForm::navigable && has_outer_sections_) {
      head_.body = Body::of_payload(payload_.substr(0, head_.stored_size), outside_.take_rest());
    }
    outside_.finish();
    return std::move(head_);
  }

 private:
  void read_flags() {
    const std::uint64_t flags = in_.varint();
    if (flags >> kEncodingShift > static_cast<unsigned>(TextEncoding::utf16_big)) {
      fail_unknown("block flag", flags);
    }
    if (flags == 0) return;
    require((flags & kHasLayout) != 0, "a block without a layout describes its text");
    head_.layout = Layout{{Dialect::none, static_cast<TextEncoding>(flags >> kEncodingShift),
                           (flags & kSeparable) != 0}};
  }

  std::string_view read_section() {
    const std::uint64_t tag = in_.varint();
    require(tag % 2 == 1 || head_.shape_form != ShapeForm::navigable,
            "a section of a navigable block lies outside its head");
    if (tag % 2 == 0 && !has_outer_sections_) return {};
    return (tag % 2 == 1 ? in_ : outside_).take(tag / 2);
  }

  void read_columns() {
    const std::uint32_t count = in_.below(in_.rest().size(), "the columns run past the head");
    Budget::check(count, "columns in a block", budget_.limits().columns);
    budget_.take_memory(count, kBytesPerColumn);
    std::vector<bool> seen(count);
    head_.columns.resize(count);
    for (Head::ColumnEntry& column : head_.columns) {
      column.number = in_.below(count, "a column's number is out of range");
      require(!seen[column.number], "two columns have one number");
      seen[column.number] = true;
      read_column(column);
    }
  }

  void read_column(Head::ColumnEntry& column) {
    ColumnHeader& header = column.header;
    const std::uint64_t flags = in_.varint();
    header.type = static_cast<Type>(flags & 7);
    if (flags >= kIsList * 2 || header.type > Type::bytes) fail_unknown("column flag", flags);
    header.scope = (flags & kOfTrees) != 0 ? Scope::tree : Scope::node;
    header.list = (flags & kIsList) != 0;
    const auto role = static_cast<Role>(flags >> kRoleShift & 3);
    header.hidden = role == kHidden || role == kTemplates;
    header.label = role == kLabel;
    if (role != kTemplates) header.name = in_.sized();
    if ((flags & kHasPath) != 0) {
      header.path.resize(in_.below(in_.rest().size(), "a column's path runs past the head"));
      require(!header.path.empty(), "a column's path is empty");
      for (std::uint32_t& place : header.path)
        place = in_.below(kMaxNodes, "a path is out of range");
    }
    const std::uint64_t rows = header.scope == Scope::node ? head_.nodes : trees_;
    column.values = in_.below((header.list ? kMaxNodes : rows) + 1, "a column has too many values");
    column.section = read_section();
    if (role != kTemplates) return;
    require(head_.layout && header.type == Type::uint64 && !header.list && column.values == rows,
            "a column of templates lacks a number for some row");
    std::uint32_t& slot = header.scope == Scope::node ? head_.layout->node_template_column
                                                      : head_.layout->tree_template_column;
    require(slot == kNoColumn, "a block has two columns of templates for one scope");
    slot = column.number;
  }

  void read_layout(Layout& layout) {
    layout.dialect = static_cast<Dialect>(in_.byte());
    layout.text_size = in_.below(kLargestText + 1, "a block's text is too long");
    layout.text_checksum = in_.word<std::uint32_t>();
    do {
      budget_.take_memory(1, 32);
      layout.templates.add(in_.sized());
    } while (!in_.done());
  }

  std::string_view payload_;
  ByteReader outside_;
  ByteReader in_;
  std::uint64_t trees_;
  Budget& budget_;
  Head head_;
  bool has_outer_sections_ = true;
};

}  // namespace

std::string write_payload(const Head& head, BlobEffort effort) {
  return HeadWriter(head).payload(effort);
}

Head read_payload(std::string_view payload, std::uint64_t trees, Budget& budget) {
  return HeadReader(payload, trees, budget).read(true);
}

Head read_head_alone(std::string_view blob, std::uint64_t trees, Budget& budget) {
  return HeadReader(blob, trees, budget).read(false);
}

}  // namespace treepack
