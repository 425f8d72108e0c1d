# One program for each topic, each built as build/tools/bench/NAME_bench.
benchmark_dep = dependency('benchmark', required: get_option('benchmarks'))
if not benchmark_dep.found()
  subdir_done()
endif

bench_common_dep = declare_dependency(
  link_with: static_library('bench_common', 'main.cpp', 'measure.cpp', dependencies: benchmark_dep),
  dependencies: [benchmark_dep, codec_internal_dep],
)

executable('index_bench', 'index_bench.cpp', 'baselines/plain_split_index.cpp', 'linked_tree.cpp',
  dependencies: bench_common_dep,
)

executable('family_bench', 'family_bench.cpp', dependencies: bench_common_dep)

executable('fetch_bench', 'fetch_bench.cpp', dependencies: bench_common_dep)

# For repack_log.py.
executable('write_log', 'write_log.cpp', dependencies: codec_internal_dep)

subdir('navigation')
subdir('records')
