// What the readers of XML share: a tree at a time, and values under the names of their elements.
#pragma once

#include <span>

#include "read/recording.h"
#include "read/xml/xml_events.h"

namespace treepack {

// Records a value of the open node or tree under a key that it has claimed. A value that was
// decoded has no hole, so its source stays in the template.
void record_xml_value(XmlEvents& xml, Recording& out, FieldKeys::Key key, Reading reading,
                      const XmlText& value);

// The same without a hole, for `row`.
void add_xml_value(Scanner& in, Recording& out, FieldKeys::Key key, std::uint32_t row,
                   Reading reading, const Token& value);

// Calls `take` with each event that it has not taken itself, and ends the last block.
void read_xml_events(Scanner& in, XmlEvents& xml, Recording& out,
                     const std::function<void(XmlEvent)>& take);

}  // namespace treepack
