unit_tests += {'layout': files(
  'column_text_test.cpp',
  'layout_test.cpp',
)}
