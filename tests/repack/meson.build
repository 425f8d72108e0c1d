unit_tests += {'repack': files(
  'in_place_test.cpp',
  'repack_test.cpp',
)}
