package_python = import('python').find_installation(get_option('python'), pure: false)

python_headers = package_python.dependency(required: false, include_type: 'system')
if not python_headers.found() or not cpp.has_header('Python.h', dependencies: python_headers)
  error('Python\'s headers are missing. Install python3-dev on Debian, Ubuntu and Alpine, ' +
        'or python3-devel on Fedora.')
endif

pybind11_headers = run_command(package_python, '-c',
  'import pybind11; print(pybind11.get_include())',
  check: true,
).stdout().strip()

subdir('treepack')
