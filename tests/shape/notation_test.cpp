#include "shape/notation.h"

#include "reference.h"
#include "shape/random.h"

namespace treepack {
namespace {

constexpr Notation kReadable[] = {Notation::shape,  Notation::bits,     Notation::inversion,
                                  Notation::cipher, Notation::codeword, Notation::combination};

std::string written(const Shapes& tree, Notation notation) {
  std::string text;
  print_notation(tree.tree(0), notation, text);
  return text;
}

Shapes read(std::string_view text, Notation notation, unsigned arity = kBinary) {
  Shapes tree{arity};
  parse_notation(text, notation, tree);
  return tree;
}

std::string spaced(std::string_view digits) {
  std::string text;
  for (const char digit : digits) text += {digit, ' '};
  text.pop_back();
  return text;
}

// The offset of the syntax error, or -1.
std::int64_t fault_in(std::string_view text, Notation notation, unsigned arity = kBinary) {
  Shapes tree{arity};
  const Status status = guarded([&] { parse_notation(text, notation, tree); });
  if (status) return -1;
  CHECK(status.error().kind == ErrorKind::syntax);
  CHECK(tree == Shapes{arity});
  return static_cast<std::int64_t>(status.error().offset.value());
}

TEST_CASE("the table of codewords, combinations and cipher vectors for four nodes") {
  constexpr const char* kRows[][3] = {
      {"0000", "0000", "0123"}, {"0001", "0001", "0124"}, {"0002", "0002", "0125"},
      {"0003", "0003", "0126"}, {"0010", "0011", "0134"}, {"0011", "0012", "0135"},
      {"0012", "0013", "0136"}, {"0020", "0022", "0145"}, {"0021", "0023", "0146"},
      {"0100", "0111", "0234"}, {"0101", "0112", "0235"}, {"0102", "0113", "0236"},
      {"0110", "0122", "0245"}, {"0111", "0123", "0246"}};
  TreeCoder coder(Order::level);
  for (unsigned rank = 0; rank < 14; ++rank) {
    const Shapes tree = tree_at(coder, 4, rank);
    CHECK(written(tree, Notation::codeword) == spaced(kRows[rank][0]));
    CHECK(written(tree, Notation::combination) == spaced(kRows[rank][1]));
    CHECK(written(tree, Notation::cipher) == spaced(kRows[rank][2]));
  }
}

TEST_CASE("the table of canonical tableaux for four nodes") {
  // The left and right children of A, B and C.
  constexpr const char* kRows[] = {"BCD...", "BC.D..", "BC..D.", "BC...D", "B.CD..",
                                   "B.C.D.", "B.C..D", "B..CD.", "B..C.D", ".BCD..",
                                   ".BC.D.", ".BC..D", ".B.CD.", ".B.C.D"};
  TreeCoder coder(Order::level);
  for (unsigned rank = 0; rank < 14; ++rank) {
    const std::string row = kRows[rank];
    CHECK(written(tree_at(coder, 4, rank), Notation::tableau) ==
          spaced("A" + row.substr(0, 2)) + "\n" + spaced("B" + row.substr(2, 2)) + "\n" +
              spaced("C" + row.substr(4)) + "\nD . .");
  }
  CHECK(written(tree_at(coder, 28, 0), Notation::tableau).find("\nM  Z  AA\nN  AB .\n") !=
        std::string::npos);
}

TEST_CASE("Martin and Orr's inversion tables") {
  CHECK(text_of(read("{0,1,2,3,1,0,0,1}", Notation::inversion).tree(0)) ==
        "((((..).)(..))(.((..).)))");
  TreeCoder coder;
  CHECK(written(tree_at(coder, 4, 4), Notation::inversion) == "0 0 1 2");
  CHECK(written(shape_of("((...).((...)..))", 3), Notation::inversion) == "0 2 0 2");
}

TEST_CASE("notations agree with their plain definitions") {
  const auto trees = all_binary_trees(5);
  for (const std::string& text : trees[5]) {
    std::string inversions = inversion_table_of(text);
    std::string cipher = cipher_vector_of(text);
    for (char& entry : inversions) entry += '0';
    for (char& entry : cipher) entry += '0';
    std::string bits;
    for (const char symbol : text) bits += symbol == '(' ? "1" : symbol == '.' ? "0" : "";
    CHECK(written(shape_of(text), Notation::inversion) == spaced(inversions));
    CHECK(written(shape_of(text), Notation::cipher) == spaced(cipher));
    CHECK(written(shape_of(text), Notation::bits) + "0" == bits);
  }
}

TEST_CASE("every notation reads back what it wrote") {
  Random random(3);
  Budget budget;
  for (const unsigned arity : {kOrdered, 1U, kBinary, 3U, kMaxArity}) {
    for (const std::uint32_t nodes : {0U, 1U, 2U, 7U, 33U, 500U}) {
      Shapes tree{arity};
      append_random_tree(nodes, random, tree, budget);
      for (const Notation notation : kReadable) {
        if (notation_fits(notation, arity)) {
          CHECK(read(written(tree, notation), notation, arity) == tree);
        } else {
          CHECK(failure_of([&] { written(tree, notation); }) == ErrorKind::misuse);
        }
      }
    }
  }
}

TEST_CASE("exactly the Catalan number of sequences is accepted") {
  for (const Notation notation : kReadable) {
    if (notation == Notation::shape) continue;
    const bool bits = notation == Notation::bits;
    int accepted = 0;
    for (unsigned code = 0; code < (bits ? 256 : 4096); ++code) {
      std::string digits;
      for (unsigned i = 0; i < (bits ? 8 : 4); ++i) {
        digits.push_back(static_cast<char>('0' + (bits ? code >> i & 1 : code >> 3 * i & 7)));
      }
      accepted += fault_in(spaced(digits), notation) < 0 ? 1 : 0;
    }
    CHECK(accepted == 14);
  }
}

TEST_CASE("an invalid sequence is refused where it goes wrong") {
  CHECK(fault_in("1001", Notation::bits) == 2);
  CHECK(fault_in("110", Notation::bits) == 3);
  CHECK(fault_in("12", Notation::bits) == 1);
  CHECK(fault_in("1", Notation::inversion) == 0);
  CHECK(fault_in("0 1 3", Notation::inversion) == 4);
  CHECK(fault_in("0 2 2", Notation::cipher) == 4);
  CHECK(fault_in("0 1 0", Notation::combination) == 4);
  CHECK(fault_in("0 1 2", Notation::codeword) == 4);
  CHECK(fault_in("0 -1", Notation::codeword) == 2);
  CHECK(fault_in("0 99999999999999999999999", Notation::cipher) == 2);
  CHECK(fault_in("0,,1", Notation::cipher) == 2);
  CHECK(fault_in("0,", Notation::cipher) == 2);
  CHECK(fault_in(" [0 1", Notation::cipher) == 1);
  CHECK(fault_in("[", Notation::cipher) == 0);
  CHECK(fault_in("", Notation::cipher) == 0);
  CHECK(fault_in(" [0, 1] ", Notation::cipher) == -1);
}

TEST_CASE("invalid shape text is refused where it goes wrong") {
  CHECK(fault_in("", Notation::shape) == 0);
  CHECK(fault_in("(.)", Notation::shape) == 2);
  CHECK(fault_in("(...)", Notation::shape) == 3);
  CHECK(fault_in("((..).", Notation::shape) == 6);
  CHECK(fault_in("(..)(..)", Notation::shape) == 4);
  CHECK(fault_in(")", Notation::shape) == 0);
  CHECK(fault_in("[..]", Notation::shape) == 0);
  CHECK(fault_in("(().)", Notation::shape, kOrdered) == 3);
}

TEST_CASE("square brackets mark a node") {
  Shapes tree{kBinary};
  parse_shape("([..](..))", tree, true);
  CHECK(tree.marks == std::vector<std::uint8_t>{0, 1, 0});
  CHECK(text_of(tree.tree(0)) == "([..](..))");
  CHECK(failure_of([&] { parse_shape("[..)", tree, true); }) == ErrorKind::syntax);
  CHECK(tree.marks.size() == 3);
}

}  // namespace
}  // namespace treepack
