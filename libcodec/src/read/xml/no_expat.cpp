// The readers of XML in a build without Expat.
#include "read/readers.h"

namespace treepack {

void read_xml(Scanner& in) {
  throw SyntaxFault(in.position(), "this is XML, and treepack was built without Expat");
}

void read_nexml(Scanner& in) { read_xml(in); }

}  // namespace treepack
