unit_tests += {'read': files(
  'boosted_test.cpp',
  'json_test.cpp',
  'json_trees_test.cpp',
  'newick_forms_test.cpp',
  'newick_test.cpp',
  'read_forests_test.cpp',
  'read_text_test.cpp',
  'reading.cpp',
  'table_forms_test.cpp',
  'table_test.cpp',
  'treebank_test.cpp',
  expat_dep.found() ? 'xml_test.cpp' : 'no_expat_test.cpp',
)}
