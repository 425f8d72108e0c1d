project('treepack', 'cpp',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=2'],
)

cpp = meson.get_compiler('cpp')

add_project_arguments('-Wshadow', '-Wno-missing-field-initializers', language: 'cpp')

# g++ 12 reports an overlap that cannot happen in `"literal" + std::string` (GCC bug 105329).
if cpp.get_id() == 'gcc' and cpp.version().version_compare('<13')
  add_project_arguments('-Wno-restrict', language: 'cpp')
endif

# libstdc++ 12 calls a deprecated function of its own in std::stable_sort, which clang reports.
if cpp.get_id() == 'clang'
  add_project_arguments('-Wno-deprecated-declarations', language: 'cpp')
endif

# The RocksDB example and the records' benchmark are slow to compile, so a build with sanitizers
# makes them only when asked by name.
build_heavy_clients = get_option('b_sanitize') == 'none'

build_tools = get_option('tools').disable_auto_if(meson.is_subproject()).allowed()

# Meson would name only the first, and not by its package. A parent project may have fallbacks.
missing = []
foreach name : ['libzstd', 'libxxhash', 'gmp'] + (build_tools ? ['zlib'] : [])
  if not meson.is_subproject() and not dependency(name, required: false).found()
    missing += name
  endif
endforeach
if missing.length() > 0
  error('\n'.join([
    'pkg-config cannot find the headers of ' + ', '.join(missing) + '. Install these packages:',
    '  Debian, Ubuntu: pkgconf libzstd-dev libxxhash-dev libgmp-dev zlib1g-dev',
    '  Fedora:         pkgconf libzstd-devel xxhash-devel gmp-devel zlib-devel',
    '  Alpine:         pkgconf zstd-dev xxhash-dev gmp-dev zlib-dev',
    '  Arch:           pkgconf zstd xxhash gmp zlib',
  ]))
endif

subdir('libcodec')
if build_tools
  subdir('tools')
endif
subdir('fuzz')
if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('libcodec/examples')
  subdir('tests')
endif
