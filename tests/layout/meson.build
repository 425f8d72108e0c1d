unit_tests += {'layout': files(
)}
