find_package(hwy REQUIRED)

# CGAL is GPL and slow to compile, so this one file wraps it, for tests and benchmarks only.
terrace_library(terrace_cgal SOURCES cgal_delaunay.cc PRIVATE gmp mpfr)
target_compile_definitions(terrace_cgal PRIVATE CGAL_NDEBUG)

terrace_library(terrace_test_maps SOURCES maps.cc PUBLIC terrace_generator terrace_check)

terrace_test(generator_test
  SOURCES layout_test.cc match_test.cc navigation_test.cc scatter_test.cc terrain_test.cc
  PRIVATE terrace_cgal terrace_geometry terrace_test_maps hwy::hwy)

terrace_test(shapes_test SOURCES height_image_test.cc settings_test.cc shaped_maps.cc shapes_test.cc
  version_test.cc PRIVATE terrace_query terrace_recipe terrace_test_maps)

terrace_test(style_test SOURCES style_test.cc PRIVATE terrace_recipe terrace_test_maps absl::strings)
