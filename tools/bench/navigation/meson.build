sdsl_dep = cpp.find_library('sdsl', has_headers: 'sdsl/bp_support_sada.hpp', required: false)
bench_sqlite_dep = dependency('sqlite3', required: false)
if sdsl_dep.found() and bench_sqlite_dep.found()
  executable('navigation_bench', 'navigation_bench.cpp', 'sdsl_tree.cpp', 'sqlite_tree.cpp',
    dependencies: [codec_internal_dep, sdsl_dep, bench_sqlite_dep],
    build_by_default: build_heavy_clients,
  )
endif
