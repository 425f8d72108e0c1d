# This folder of the build is the package, so the tests import it from there.
native = '../native'
native_exports = '-Wl,--version-script=' + meson.current_source_dir() / native / 'exports.map'
# `new` and `new[]`, for huge_pages.cpp.
wrapping = '-Wl,--wrap=_Znwm,--wrap=_Znam'
can_wrap = cpp.has_link_argument(wrapping)
python_package = [package_python.extension_module('_native',
  native / 'arrays.cpp',
  native / 'capsules.cpp',
  native / 'files.cpp',
  native / 'gil.cpp',
  native / 'join.cpp',
  native / 'lone_trees.cpp',
  native / 'module.cpp',
  native / 'nodes.cpp',
  native / 'options.cpp',
  native / 'packing.cpp',
  native / 'record_cells.cpp',
  native / 'record_codecs.cpp',
  native / 'record_lists.cpp',
  native / 'record_schemas.cpp',
  native / 'stream.cpp',
  native / 'subtree.cpp',
  native / 'summaries.cpp',
  native / 'tables.cpp',
  native / 'views.cpp',
  native / 'watch.cpp',
  can_wrap ? native / 'huge_pages.cpp' : [],
  decompression_sources,
  implicit_include_directories: false,
  include_directories: tool_includes,
  cpp_args: [version_argument, '-isystem' + pybind11_headers],
  dependencies: [treepack_dep, python_headers, decompression_deps],
  gnu_symbol_visibility: 'inlineshidden',
  link_args: cpp.get_supported_link_arguments(native_exports, wrapping) + exact_linking,
  link_depends: native / 'exports.map',
  install: get_option('wheel'),
  install_tag: 'python-runtime',
  subdir: 'treepack',
)]

python_sources = files(
  '__init__.py',
  '_array.py',
  '_batches.py',
  '_biopython.py',
  '_dendropy.py',
  '_errors.py',
  '_flat.py',
  '_forest.py',
  '_input.py',
  '_native.pyi',
  '_numpy.py',
  '_opening.py',
  '_options.py',
  '_output.py',
  '_packing.py',
  '_progress.py',
  '_record_codec.py',
  '_record_lists.py',
  '_record_samples.py',
  '_record_schema.py',
  '_schema.py',
  '_summaries.py',
  '_table.py',
  '_tree.py',
  '_view.py',
  '_writing.py',
  'dask.py',
  'py.typed',
  'records.py',
)
if get_option('wheel')
  package_python.install_sources(python_sources, subdir: 'treepack')
else
  foreach source : python_sources
    python_package += import('fs').copyfile(source)
  endforeach
  alias_target('python', python_package)
endif
