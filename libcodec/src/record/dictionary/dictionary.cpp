// Format: dictionaries.md, "The stored form".
// A stored dictionary:  guide  [name]  groups  values  codes of symbols  [codes of letters]
#include "record/dictionary/dictionary.h"

#include <map>

namespace treepack::record {

DictionaryParts DictionaryParts::read(std::string_view bytes, Type type, Budget& budget) {
  ByteReader in(bytes);
  const unsigned guide = in.byte();
  if (guide > static_cast<unsigned>(Guide::column)) fail_unknown("dictionary guide", guide);
  const std::string_view name = guide == static_cast<unsigned>(Guide::column) ? in.sized() : "";
  budget.take_memory(name.size());
  DictionaryParts parts{Vocabulary::read(in, type, budget), static_cast<Guide>(guide),
                        std::string(name)};
  parts.symbols = CodeLengths::read(in, parts.vocabulary.size(), budget);
  if (type == Type::bytes) parts.letters = CodeLengths::read(in, kEdgeLetter + 1, budget);
  in.finish();
  return parts;
}

std::string DictionaryParts::write() const {
  std::string out;
  put_byte(out, static_cast<unsigned>(guide));
  if (guide == Guide::column) put_sized(out, guide_name);
  vocabulary.write(out);
  symbols.write(out);
  if (vocabulary.type() == Type::bytes) letters.write(out);
  return out;
}

Dictionaries read_dictionaries(const Schema& schema, Budget& budget) {
  Dictionaries dictionaries(schema.columns.size());
  std::map<std::pair<Scope, std::string_view>, std::size_t> earlier;
  for (std::size_t number = 0; number < schema.columns.size(); ++number) {
    const RecordColumn& column = schema.columns[number];
    if (column.dictionary.empty()) continue;
    budget.take_memory(2 * sizeof(Dictionary));
    DictionaryParts parts = DictionaryParts::read(column.dictionary, column.type, budget);
    const auto guide = earlier.find({column.scope, parts.guide_name});
    // So a host can drop or move the guide, and keep this dictionary.
    if (parts.guide == Guide::column && guide == earlier.end()) parts.guide = Guide::none;
    dictionaries[number] = std::make_unique<Dictionary>(
        Dictionary{std::move(parts.vocabulary), parts.guide,
                   guide != earlier.end() ? guide->second : 0, CodeSet(parts.symbols, budget),
                   column.type == Type::bytes ? CodeSet(parts.letters, budget) : CodeSet()});
    earlier.insert({{column.scope, column.name}, number});
  }
  return dictionaries;
}

}  // namespace treepack::record
