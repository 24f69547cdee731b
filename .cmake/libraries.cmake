# Finds the libraries that distributions and their own authors install in different ways. The
# installed package uses this too. Arguments such as REQUIRED or QUIET go to find_package.

# Protobuf 22 and later link Abseil, which only protobuf's own package file says. Debian has none.
macro(terrace_find_protobuf)
  find_package(Protobuf CONFIG QUIET)
  if(NOT Protobuf_FOUND)
    find_package(Protobuf MODULE ${ARGN})
  endif()
endmacro()

# Gives PkgConfig::<name> from the pkg-config `module`, or else from the `target` of a CMake
# `package`. Debian adds pkg-config files that tinygltf and cpp-httplib themselves do not install.
macro(terrace_find_library name module package target)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
  if(NOT TARGET PkgConfig::${name})
    find_package(${package} CONFIG GLOBAL ${ARGN})
    if(TARGET ${target})
      add_library(PkgConfig::${name} INTERFACE IMPORTED GLOBAL)
      target_link_libraries(PkgConfig::${name} INTERFACE ${target})
    endif()
  endif()
endmacro()
