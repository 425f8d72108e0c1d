# The examples check their own results, so each is a test. They use the shared library, and so only
# what it exports.
example_dep = declare_dependency(link_with: codec_shared, include_directories: public_includes)

test('example-tour',
  executable('tour', 'tour.cpp', dependencies: example_dep, override_options: ['optimization=0']),
  args: meson.current_build_dir() / 'tour.trpk',
)

if add_languages('c', required: false, native: false)
  test('example-c',
    executable('tree_log', 'tree_log.c', dependencies: example_dep,
      override_options: ['c_std=c99', 'warning_level=3'],
      # Clang's sanitizers have a part that only a C++ program gets.
      link_language: 'cpp',
    ),
    args: meson.current_build_dir() / 'tree_log.trpk',
  )
endif

rocksdb_dep = dependency('rocksdb', required: false)
if rocksdb_dep.found()
  rocksdb_example = executable('rocksdb_snapshots', 'rocksdb_snapshots.cpp',
    # Its own flags would set an older standard.
    dependencies: [example_dep, rocksdb_dep.partial_dependency(link_args: true, includes: true)],
    override_options: ['optimization=0'],
    build_by_default: build_heavy_clients,
  )
  if build_heavy_clients
    test('example-rocksdb', rocksdb_example,
      args: meson.current_build_dir() / 'snapshots.db', timeout: 300)
  endif
endif
