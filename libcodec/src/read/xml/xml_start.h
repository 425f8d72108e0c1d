// What detection needs to know of XML. This much works without Expat.
#pragma once

#include <string_view>

#include "read/scanner.h"

namespace treepack {

// A name without its namespace prefix.
inline std::string_view local_name(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

// Which dialect of XML starts here, by its root element; or none. Moves the scanner.
Dialect xml_dialect(Scanner& in);

}  // namespace treepack
