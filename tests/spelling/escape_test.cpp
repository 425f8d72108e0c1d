#include "treepack/escape.h"

#include "support.h"

namespace treepack {
namespace {

TEST_CASE("text is made safe for a terminal") {
  CHECK(unwrap(escape_for_terminal("é\n\x1b[2J\xff\xc2\x9b")) == R"(é\n\x1b[2J\xff\xc2\x9b)");
}

TEST_CASE("any bytes are quoted as JSON in ASCII") {
  CHECK(unwrap(quote_as_json("\"é\\\n🌳")) == R"("\"\u00e9\\\n\ud83c\udf33")");
  CHECK(unwrap(quote_as_json("\x80\xe9")) == R"("\u20ac\u00e9")");
}

}  // namespace
}  // namespace treepack
