# Earlier versions do not bound the expansion of entities.
expat_dep = dependency('expat', version: '>=2.4.0', required: get_option('xml'))
codec_deps = [
  dependency('libzstd'),
  dependency('libxxhash', version: '>=0.8.0'),
  dependency('gmp'),
  dependency('threads'),
  expat_dep,
]

public_includes = include_directories('include')
internal_includes = include_directories('include', 'src')

# Floating-point predictions are part of the format, so each operation must be rounded once, as
# written. A target's own arguments come last, and so override a packager's or a parent project's.
exact_arithmetic = ['-fno-fast-math', '-ffp-contract=off']
# Given to the linker, the flags for fast arithmetic add code that turns on flush-to-zero in any
# process that loads the result. -O2 is here to cancel -Ofast.
exact_linking = ['-fno-fast-math', '-fno-unsafe-math-optimizations', '-O2']

# g++ rations inlining by the size of the unit, which would make a unity build the slower one.
inlining = cpp.get_id() == 'gcc' ? ['--param=inline-unit-growth=150'] : []

# Each part uses only those before it. Each is a target of its own, so that a unity build never
# joins the files of two parts.
codec_objects = []
foreach part : ['base', 'shape', 'family', 'model', 'tabled', 'forest', 'spelling', 'column',
                'plan', 'layout', 'record', 'navigate', 'block', 'file', 'read', 'convert', 'arrow',
                'view', 'summary', 'repack', 'capi']
  subdir('src' / part)
  codec_objects += static_library(part, part_sources,
    include_directories: internal_includes,
    dependencies: codec_deps,
    cpp_args: exact_arithmetic + inlining,
    gnu_symbol_visibility: 'inlineshidden',
    pic: true,
    build_by_default: false,
  ).extract_all_objects(recursive: false)
endforeach

codec_static = static_library('treepack',
  objects: codec_objects,
  dependencies: codec_deps,
  pic: true,
  install: not meson.is_subproject(),
)

# For `dump`, the tests and the fuzzers, which see the headers under src/.
codec_internal_dep = declare_dependency(
  link_with: codec_static,
  compile_args: exact_arithmetic,
  include_directories: internal_includes,
  dependencies: codec_deps,
)

# Made of the same objects, so that nothing is compiled twice.
export_list = '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'
codec_shared = shared_library('treepack',
  objects: codec_objects,
  dependencies: codec_deps,
  link_args: cpp.get_supported_link_arguments(export_list) + exact_linking,
  link_depends: 'exports.map',
  version: meson.project_version(),
  # The C interface only grows, so the soname stays that of the first release. For C++, see the tag
  # on Result.
  soversion: '0.1',
  build_by_default: not meson.is_subproject(),
  install: not meson.is_subproject(),
)

# For a project that has this one as a subproject. It links statically, so has nothing to install.
treepack_dep = declare_dependency(link_with: codec_static, include_directories: public_includes)
meson.override_dependency('treepack', treepack_dep)

if not meson.is_subproject()
  subdir('package')
endif
