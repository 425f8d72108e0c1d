#include "read/xml/xml_values.h"

namespace treepack {

void record_xml_value(XmlEvents& xml, Recording& out, FieldKeys::Key key, Reading reading,
                      const XmlText& value) {
  if (!value.decoded) return out.keyed_value(key, reading, xml.token(value));
  out.unshown_value(key, Reading::text, xml.value(value));
}

void add_xml_value(Scanner& in, Recording& out, FieldKeys::Key key, std::uint32_t row,
                   Reading reading, const Token& value) {
  const FieldId field = out.keys().field(key, reading);
  if (field == kNoField) return in.note_unread_text();
  in.draft().add_token(field, row, value);
}

void read_xml_events(Scanner& in, XmlEvents& xml, Recording& out,
                     const std::function<void(XmlEvent)>& take) {
  try {
    while (std::optional<XmlEvent> event = xml.next()) take(*std::move(event));
    if (in.tree_number() == 0)
      in.warn(0, "this XML has no trees, so all of it is kept as plain text");
  } catch (const SyntaxFault& fault) {
    in.tolerate(fault);
  }
  out.finish();
}

}  // namespace treepack
