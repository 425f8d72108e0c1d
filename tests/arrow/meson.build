unit_tests += {'arrow': files(
  'export_test.cpp',
  'scan_test.cpp',
  'schema_test.cpp',
  'table_text.cpp',
  'write_refusals_test.cpp',
  'write_round_trip_test.cpp',
  'write_shapes_test.cpp',
  'write_values_test.cpp',
)}
