# The program is build/tools/treepack, so its sources' folder cannot be a subdir() of the build.
tool_sources = files(
  'treepack/arguments.cpp',
  'treepack/cleanup.cpp',
  'treepack/commands.cpp',
  'treepack/commands/count.cpp',
  'treepack/decompress.cpp',
  'treepack/destinations.cpp',
  'treepack/commands/dump.cpp',
  'treepack/file_summary.cpp',
  'treepack/frame_fields.cpp',
  'treepack/heap.cpp',
  'treepack/commands/info.cpp',
  'treepack/input.cpp',
  'treepack/json_object.cpp',
  'treepack/line_filter.cpp',
  'treepack/commands/list.cpp',
  'treepack/main.cpp',
  'treepack/manual.cpp',
  'treepack/output.cpp',
  'treepack/commands/pack.cpp',
  'treepack/packed_input.cpp',
  'treepack/progress.cpp',
  'treepack/commands/random.cpp',
  'treepack/commands/rank.cpp',
  'treepack/commands/recover.cpp',
  'treepack/report.cpp',
  'treepack/shape_options.cpp',
  'treepack/shape_printer.cpp',
  'treepack/shared_options.cpp',
  'treepack/suggest.cpp',
  'treepack/terminal.cpp',
  'treepack/tree_listing.cpp',
  'treepack/commands/unpack.cpp',
  'treepack/commands/unrank.cpp',
  'treepack/commands/verify.cpp',
)

# Loading the C++ runtime takes as long as all the rest of a run on a small file.
static_runtime = ['-static-libstdc++', '-static-libgcc']
if get_option('b_sanitize') != 'none' or not cpp.has_multi_link_arguments(static_runtime)
  static_runtime = []
endif

treepack_tool = executable('treepack', tool_sources,
  # Or a header here could hide the public header of the same name.
  implicit_include_directories: false,
  cpp_args: '-DTREEPACK_VERSION="@0@"'.format(meson.project_version()),
  link_args: static_runtime,
  dependencies: [codec_internal_dep, dependency('zlib')],
  install: true,
)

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
