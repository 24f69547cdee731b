# find_package(terrace [COMPONENTS maps export core client]) gives the targets terrace::<component>.
# `maps` is always there, and each of the others wherever the libraries that it needs are installed.

include(CMakeFindDependencyMacro)
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
foreach(dependency Threads PkgConfig absl OpenSSL hwy meshoptimizer)
  find_dependency(${dependency})
endforeach()

terrace_find_protobuf(QUIET)
pkg_check_modules(UTF8PROC QUIET IMPORTED_TARGET libutf8proc)
pkg_check_modules(XXHASH QUIET IMPORTED_TARGET libxxhash)
if(NOT (Protobuf_FOUND AND UTF8PROC_FOUND AND XXHASH_FOUND))
  set(terrace_FOUND FALSE)
  set(terrace_NOT_FOUND_MESSAGE "Terrace needs libprotobuf-dev, libutf8proc-dev and libxxhash-dev.")
  return()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/terrace-maps.cmake)

find_package(PNG QUIET)
find_package(nlohmann_json QUIET)
terrace_find_library(TINYGLTF tinygltf TinyGLTF tinygltf::tinygltf QUIET)
if(PNG_FOUND AND nlohmann_json_FOUND AND TARGET PkgConfig::TINYGLTF)
  include(${CMAKE_CURRENT_LIST_DIR}/terrace-core.cmake)
  terrace_find_library(GRPC grpc++ gRPC gRPC::grpc++ QUIET)
  if(TARGET PkgConfig::GRPC)
    include(${CMAKE_CURRENT_LIST_DIR}/terrace-client.cmake OPTIONAL)
  endif()
endif()

# A project that names no component expects terrace::core.
if(NOT terrace_FIND_COMPONENTS)
  set(terrace_FIND_COMPONENTS core)
  set(terrace_FIND_REQUIRED_core TRUE)
endif()
foreach(component IN LISTS terrace_FIND_COMPONENTS)
  if(TARGET terrace::${component})
    set(terrace_${component}_FOUND TRUE)
  elseif(terrace_FIND_REQUIRED_${component})
    set(terrace_FOUND FALSE)
    string(CONCAT terrace_NOT_FOUND_MESSAGE "There is no component '${component}' here. 'maps' is "
      "always present. 'export' and 'core' need libpng-dev, libtinygltf-dev and "
      "nlohmann-json3-dev. 'client' needs those, libgrpc++-dev and a Terrace built with "
      "TERRACE_SERVICE.")
  endif()
endforeach()
