// Newick, a tree per line, and NEXUS around it. Values other than the label and the length are
// annotations in BEAST's form: [&key=value,key={1,2}].
#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <utility>

#include "convert/printer.h"
#include "read/newick/newick_notes.h"
#include "spelling/number_text.h"

namespace treepack {
namespace {

using ByteSet = std::array<bool, 256>;

// The blanks and control characters, and `others`.
constexpr ByteSet blanks_and(std::string_view others) {
  ByteSet set{};
  for (unsigned byte = 0; byte <= ' '; ++byte) set[byte] = true;
  set[0x7F] = true;
  for (const char byte : others) set[static_cast<unsigned char>(byte)] = true;
  return set;
}

constexpr ByteSet kEndsLabel = blanks_and("()[]{}':;,=\"\\");
constexpr ByteSet kEndsKey = blanks_and("{}',=\"&");
constexpr ByteSet kNewickSpecial = blanks_and("()[]{}':;,=\"\\_");
constexpr ByteSet kNexusSpecial = blanks_and("()[]{}':;,=\"\\_/*+-<>`");

bool has_any(std::string_view text, const ByteSet& set) {
  bool found = false;
  for (const char byte : text) found |= set[static_cast<unsigned char>(byte)];
  return found;
}

// Readers find a comment's end by counting brackets, even inside quotes.
bool brackets_balance(std::string_view text) {
  std::size_t depth = 0;
  for (const char byte : text) {
    if (byte == '[') ++depth;
    if (byte == ']' && depth-- == 0) return false;
  }
  return depth == 0;
}

bool could_be_misread(std::string_view text) {
  return text.empty() || has_any(text, kEndsLabel) || scan_number(text, '.') ||
         scan_non_finite(text) || text == "true" || text == "false";
}

bool looks_like_mark(std::string_view text) {
  return (text.starts_with('#') || text.starts_with('$') || text.starts_with('@')) &&
         scan_number(text.substr(1), '.');
}

bool is_mark_in_braces(std::string_view text) {
  return text.size() > 2 && text.starts_with('{') && text.ends_with('}') &&
         text.find_first_of("{}()[];'\"\r\n", 1) == text.size() - 1;
}

bool is_weight(std::string_view text) {
  const std::size_t slash = text.find('/');
  return scan_number(text.substr(0, slash), '.') &&
         (slash == std::string_view::npos || scan_number(text.substr(slash + 1), '.'));
}

// 1 for `stem` itself, N for `stem_N`, and otherwise 0.
int ordinal_of(std::string_view name, std::string_view stem) {
  if (name == stem) return 1;
  if (!name.starts_with(stem) || name[stem.size()] != '_') return 0;
  int ordinal = 0;
  const char* const end = name.data() + name.size();
  return std::from_chars(&name[stem.size()] + 1, end, ordinal).ptr == end && ordinal > 1 ? ordinal
                                                                                         : 0;
}

class NewickPrinter : public Printer {
 public:
  using Printer::Printer;

 protected:
  void begin_block() override {
    find_fields();
    keys_.clear();
    for (const ValueField& field : values().fields()) keys_.push_back({key_for(field.name)});
    if (!from_newick_) return;
    for (std::size_t field = 0; field < keys_.size(); ++field) {
      keys_[field].mark = ordinal_of(values().fields()[field].name, "mark");
      keys_[field].colon = ordinal_of(values().fields()[field].name, "length");
    }
    for (const RenamedKey& renamed : kRenamedKeys) {
      const std::uint32_t field = values().find_field(renamed.column);
      if (field == kAbsentField) continue;
      keys_[field].original = key_for(std::string(renamed.key));
      keys_[field].exceptions = hidden_column(renamed.exceptions);
    }
  }

  void find_fields() {
    label_ = label_field();
    length_ = values().find_field("length");
    tree_name_ = values().find_field("name", Scope::tree);
    rooting_ = values().find_field("rooting", Scope::tree);
    weight_ = values().find_field("W", Scope::tree);
    if (weight_ == kAbsentField) weight_ = values().find_field("w", Scope::tree);
    quoted_ = hidden_column("quoted");
    colon_fields_ = hidden_column(kColonFieldsNote);
    marks_before_colon_ = hidden_column(kMarksBeforeColonNote);
    const Dialect source = block().layout ? block().layout->dialect : Dialect::none;
    from_newick_ =
        source == Dialect::newick || source == Dialect::nexus || source == Dialect::jplace;
  }

