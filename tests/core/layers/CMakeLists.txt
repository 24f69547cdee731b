# The generator's layers, and what is built on it.
set(layers ${TERRACE_GENERATOR_LAYERS} block_scheduler.h viewer_limits.h
  query check recipe picture codec export terrace.h)
add_test(NAME core.layers COMMAND ${CMAKE_COMMAND} -DCORE=${PROJECT_SOURCE_DIR}/core
  "-DLAYERS=${layers}" -P ${CMAKE_CURRENT_SOURCE_DIR}/check.cmake)
