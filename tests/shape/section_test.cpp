#include "reference.h"
#include "shape/random.h"
#include "shape/shape_section.h"

namespace treepack {
namespace {

using namespace std::string_literals;

Shapes random_forest(unsigned arity, const std::vector<std::uint32_t>& sizes) {
  Random random(sizes.size());
  Budget budget;
  Shapes shapes{arity};
  for (const std::uint32_t size : sizes) append_random_tree(size, random, shapes, budget);
  return shapes;
}

std::string section_of(const Shapes& shapes, ShapeCoding coding, Order order = Order::preorder) {
  std::string bytes;
  write_shape_section(shapes, coding, order, bytes);
  return bytes;
}

std::optional<ErrorKind> read_failure(std::string_view bytes, unsigned arity, std::uint32_t trees,
                                      std::uint32_t nodes, const Limits& limits = {}) {
  Budget budget(limits);
  return failure_of([&] { read_shape_section(bytes, arity, trees, nodes, budget); });
}

TEST_CASE("sections round-trip in every arity, coding and order") {
  const std::vector<std::vector<std::uint32_t>> forests{
      {}, {0}, {1}, {0, 0}, {5, 5, 5}, {7, 3, 9}, {0, 1, 2, 3, 33, 64, 65, 66, 300, 4098, 0}};
  for (const unsigned arity : {kOrdered, 1U, kBinary, 3U, kMaxArity}) {
    for (const auto& sizes : forests) {
      const Shapes shapes = random_forest(arity, sizes);
      for (const auto coding : {ShapeCoding::automatic, ShapeCoding::index, ShapeCoding::natural}) {
        for (const Order order : kOrders) {
          std::string bytes;
          const ShapeSectionStats written = write_shape_section(shapes, coding, order, bytes);
          Budget budget{Limits{}};
          ShapeSectionStats read;
          CHECK(read_shape_section(bytes, arity, shapes.tree_count(), shapes.node_count(), budget,
                                   &read) == shapes);
          CHECK(read.shape_bits == written.shape_bits);
        }
      }
    }
  }
}

TEST_CASE("an index takes its minimal width, and a natural word two bits a node") {
  const Shapes shapes = random_forest(kBinary, {0, 1, 2, 3, 19, 36, 300, 5000});
  const auto bits = [&](ShapeCoding coding) {
    std::string bytes;
    return write_shape_section(shapes, coding, Order::preorder, bytes).shape_bits;
  };
  constexpr std::uint64_t kSmallTrees = 0 + 0 + 1 + 3 + 31 + 64 + 587;
  CHECK(bits(ShapeCoding::index) == kSmallTrees + bits_in(catalan(5000) - 1));
  CHECK(bits(ShapeCoding::automatic) == kSmallTrees + 10'000);
  CHECK(bits(ShapeCoding::natural) == 2 * shapes.node_count());
}

TEST_CASE("the frugal coding stops indexing middling trees when there are many") {
  const auto limit = [](std::size_t trees, IndexEffort effort = IndexEffort::frugal) {
    std::string bytes;
    const Shapes shapes = random_forest(kBinary, std::vector<std::uint32_t>(trees, 4000));
    return write_shape_section(shapes, ShapeCoding::automatic, Order::preorder, bytes, effort)
        .index_limit;
  };
  CHECK(limit(2) == 4096);
  CHECK(limit(20) == 2048);
  CHECK(limit(20, IndexEffort::thorough) == 4096);
}

TEST_CASE("the specification's example") {
  Shapes shapes{kBinary};
  for (const char* text : {"((..)(..))", "(..)", "(((..).)(.(..)))"}) parse_shape(text, shapes);
  CHECK(section_of(shapes, ShapeCoding::index) == "\x7C\x22\x01\x01\xE2\x00"s);
  CHECK(section_of(shapes, ShapeCoding::natural) == "\x00\x22\x01\x01\xB2\x8A\x03"s);
}

TEST_CASE("one tree's size costs nothing, and equal sizes a byte") {
  std::string bytes;
  write_tree_sizes(random_forest(kBinary, {900}), bytes);
  CHECK(bytes.empty());
  write_tree_sizes(random_forest(kBinary, {900, 900, 900}), bytes);
  CHECK(bytes.size() == 1);
}

TEST_CASE("a section that breaks a rule is refused") {
  CHECK(read_failure("\x7C\x04", kBinary, 1, 3) == std::nullopt);
  CHECK(read_failure("\x7C\x05", kBinary, 1, 3) == ErrorKind::corrupt);       // Out of range.
  CHECK(read_failure("\x7E\x05", kBinary, 1, 3) == ErrorKind::corrupt);       // In level order too.
  CHECK(read_failure("\x7C\x0C", kBinary, 1, 3) == ErrorKind::corrupt);       // Padding.
  CHECK(read_failure("\x7C\x04\x00"s, kBinary, 1, 3) == ErrorKind::corrupt);  // A spare byte.
  CHECK(read_failure("\x00\x09"s, kBinary, 1, 2) == ErrorKind::corrupt);      // 1001.
  CHECK(read_failure("\x00\x0E"s, kBinary, 1, 2) == ErrorKind::corrupt);      // 1110.
  CHECK(read_failure("\x00\x08"s, kBinary, 1, 2) == ErrorKind::corrupt);      // 1000.
  CHECK(read_failure("\x01\x0A"s, kBinary, 1, 2) == ErrorKind::corrupt);      // An unused order.
  CHECK(read_failure("\x7C\x00"s, kBinary, 2, 3) == ErrorKind::corrupt);      // Unequal trees.
  CHECK(read_failure("\x7C", kBinary, 0, 1) == ErrorKind::corrupt);
  CHECK(read_failure("\x7C", 3, 1, 1) == ErrorKind::corrupt);
  CHECK(read_failure("\x7F", kBinary, 1, 1) == ErrorKind::unsupported);
  CHECK(read_failure("\x80", kBinary, 1, 1) == ErrorKind::unsupported);
  CHECK(read_failure("\x7C", kBinary, 1, 16'000'000) == ErrorKind::corrupt);
  CHECK(read_failure("\x7C\x00"s, kBinary, 2'000'000'000, 0) == ErrorKind::over_limit);
}

TEST_CASE("a large index is charged before it is decoded") {
  const std::string zeros = "\x7C" + std::string(250'000, '\0');
  CHECK(read_failure(zeros, kBinary, 1, 1'000'000, {.work = 100'000'000}) == ErrorKind::over_limit);
  CHECK(read_failure(zeros, kBinary, 1, 1'000'000, {.memory = 10'000'000}) ==
        ErrorKind::over_limit);
  CHECK(read_failure("\x7D" + zeros.substr(1), kBinary, 1, 1'000'000) == ErrorKind::over_limit);
}

TEST_CASE("a damaged section is refused, or is the one spelling of other shapes' bits") {
  for (const unsigned arity : {kOrdered, kBinary, 3U}) {
    const Shapes shapes = random_forest(arity, {4, 70, 0, 21});
    for (const auto coding : {ShapeCoding::index, ShapeCoding::natural}) {
      const std::string intact = section_of(shapes, coding);
      // The first six bytes are the coding and the sizes, where an encoder has a choice.
      for (std::size_t bit = 48; bit < 8 * intact.size(); ++bit) {
        std::string bytes = intact;
        bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ (1 << bit % 8));
        Budget budget;
        const auto read = guarded([&] { return read_shape_section(bytes, arity, 4, 95, budget); });
        if (read) CHECK(section_of(*read, coding) == bytes);
        CHECK(read_failure(intact.substr(0, bit / 8), arity, 4, 95) == ErrorKind::corrupt);
      }
    }
  }
}

}  // namespace
}  // namespace treepack