  void print_tree(std::uint32_t tree, std::uint64_t /*number*/) override {
    if (values().find(tree_name_, tree)) warn("Newick has no tree names; NEXUS keeps them");
    put_rooting_and_weight(tree);
    if (put_tree_annotations(tree)) out_ += ' ';
    put_nodes(tree);
  }

  void put_rooting_and_weight(std::uint32_t tree) {
    const FieldValue rooting = values().find(rooting_, tree);
    if (is_rooting(rooting)) (out_ += "[&").append(plain_text(rooting)) += "] ";
    const std::string_view weight = plain_text(values().find(weight_, tree));
    if (is_weight(weight))
      out_.append("[&").append(values().fields()[weight_].name).append(" ").append(weight) += "] ";
  }

  bool put_tree_annotations(std::uint32_t tree) {
    return put_annotations(Scope::tree, tree, [&](const FieldValue& value) {
      return value.field == tree_name_ || (value.field == rooting_ && is_rooting(value)) ||
             (value.field == weight_ && is_weight(plain_text(value)));
    });
  }

  void put_nodes(std::uint32_t tree) {
    walk(
        tree,
        [&](const NodeVisit& visit) {
          warn_if_position_lost(visit);
          if (visit.ordinal > 0) out_ += ',';
          if (!visit.is_leaf()) out_ += '(';
        },
        [&](const NodeVisit& visit) {
          if (!visit.is_leaf()) out_ += ')';
          put_node(visit);
        });
    out_ += ";\n";
  }

  void put_label(std::uint32_t node, const FieldValue& label, std::string& out) {
    const std::string_view text = plain_text(label);
    if (values().is_scalar(label) && values().type_of(label.cells[0]) != Type::bytes) {
      out += text;
      return;
    }
    if (looks_like_mark(text)) return put_quoted(text, '\'', out);
    // Readers take a bare underscore for a blank. A label that was bare in Newick stays bare, and
    // any other is quoted, so that each means what it meant.
    const bool was_bare = from_newick_ && text.find('_') != std::string_view::npos &&
                          (quoted_ == nullptr || quoted_->find(node) == kNoValue);
    put_word(text, was_bare ? kEndsLabel : special(), out);
  }

  static void put_word(std::string_view text, const ByteSet& special, std::string& out) {
    if (text.empty() || has_any(text, special)) return put_quoted(text, '\'', out);
    out += text;
  }

  virtual const ByteSet& special() const { return kNewickSpecial; }

  std::uint32_t label_ = kAbsentField;
  std::uint32_t tree_name_ = kAbsentField;

 private:
  struct Key {
    std::string text;
    std::string original = {};  // If the reader renamed it.
    const Column* exceptions = nullptr;
    int mark = 0;  // These two are as `ordinal_of` gives.
    int colon = 0;

    const std::string& text_at(std::uint32_t row) const {
      if (original.empty()) return text;
      return exceptions != nullptr && exceptions->find(row) != kNoValue ? text : original;
    }
  };

  bool is_rooting(const FieldValue& value) {
    const std::string_view text = plain_text(value);
    return text == "R" || text == "U" || text == "r" || text == "u";
  }

  static std::optional<std::uint64_t> note_at(const Column* notes, std::uint32_t node) {
    const std::uint32_t index = notes == nullptr ? kNoValue : notes->find(node);
    return index == kNoValue ? std::nullopt : std::optional<std::uint64_t>(notes->words[index]);
  }

