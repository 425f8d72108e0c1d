# The program is build/tools/treepack, so its sources' folder cannot be a subdir() of the build.
tool_sources = files(
  'treepack/commands.cpp',
  'treepack/commands/clades.cpp',
  'treepack/commands/consensus.cpp',
  'treepack/commands/count.cpp',
  'treepack/commands/extract.cpp',
  'treepack/commands/info.cpp',
  'treepack/commands/list.cpp',
  'treepack/commands/pack.cpp',
  'treepack/commands/random.cpp',
  'treepack/commands/rank.cpp',
  'treepack/commands/recover.cpp',
  'treepack/commands/repack.cpp',
  'treepack/commands/unpack.cpp',
  'treepack/commands/unrank.cpp',
  'treepack/commands/verify.cpp',
  'treepack/heap.cpp',
  'treepack/io/cleanup.cpp',
  'treepack/io/destinations.cpp',
  'treepack/io/forest_input.cpp',
  'treepack/io/input.cpp',
  'treepack/io/line_filter.cpp',
  'treepack/io/mending.cpp',
  'treepack/io/output.cpp',
  'treepack/io/packed_input.cpp',
  'treepack/io/sample_input.cpp',
  'treepack/io/spill.cpp',
  'treepack/io/terminal.cpp',
  'treepack/main.cpp',
  'treepack/messages/json_object.cpp',
  'treepack/messages/progress_bar.cpp',
  'treepack/messages/report.cpp',
  'treepack/usage/arguments.cpp',
  'treepack/usage/level_options.cpp',
  'treepack/usage/manual.cpp',
  'treepack/usage/shape_options.cpp',
  'treepack/usage/shared_options.cpp',
  'treepack/usage/suggest.cpp',
  'treepack/usage/text_options.cpp',
)
# The Python package uses these too.
decompression_sources = files('treepack/failure.cpp', 'treepack/io/decompress.cpp',
  'treepack/io/inflater.cpp')
decompression_deps = [dependency('libzstd'), dependency('zlib')]
foreach macro, library : {
  'TREEPACK_HAS_XZ': dependency('liblzma', required: false),
  'TREEPACK_HAS_BZIP2': cpp.find_library('bz2', has_headers: 'bzlib.h', required: false),
}
  if library.found()
    decompression_deps += declare_dependency(dependencies: library, compile_args: '-D' + macro)
  endif
endforeach
tool_includes = include_directories('treepack')
version_argument = '-DTREEPACK_VERSION="@0@"'.format(meson.project_version())

# `dump` shows the format itself, so it alone is given the library's private headers.
dump_command = static_library('dump_command',
  'treepack/commands/dump.cpp',
  'treepack/dump/frame_fields.cpp',
  'treepack/dump/tree_listing.cpp',
  implicit_include_directories: false,
  include_directories: tool_includes,
  dependencies: codec_internal_dep,
)

# Loading the C++ runtime takes as long as all the rest of a run on a small file.
static_runtime = ['-static-libstdc++', '-static-libgcc']
if get_option('b_sanitize') != 'none' or not cpp.has_multi_link_arguments(static_runtime)
  static_runtime = []
endif

treepack_tool = executable('treepack', tool_sources, decompression_sources,
  # Or "treepack/NAME.h" could find a header of the tool's in place of the public one.
  implicit_include_directories: false,
  include_directories: tool_includes,
  cpp_args: version_argument,
  link_args: static_runtime,
  link_with: dump_command,
  dependencies: [treepack_dep, decompression_deps, dependency('threads')],
  install: true,
  # A wheel holds only what has Python's tag.
  install_tag: get_option('wheel') ? 'python-runtime' : 'runtime',
)

if get_option('wheel') or get_option('python') != ''
  subdir('python')
endif
if get_option('wheel')
  subdir_done()
endif

if meson.can_run_host_binaries()
  custom_target('man-page',
    output: 'treepack.1',
    command: [treepack_tool, '--man-page'],
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
  custom_target('bash-completion',
    output: 'treepack.bash',
    command: [treepack_tool, '--bash-completion'],
    capture: true,
    install: true,
    install_dir: get_option('datadir') / 'bash-completion' / 'completions',
  )
endif

subdir('bench')
subdir('sqlite')
