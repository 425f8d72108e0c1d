project('host', 'cpp', default_options: ['cpp_std=c++20'])

executable('concurrent_readers', 'concurrent_readers.cpp',
  dependencies: [dependency('treepack'), dependency('threads')],
)
