# What `cmake --install` and CPack deliver: the programs, and the libraries as the CMake package
# `terrace`.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/terrace)
set(data_dir ${CMAKE_INSTALL_DATADIR}/terrace)

# Adds a library to an export set, with every library of ours that it links and no set has yet.
function(terrace_install_library target export)
  get_target_property(name ${target} EXPORT_NAME)
  if(name)
    return()
  endif()
  string(REGEX REPLACE "^terrace_" "" name ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS ${target} EXPORT ${export} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  get_target_property(links ${target} INTERFACE_LINK_LIBRARIES)
  string(REGEX MATCHALL "terrace_[a-z_]+" links "${links}")
  foreach(link IN LISTS links)
    terrace_install_library(${link} ${export})
  endforeach()
endfunction()

# Each component is a file of its own, which is loaded only where its libraries are found.
function(terrace_install component)
  terrace_install_library(terrace_${component} terrace-${component})
  install(EXPORT terrace-${component} NAMESPACE terrace:: DESTINATION ${package_dir})
endfunction()

terrace_install(maps)
terrace_install(core)
install(DIRECTORY ${TERRACE_INCLUDE_DIR}/ ${PROJECT_BINARY_DIR}/proto/generated/ TYPE INCLUDE
  FILES_MATCHING PATTERN *.h PATTERN *.grpc.pb.h EXCLUDE)

if(TERRACE_SERVICE)
  terrace_install(client)
  if(TERRACE_PROGRAMS)
    install(TARGETS terraced terrace terrace-load)
  endif()
endif()

install(DIRECTORY proto/terrace DESTINATION ${data_dir}/proto)
install(DIRECTORY core/recipe/presets DESTINATION ${data_dir})
install(FILES ${PROJECT_BINARY_DIR}/recipe.schema.json DESTINATION ${data_dir})
install(CODE "
  set(source [[${PROJECT_SOURCE_DIR}]])
  set(binary [[${PROJECT_BINARY_DIR}]])
  set(doc_dir [[${CMAKE_INSTALL_DOCDIR}]])")
install(SCRIPT .cmake/install_docs.cmake)

write_basic_package_version_file(terrace-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES .cmake/libraries.cmake .cmake/terrace-config.cmake
  ${PROJECT_BINARY_DIR}/terrace-config-version.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Terrace project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "low-poly terraced terrain for multiplayer game servers")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "The terraced server, the terrace and terrace-load commands, and C++ libraries
that turn a seed into the same map on every machine.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION games)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Only programs that link the libraries need these.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libabsl-dev libgrpc++-dev libhwy-dev libmeshoptimizer-dev
  libpng-dev libprotobuf-dev libssl-dev libtinygltf-dev libutf8proc-dev libxxhash-dev
  nlohmann-json3-dev pkgconf)
list(JOIN CPACK_DEBIAN_PACKAGE_RECOMMENDS ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
include(CPack)
