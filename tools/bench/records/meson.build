protoc = find_program('protoc', required: false)
flatc = find_program('flatc', required: false)
protobuf_dep = dependency('protobuf', required: false)
if not (protoc.found() and flatc.found() and protobuf_dep.found() and
        cpp.has_header('flatbuffers/flatbuffers.h') and cpp.has_header('msgpack.hpp'))
  subdir_done()
endif

peer_schemas = [
  custom_target(input: 'tree.proto', output: ['tree.pb.h', 'tree.pb.cc'],
    command: [protoc, '--proto_path=@CURRENT_SOURCE_DIR@', '--cpp_out=@OUTDIR@', '@INPUT@']),
  custom_target(input: 'tree.fbs', output: 'tree_generated.h',
    command: [flatc, '--cpp', '-o', '@OUTDIR@', '@INPUT@']),
]

executable('record_bench', 'record_bench.cpp', 'dictionary_bench.cpp', 'peers.cpp', peer_schemas,
  # The peers get no debugging checks, and their generated code is not held to our warnings.
  cpp_args: ['-DNDEBUG', '-DMSGPACK_NO_BOOST', '-Wno-shadow'],
  implicit_include_directories: false,
  include_directories: include_directories('.', is_system: true),
  dependencies: [bench_common_dep, protobuf_dep],
  build_by_default: build_heavy_clients,
)
