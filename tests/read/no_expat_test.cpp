#include "read/reading.h"

namespace treepack {

TEST_CASE("without Expat, XML is refused for that reason") {
  CHECK(fault_of("<a><b/></a>") == "1:1: this is XML, and treepack was built without Expat");
}

}  // namespace treepack
