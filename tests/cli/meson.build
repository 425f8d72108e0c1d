# Debian's modules, such as DendroPy, are installed for the system's Python only.
python = find_program('/usr/bin/python3', 'python3', required: get_option('tests'))
if not python.found()
  subdir_done()
endif

# A test for each file, so that they run side by side. A new file needs `meson setup --reconfigure`.
test_files = run_command(python, '-c',
  'import glob, sys; print(*sorted(glob.glob("test_*.py", root_dir=sys.argv[1])))',
  meson.current_source_dir(),
  check: true,
).stdout().split()

foreach file : test_files
  test(file.replace('test_', 'cli-').replace('.py', ''), python,
    args: ['-B', files('run.py'), file],
    env: {'TREEPACK': treepack_tool.full_path()},
    depends: [treepack_tool, get_variable('sqlite_extension', [])],
    protocol: 'tap',
    suite: 'cli',
    timeout: 900,
  )
endforeach
