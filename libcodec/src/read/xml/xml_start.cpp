#include "read/xml/xml_start.h"

namespace treepack {
namespace {

bool skip_past(Scanner& in, std::string_view closer) {
  const ByteSet others = ~ByteSet(closer.substr(0, 1));
  while (in.skip(others) != kEndOfText) {
    if (in.take_word(closer)) return true;
    in.advance();
  }
  return false;
}

}  // namespace

Dialect xml_dialect(Scanner& in) {
  static constexpr ByteSet kInName = ~(kBlanks | ByteSet("<>/=\"'(),;"));
  static constexpr ByteSet kInDeclaration = ~ByteSet("[>");
  bool has_prolog = false;
  while (in.skip(kBlanks) == '<') {
    if (in.take_word("<!--")) {
      skip_past(in, "-->");
    } else if (in.take_word("<?") || in.take_word("<!")) {
      has_prolog = true;
      skip_past(in, in.skip(kInDeclaration) == '[' ? "]>" : ">");
    } else {
      in.advance();
      const std::string name(local_name(in.take_all(kInName)));
      if (name.empty() || kDigits.has(name[0])) break;
      if (name == "phyloxml") return Dialect::phyloxml;
      if (name == "nexml") return Dialect::nexml;
      // Some treebanks have lines of markup around their trees.
      while (!has_prolog && skip_past(in, ">") && in.skip(kBlanks) == '<' && in.position() < 4096) {
      }
      const bool starts_line = in.position() > 0 && kLineEnds.has(in.byte_at(in.position() - 1));
      return !has_prolog && in.peek() == '(' && starts_line ? Dialect::none : Dialect::xml;
    }
  }
  return has_prolog ? Dialect::xml : Dialect::none;
}

}  // namespace treepack