  void put_node(const NodeVisit& visit) {
    const std::uint32_t node = visit.node;
    const FieldValue label = values().find(label_, node);
    if (label) {
      put_label(node, label, out_);
    } else if (visit.is_root() && visit.is_leaf()) {
      out_ += "''";  // A bare semicolon is the empty tree.
    }
    const std::size_t label_end = out_.size();
    const std::uint64_t colon_fields = note_at(colon_fields_, node).value_or(0);
    FieldValue length;
    placed_.clear();
    put_annotations(Scope::node, node, [&](const FieldValue& value) {
      if (value.field == label_) return true;
      if (value.field != length_) return has_place(value, colon_fields);
      if (values().is_scalar(value) && is_number(value.cells[0])) length = value;
      return static_cast<bool>(length);
    });
    const std::size_t colon = out_.size();
    if (length) values().put_number(length.cells[0], out_ += ':');
    if (placed_.empty()) return;
    put_colon_fields(colon_fields, length ? 1 : 0);
    // A mark would be taken for the name of a leaf that has none.
    const bool needs_colon = visit.is_leaf() && !label;
    put_marks(needs_colon ? 0 : note_at(marks_before_colon_, node).value_or(UINT64_MAX), label_end,
              colon);
  }

  // Whether it is a mark or the field of a further colon, which `placed_` then has.
  bool has_place(const FieldValue& value, std::uint64_t colon_fields) {
    const Key& key = keys_[value.field];
    if ((key.mark == 0 && key.colon == 0) || !values().is_scalar(value)) return false;
    const bool fits =
        key.mark > 0 ? looks_like_mark(plain_text(value)) || is_mark_in_braces(plain_text(value))
                     : key.colon <= kLastColonField && (colon_fields >> key.colon & 1) != 0 &&
                           is_number(value.cells[0]);
    if (fits) placed_.push_back(value);
    return fits;
  }

  void put_colon_fields(std::uint64_t colon_fields, int colons) {
    std::ranges::sort(placed_, {}, [&](const FieldValue& value) {
      return std::pair(keys_[value.field].colon, keys_[value.field].mark);
    });
    for (const FieldValue& value : placed_) {
      const int ordinal = keys_[value.field].colon;
      if (ordinal == 0) continue;
      const int due = 1 + std::popcount(colon_fields << (63 - ordinal));
      for (; colons < due; ++colons) out_ += ':';
      values().put_number(value.cells[0], out_);
    }
  }

  // The first `early` go at `label_end`, and the rest last. `colon` is where the lengths began.
  void put_marks(std::uint64_t early, std::size_t label_end, std::size_t colon) {
    std::string after_label;
    for (const FieldValue& value : placed_) {
      const int ordinal = keys_[value.field].mark;
      if (ordinal == 0) continue;
      const std::string_view mark = plain_text(value);
      // The histories of simmap have punctuation that would end a label.
      const bool is_late =
          std::cmp_greater(ordinal, early) || mark.find_first_of(",:") != mark.npos;
      if (is_late && out_.size() == colon) out_ += ':';
      std::string& out = is_late ? out_ : after_label;
      const bool follows_number = !out.empty() && out.back() != '}' && (!is_late || ordinal > 1);
      out.append(!mark.starts_with('{') || (follows_number && out.back() != ':') ? " " : "") +=
          mark;
    }
    out_.insert(label_end, after_label);
  }

  bool is_number(const ValueCell& cell) const {
    return !values().is_text(cell) && values().type_of(cell) != Type::boolean;
  }

  // Returns whether there were any.
  template <class HasOwnPlace>
  bool put_annotations(Scope scope, std::uint32_t row, HasOwnPlace&& has_own_place) {
    bool any = false;
    values().for_each(scope, row, [&](const FieldValue& value) {
      if (has_own_place(value)) return;
      out_ += std::exchange(any, true) ? "," : "[&";
      out_ += keys_[value.field].text_at(row);
      put_value(value, {'{', '}', ""}, out_, [&](const ValueCell& cell) { put_item(cell); });
    });
    if (any) out_ += ']';
    return any;
  }

  void put_item(const ValueCell& cell) {
    const std::string_view text = text_of(cell);
    if (values().is_text(cell) && could_be_misread(text)) return put_in_comment(text, out_);
    out_ += text;
  }

  std::string key_for(const std::string& name) {
    if (!name.empty() && !has_any(name, kEndsKey) && brackets_balance(name)) return name + "=";
    std::string key;
    put_in_comment(name, key);
    return key + "=";
  }

