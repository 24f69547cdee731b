# A game's own project. The tests copy it out of the checkout, beside the sample game server.
cmake_minimum_required(VERSION 3.25)
project(game LANGUAGES CXX)

if(TERRACE_SOURCE)
  include(FetchContent)
  # Such as GIT_REPOSITORY <url> GIT_TAG <commit>.
  FetchContent_Declare(terrace ${TERRACE_SOURCE})
  FetchContent_MakeAvailable(terrace)
elseif(MAPS_ONLY)
  find_package(terrace 1 REQUIRED COMPONENTS maps)
else()
  find_package(terrace 1 REQUIRED COMPONENTS core client)
endif()

# A game may well have headers with the same paths as ours.
foreach(header core/chunk.h core/settings.h client/client.h client/options.h)
  file(CONFIGURE OUTPUT own/${header} CONTENT "#error The game's own header was taken.\n")
endforeach()
set(own ${PROJECT_BINARY_DIR}/own)

add_executable(local_mesh local_mesh.cc)
target_include_directories(local_mesh PRIVATE ${own})
target_link_libraries(local_mesh PRIVATE terrace::maps)
# Every library that the target brings in then shows in the program, used or not.
target_link_options(local_mesh PRIVATE LINKER:--no-as-needed)
if(MAPS_ONLY)
  return()
endif()

add_executable(local_map local_map.cc)
target_include_directories(local_map PRIVATE ${own})
target_link_libraries(local_map PRIVATE terrace::core)

if(NOT TARGET terrace::client)
  return()
endif()

add_executable(game_server game_server.cc)
target_include_directories(game_server PRIVATE ${own})
target_link_libraries(game_server PRIVATE terrace::client)

if(NOT TERRACE_SOURCE)
  # Every target that release 1's package had.
  set(targets client codec core export generator geometry proto query recipe wording)
  list(TRANSFORM targets PREPEND terrace::)
  add_executable(release_1 release_1.cc)
  target_link_libraries(release_1 PRIVATE ${targets})
endif()
