// Shape text, a tree to a line, in the notation of shape/shape_text.h.
#include <vector>

#include "read/readers.h"
#include "read/recording.h"

namespace treepack {
namespace {

class ShapeTextReader {
 public:
  explicit ShapeTextReader(Scanner& in) : in_(in) {}

  void read() {
    in_.draft().separable = true;
    in_.draft().shapes.arity = arity_;
    in_.skip_to_next_text();
    while (find_arity()) out_.take_tree();
    out_.finish();
  }

 private:
  struct Open {
    char closer;
    std::uint8_t positions = 0;
  };

  // The first node to close is a leaf, so its dots give the arity. False at the end of the text.
  bool find_arity() {
    const std::size_t begin = in_.position();
    if (in_.skip(kBlanks) == kEndOfText) return false;
    std::size_t dots = 0;
    int next = in_.peek();
    if (next != '.') {
      for (; next == '(' || next == '[' || next == '.'; next = in_.skip(kSpaces)) {
        dots = next == '.' ? dots + 1 : 0;
        in_.advance();
      }
    }
    in_.seek(begin);
    if ((next == ')' || next == ']') && dots <= kMaxArity) {
      arity_ = static_cast<unsigned>(dots);
      // A node with one position says no more than an ordered one, and blocks have no such arity.
      out_.set_arity(arity_ == 1 ? kOrdered : arity_);
    }
    return true;
  }

  void read_tree() {
    open_.clear();
    in_.skip(kBlanks);
    do {
      read_symbol();
    } while (!open_.empty());
    if (kInLine.has(in_.skip(kSpaces))) in_.fail_expecting("the end of the line after a tree");
    in_.skip_to_next_text();
  }

  void read_symbol() {
    const int next = in_.skip(kSpaces);
    const bool is_positional = !open_.empty() && arity_ != kOrdered;
    const unsigned slot = is_positional ? open_.back().positions : 0;
    const bool may_close = !open_.empty() && slot == arity_;
    if (may_close && next == open_.back().closer) {
      take_bracket(1);
      out_.end_node(in_.position());
      return open_.pop_back();
    }
    const bool is_full = may_close && is_positional;
    const bool is_gap = next == '.' && (open_.empty() || is_positional);
    if (is_full || (next != '(' && next != '[' && !is_gap)) {
      in_.fail_expecting(may_close ? std::string{'\'', open_.back().closer, '\''} : "'(' or '.'");
    }
    if (is_positional) ++open_.back().positions;
    if (is_gap) return in_.advance();
    open_node(slot, next == '[');
    take_bracket(0);
  }

  // Where nodes have colours their brackets are values, which follow from the colour. A template
  // for each kind of bracket would follow from neither the colour nor the shape alone.
  void add_bracket_fields() {
    constexpr std::size_t kReach = 4096;
    brackets_.clear();
    if (in_.ahead(kReach).find('[') == std::string_view::npos) return;
    for (const char* name : {"opening", "closing"}) {
      brackets_.push_back(
          in_.draft().add_field({.name = name, .reading = Reading::text, .hidden = true}));
    }
  }

  void take_bracket(std::size_t which) {
    in_.advance();
    if (brackets_.empty()) return;
    out_.value(brackets_[which], Token::in_source(in_.position() - 1, in_.position()));
  }

  void open_node(unsigned slot, bool is_marked) {
    const std::uint32_t row = out_.begin_node(in_.position(), slot);
    open_.push_back({is_marked ? ']' : ')'});
    marks_.resize(row);
    marks_.push_back(is_marked ? 1 : 0);
  }

  // Square brackets are red nodes.
  void add_colours() {
    BlockDraft& draft = in_.draft();
    marks_.resize(draft.shapes.node_count());
    if (std::find(marks_.begin(), marks_.end(), 1) == marks_.end()) return;
    const FieldId field = draft.add_field({"color", Scope::node, Reading::text});
    const std::array<Token, 2> names = {draft.stash("black"), draft.stash("red")};
    for (std::uint32_t row = 0; row < marks_.size(); ++row) {
      draft.add_token(field, row, names[marks_[row]]);
    }
  }

  Scanner& in_;
  Recording out_{in_,
                 {[this] { add_bracket_fields(); }, [this] { read_tree(); },
                  [this] { in_.skip_line(); }, [this] { add_colours(); }}};
  unsigned arity_ = kBinary;  // Of the text.
  std::vector<Open> open_;
  std::vector<std::uint8_t> marks_;
  std::vector<FieldId> brackets_;
};

}  // namespace

void read_shape_text(Scanner& in) { ShapeTextReader(in).read(); }

}  // namespace treepack
