test_environment = {
  'PYTHONPATH': meson.project_build_root() / 'tools' / 'python',
  'TREEPACK': treepack_tool.full_path(),
}
foreach name : ['arrays', 'benchmark', 'corpus', 'damage', 'dask', 'extract', 'files', 'forest',
                'interrupts', 'manual', 'models', 'other_readers', 'packing', 'phylogenies',
                'records', 'summaries', 'view', 'writing']
  test('python-' + name, package_python,
    args: [files('../cli/run.py'), meson.current_source_dir() / 'test_@0@.py'.format(name)],
    env: test_environment,
    depends: [treepack_tool, python_package],
    protocol: 'tap',
    suite: 'python',
    timeout: 900,
  )
endforeach
