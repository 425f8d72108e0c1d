part_sources = files(
  'context.cpp',
  'files.cpp',
  'forests.cpp',
  'inspection.cpp',
  'records.cpp',
  'tables.cpp',
  'views.cpp',
)

version_header = configuration_data()
version_header.set_quoted('TREEPACK_VERSION', meson.project_version())
configure_file(output: 'version.h', configuration: version_header)
