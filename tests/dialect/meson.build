unit_tests += {'dialect': files(
)}
