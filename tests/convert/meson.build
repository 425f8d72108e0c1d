unit_tests += {'convert': files(
  'convert_test.cpp',
  'family_text_test.cpp',
  'node_json_test.cpp',
  'json_values_test.cpp',
)}
