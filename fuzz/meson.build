# The tests run the harnesses too, so these build with any compiler.
harnesses = static_library('harnesses',
  'arrow_columns.cpp',
  'block.cpp',
  'c_files.cpp',
  'equation.cpp',
  'file.cpp',
  'forest.cpp',
  'harness.cpp',
  'navigable.cpp',
  'rank.cpp',
  'reading.cpp',
  'record.cpp',
  'recover.cpp',
  'samples.cpp',
  'summary.cpp',
  'table.cpp',
  'table_reading.cpp',
  'tabled.cpp',
  'text.cpp',
  include_directories: include_directories('../tests'),
  cpp_args: '-DTREEPACK_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
  dependencies: codec_internal_dep,
  # Each harness gives its functions the same names.
  override_options: ['optimization=0', 'unity=off'],
  build_by_default: false,
)

harnesses_dep = declare_dependency(
  link_with: harnesses,
  include_directories: include_directories('.'),
  dependencies: codec_internal_dep,
)

if get_option('fuzzer')
  executable('fuzzer', 'main.cpp',
    dependencies: harnesses_dep,
    link_args: '-fsanitize=fuzzer',
    override_options: ['optimization=0'],
  )
endif
