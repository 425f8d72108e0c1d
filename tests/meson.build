if not cpp.has_header('doctest/doctest.h', required: get_option('tests'))
  subdir_done()
endif

# The benchmarks' baselines serve as oracles.
test_includes = include_directories('.', '../tools/bench')
test_main = static_library('test_main', 'main.cpp', override_options: ['optimization=0'])

unit_tests = {}
foreach part : ['base', 'shape', 'family', 'model', 'tabled', 'forest', 'spelling', 'plan',
                'layout', 'record', 'block', 'file', 'read', 'convert', 'arrow', 'view', 'repack',
                'capi', 'host', 'fuzz']
  subdir(part)
endforeach

foreach part, sources : unit_tests
  if sources.length() > 0
    program = executable(part + '_test', sources,
      include_directories: test_includes,
      cpp_args: ['-DDOCTEST_CONFIG_SUPER_FAST_ASSERTS',
                 '-DTREEPACK_SOURCE_DIR="@0@"'.format(meson.project_source_root())],
      link_with: test_main,
      dependencies: part == 'fuzz' ? harnesses_dep : codec_internal_dep,
      # Optimising test code costs more compile time than it saves in running.
      override_options: ['optimization=0', 'unity=off'],
    )
    test(part, program, timeout: 600)
  endif
endforeach

if build_tools
  subdir('cli')
  if get_option('python') != ''
    subdir('python')
  endif
endif
