# Runs at install time, with `source`, `binary` and `doc_dir` set. It installs the manual, the
# examples and whatever else the manual links to, laid out as in the source so that links work, and
# the notices of the libraries that are built into the programs.

cmake_path(ABSOLUTE_PATH doc_dir BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")

set(paths README.md docs client/examples)
file(GLOB pages RELATIVE ${source} ${source}/README.md ${source}/docs/*.md)
foreach(page IN LISTS pages)
  file(READ ${source}/${page} text)
  # A bracket would keep CMake from splitting the list of matches.
  string(REPLACE "](" "<link>" text "${text}")
  string(REGEX MATCHALL "<link>[-A-Za-z0-9_./]+[)#]" links "${text}")
  list(TRANSFORM links REPLACE "<link>|/?[)#]$" "")
  cmake_path(GET page PARENT_PATH folder)
  foreach(link IN LISTS links)
    cmake_path(APPEND folder ${link} OUTPUT_VARIABLE path)
    cmake_path(NORMAL_PATH path)
    list(APPEND paths ${path})
  endforeach()
endforeach()

list(REMOVE_DUPLICATES paths)
foreach(path IN LISTS paths)
  cmake_path(GET path PARENT_PATH folder)
  if(EXISTS ${source}/${path})
    # A folder of deployment files may hold an operator's own tokens and keys.
    file(INSTALL ${source}/${path} DESTINATION ${doc_dir}/${folder} MESSAGE_NEVER
      USE_SOURCE_PERMISSIONS REGEX "/(node_modules|__pycache__|tokens|\\.env|[^/]*\\.(key|pem))$" EXCLUDE)
  endif()
endforeach()

# The notices are Debian's own files. Elsewhere, whoever packages the libraries supplies them.
if(EXISTS /etc/debian_version)
  execute_process(COMMAND ${source}/deploy/notices.sh ${binary} $ENV{DESTDIR}${doc_dir}/third-party
    COMMAND_ERROR_IS_FATAL ANY)
endif()
