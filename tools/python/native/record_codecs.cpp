#include "record_codecs.h"

#include <algorithm>
#include <optional>

#include "failure.h"
#include "record_lists.h"
#include "record_schemas.h"
#include "watch.h"

namespace treepack::python {
namespace {

constexpr std::size_t kFirstRecordRoom = 4096;

RecordCodec codec_for(const PlainRecordSchema& plain,
                      const std::optional<PlainRecordSchema>& plain_written, const Limits& limits) {
  const Schema schema = record_schema_of(plain);
  const Schema written = plain_written ? record_schema_of(*plain_written) : Schema{};
  return Watch(py::none()).run([&] {
    return plain_written ? RecordCodec::for_reading(written, schema, limits)
                         : RecordCodec::create(schema, limits);
  });
}

bool has_just_the_columns(const Forest& tree, const Schema& schema) {
  const auto same = [](const ColumnSpec& own, const RecordColumn& wanted) {
    return own.name == wanted.name && own.type == wanted.type && own.scope == wanted.scope &&
           own.path.empty() && !own.list;
  };
  return tree.arity() == schema.arity && std::ranges::equal(tree.columns(), schema.columns, same);
}

// Python keeps other threads out while one of these is in use.
class BufferedCodec {
 public:
  BufferedCodec(const PlainRecordSchema& schema, const std::optional<PlainRecordSchema>& written,
                const Limits& limits)
      : codec_(codec_for(schema, written, limits)), buffer_(kFirstRecordRoom) {}

  // A decoded tree goes by position, since names cannot tell apart columns that share one.
  py::bytes encode(const Forest& tree, const py::object& file) {
    const bool by_position = has_just_the_columns(tree, codec_.schema());
    return record_from(file, [&] {
      return by_position ? codec_.encode(tree, 0, buffer_)
                         : codec_.encode_by_name(tree, 0, buffer_);
    });
  }

  py::bytes encode_lists(const py::object& parents, const py::object& slots,
                         const py::object& columns) {
    const ListedTree tree(codec_.schema(), py::tuple(parents), slots, py::tuple(columns));
    return record_from(py::none(), [&] { return codec_.encode(tree.arrays(), buffer_); });
  }

  Forest decode(std::string_view record) {
    return Watch(py::none()).run([&] { return codec_.decode_forest(record); });
  }

  py::tuple decode_lists(std::string_view record) {
    TreeArrays tree;
    Watch(py::none()).run([&] {
      return cli::status_of([&] {
        tree = cli::take(codec_.decode(record));
        cli::check_limit(size_as_lists(codec_.schema(), tree), "bytes of memory",
                         codec_.limits().memory);
      });
    });
    return lists_of(codec_.schema(), tree);
  }

 private:
  // `encode` writes to the buffer, which grows if that fails for want of room.
  template <class Encode>
  py::bytes record_from(const py::handle& file, const Encode& encode) {
    const std::size_t size = Watch(file).run([&]() -> Result<std::size_t> {
      Result<std::size_t> first = encode();
      if (first || first.error().kind != ErrorKind::buffer_too_small) return first;
      const std::size_t needed = first.error().offset.value_or(0);
      buffer_.resize(needed + needed / 4);
      return encode();
    });
    return {buffer_.data(), size};
  }

  RecordCodec codec_;
  std::vector<char> buffer_;
};

}  // namespace

void bind_record_codecs(py::module_& module) {
  py::class_<BufferedCodec>(module, "RecordCodec")
      .def(py::init<const PlainRecordSchema&, const std::optional<PlainRecordSchema>&,
                    const Limits&>())
      .def("encode", &BufferedCodec::encode)
      .def("encode_lists", &BufferedCodec::encode_lists)
      .def("decode", &BufferedCodec::decode)
      .def("decode_lists", &BufferedCodec::decode_lists);
}

}  // namespace treepack::python
