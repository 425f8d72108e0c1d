// jplace: JSON whose member "tree" is a Newick string with numbered edges.
#include "read/json/json_cursor.h"
#include "read/newick/newick_tree.h"
#include "read/readers.h"

namespace treepack {
namespace {

class JplaceReader {
 public:
  explicit JplaceReader(Scanner& in) : in_(in) {}

  void read() {
    try {
      read_documents();
    } catch (const SyntaxFault& fault) {
      in_.tolerate(fault);
    }
    out_.finish();
  }

 private:
  void read_documents() {
    JsonCursor cursor(in_);
    while (cursor.depth() > 0 || in_.skip(kBlanks) != kEndOfText) {
      const JsonItem item = cursor.next();
      if (cursor.depth() != 1 || item.kind != JsonItem::Kind::string ||
          in_.text(item.key) != "tree")
        continue;
      string_size_ = item.token.size;
      in_.seek(item.token.begin);
      if (!out_.take_tree()) return;
      in_.advance();
    }
    if (in_.tree_number() == 0)
      throw SyntaxFault(0, "expected jplace, with a string named \"tree\"");
  }

  // Stops at the closing quote.
  void read_tree() {
    const std::size_t end = in_.position() + string_size_;
    trees_.read_tree();
    if (in_.position() > end) throw SyntaxFault(end, "the string ends inside its tree");
    in_.seek(end);
  }

  Scanner& in_;
  Recording out_{in_, {[this] { trees_.add_fields(); }, [this] { read_tree(); }, [] {}}};
  NewickTreeReader trees_{in_, out_, NewickTreeReader::Setting::jplace};
  std::size_t string_size_ = 0;
};

}  // namespace

void read_jplace(Scanner& in) { JplaceReader(in).read(); }

}  // namespace treepack
