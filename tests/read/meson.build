unit_tests += {'read': files(
  'boosted_test.cpp',
  'json_test.cpp',
  'newick_test.cpp',
  'read_forests_test.cpp',
  'read_text_test.cpp',
  'reading.cpp',
  'table_test.cpp',
)}
