unit_tests += {'arrow': files(
  'scan_test.cpp',
  'schema_test.cpp',
  'table_text.cpp',
)}
