# What other builds need to find the installed library.
install_subdir('../include/treepack', install_dir: get_option('includedir'))

import('pkgconfig').generate(
  name: 'treepack',
  description: 'A compact format for forests of valued trees',
  libraries: ['-L${libdir}', '-ltreepack'],
  # A C program that links statically does not get these from its compiler.
  libraries_private: ['-lstdc++', '-lm', '-pthread'],
  requires_private: ['libzstd', 'libxxhash', 'gmp'] + (expat_dep.found() ? ['expat'] : []),
)

# Written out here, since Meson's own generator would make CMake a requirement of the build.
fs = import('fs')
package_folder = get_option('libdir') / 'cmake' / 'treepack'
# Where it can be, the prefix is found from the package's own place, so that an install can move.
prefix_from_package = get_option('prefix')
if not fs.is_absolute(package_folder)
  prefix_from_package = '${CMAKE_CURRENT_LIST_DIR}'
  foreach level : package_folder.split('/')
    prefix_from_package = prefix_from_package / '..'
  endforeach
endif

foreach name : ['treepackConfig.cmake', 'treepackConfigVersion.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    configuration: {
      'HAS_EXPAT': expat_dep.found() ? 'TRUE' : 'FALSE',
      'PREFIX': prefix_from_package,
      'INCLUDEDIR': get_option('includedir'),
      'LIBDIR': get_option('libdir'),
      'SHARED_NAME': fs.name(codec_shared.full_path()),
      'VERSION': meson.project_version(),
    },
    install_dir: package_folder,
  )
endforeach
