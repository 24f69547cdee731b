# tests/e2e/height_images.test.mjs reads PNGs from an outside encoder.
terrace_test(height_file_test SOURCES height_file_test.cc PRIVATE terrace_picture)
