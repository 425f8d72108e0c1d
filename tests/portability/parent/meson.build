# A host whose flags would change the library's arithmetic, and which turn on flush-to-zero in every
# program that it links.
project('host', 'cpp', default_options: ['cpp_std=c++20', 'optimization=2'])

flags = ['-Ofast', '-ffast-math', '-ffp-contract=fast', '-funsigned-char']
add_global_arguments(flags, language: 'cpp')
add_global_link_arguments(flags, language: 'cpp')

treepack = subproject('treepack',
  default_options: ['tools=enabled', 'tests=enabled', 'benchmarks=disabled'],
)
# A subproject does not build this by default.
alias_target('shared', treepack.get_variable('codec_shared'))
