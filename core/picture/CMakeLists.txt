find_package(PNG REQUIRED)

terrace_library(terrace_picture
  SOURCES height_file.cc png_reader.cc resampler.cc
  PUBLIC terrace_proto absl::status absl::statusor
  PRIVATE absl::strings PNG::PNG)
