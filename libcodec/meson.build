codec_deps = [
  dependency('libzstd'),
  dependency('libxxhash', version: '>=0.8.0'),
  dependency('gmp'),
  dependency('threads'),
]

codec_sources = []
foreach part : ['base', 'shape', 'family', 'model', 'column', 'layout', 'frame', 'dialect']
  subdir('src' / part)
endforeach

public_includes = include_directories('include')
internal_includes = include_directories('include', 'src')

codec_static = static_library('treepack', codec_sources,
  include_directories: internal_includes,
  dependencies: codec_deps,
  gnu_symbol_visibility: 'inlineshidden',
)

# For the tool, the tests and the fuzzers, which see the headers under src/.
codec_internal_dep = declare_dependency(
  link_with: codec_static,
  include_directories: internal_includes,
  dependencies: codec_deps,
)
