# The extension calls whichever SQLite loads it, so it needs only the header.
sqlite_dep = dependency('sqlite3', required: false)
if not sqlite_dep.found()
  subdir_done()
endif

sqlite_exports = '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'
sqlite_extension = shared_module('treepack',
  'blob_cache.cpp',
  'conditions.cpp',
  'errors.cpp',
  'extension.cpp',
  'file_table/cell_value.cpp',
  'file_table/declaration.cpp',
  'file_table/file_plan.cpp',
  'file_table/file_table.cpp',
  'file_table/number_spellings.cpp',
  'file_table/packed_file.cpp',
  'file_table/scanned_rows.cpp',
  'file_table/viewed_rows.cpp',
  'functions.cpp',
  'node_block.cpp',
  'node_rows.cpp',
  'nodes_table.cpp',
  'packed_blob.cpp',
  'search_plan.cpp',
  'sql_value.cpp',
  name_prefix: '',
  dependencies: [treepack_dep, sqlite_dep.partial_dependency(compile_args: true)],
  gnu_symbol_visibility: 'inlineshidden',
  link_args: cpp.get_supported_link_arguments(sqlite_exports) + exact_linking,
  link_depends: 'exports.map',
  install: true,
  install_dir: get_option('libdir') / 'sqlite3',
)