  void put_in_comment(std::string_view text, std::string& out) {
    const std::size_t start = out.size();
    put_quoted(text, '"', out);
    if (brackets_balance(text)) return;
    warn("an annotation cannot hold unpaired square brackets, so they are written as round ones");
    for (std::size_t at = start; at < out.size(); ++at) {
      if (out[at] == '[' || out[at] == ']') out[at] = out[at] == '[' ? '(' : ')';
    }
  }

  std::uint32_t length_ = kAbsentField;
  std::uint32_t rooting_ = kAbsentField;
  std::uint32_t weight_ = kAbsentField;
  bool from_newick_ = false;
  const Column* quoted_ = nullptr;
  const Column* colon_fields_ = nullptr;
  const Column* marks_before_colon_ = nullptr;
  std::vector<Key> keys_;
  std::vector<FieldValue> placed_;  // Of the node in hand.
};

// Labels stand in the trees themselves, with no translate table. The taxa are declared first, since
// a reader would otherwise take a label of digits for a taxon's number.
class NexusPrinter final : public NewickPrinter {
 public:
  using NewickPrinter::NewickPrinter;
  bool needs_survey() const override { return true; }

 private:
  const ByteSet& special() const override { return kNexusSpecial; }

  void survey_trees(const TreeRange& trees) override {
    find_fields();
    for (std::uint32_t at = 0; at < trees.count; ++at) {
      ++trees_surveyed_;
      const std::uint32_t end = shapes().tree_starts[trees[at] + 1];
      for (std::uint32_t node = shapes().tree_starts[trees[at]]; node < end; ++node) {
        if (shapes().child_counts[node] == 0) add_taxon(node);
      }
    }
  }

  void add_taxon(std::uint32_t leaf) {
    const FieldValue label = values().find(label_, leaf);
    if (!label) return;
    word_.clear();
    put_label(leaf, label, word_);
    budget().take_work(word_.size());
    const std::uint32_t taxon = taxa_.intern(word_);
    if (taxon == last_tree_with_.size()) {
      constexpr std::uint64_t kBytesPerTaxon = 48;
      Budget::check(taxa_.all_bytes().size() + kBytesPerTaxon * taxon, "bytes of memory",
                    budget().limits().memory);
      last_tree_with_.push_back(0);
    }
    if (std::exchange(last_tree_with_[taxon], trees_surveyed_) == trees_surveyed_) {
      warn("two leaves of one tree have the same label, which most NEXUS readers refuse");
    }
  }

  void print_header() override {
    out_ += "#NEXUS\n\n";
    if (taxa_.size() > 0) {
      put_decimal(taxa_.size(), out_ += "begin taxa;\n\tdimensions ntax=");
      out_ += ";\n\ttaxlabels\n";
      for (std::uint32_t taxon = 0; taxon < taxa_.size(); ++taxon) {
        (out_ += "\t\t").append(taxa_[taxon]) += '\n';
      }
      out_ += "\t;\nend;\n\n";
    }
    out_ += "begin trees;\n";
  }

  void print_tree(std::uint32_t tree, std::uint64_t number) override {
    out_ += "\ttree ";
    if (const FieldValue name = values().find(tree_name_, tree)) {
      const std::string_view text = plain_text(name);
      put_word(text, text.starts_with('*') ? kNexusSpecial : kEndsLabel, out_);
    } else {
      put_decimal(number, out_ += "tree");
    }
    out_ += ' ';
    out_ += put_tree_annotations(tree) ? " = " : "= ";
    put_rooting_and_weight(tree);
    put_nodes(tree);
  }

  void print_footer() override { out_ += "end;\n"; }

  StringPool taxa_;
  std::vector<std::uint64_t> last_tree_with_;
  std::uint64_t trees_surveyed_ = 0;
  std::string word_;
};

}  // namespace

std::unique_ptr<Printer> make_newick_printer(Sink& sink, ConvertOptions options) {
  return std::make_unique<NewickPrinter>(sink, std::move(options));
}

std::unique_ptr<Printer> make_nexus_printer(Sink& sink, ConvertOptions options) {
  return std::make_unique<NexusPrinter>(sink, std::move(options));
}

}  // namespace treepack
