unit_tests += {'view': files(
  '../arrow/table_text.cpp',
  'view_test.cpp',
)}
