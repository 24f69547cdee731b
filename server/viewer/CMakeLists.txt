# The page is bundled with three.js from npm and built into the server. Without npm the server is
# built all the same, and refuses --viewer.
set(TERRACE_VIEWER AUTO CACHE STRING "Build the viewer's page: ON, OFF, or AUTO if npm works")

set(page ${CMAKE_CURRENT_BINARY_DIR}/page)
set(bundler ${page}/node_modules/.bin/esbuild)
set(files)

if(TERRACE_VIEWER)
  find_program(NPM_PROGRAM npm)
  configure_file(package.json ${page}/package.json COPYONLY)
  configure_file(package-lock.json ${page}/package-lock.json COPYONLY)
  set(failure)
  if(NOT NPM_PROGRAM)
    set(failure "npm was not found")
  elseif(${page}/package-lock.json IS_NEWER_THAN ${page}/installed)
    message(STATUS "Installing the viewer's npm packages")
    execute_process(
      COMMAND ${NPM_PROGRAM} ci --omit=dev --ignore-scripts --prefer-offline --no-audit --no-fund
        --fetch-retries=0
      WORKING_DIRECTORY ${page} TIMEOUT 120 RESULT_VARIABLE result OUTPUT_QUIET ERROR_VARIABLE log)
    if(result EQUAL 0)
      file(TOUCH ${page}/installed)
    else()
      set(failure "npm ci failed (${result}): ${log}")
    endif()
  endif()

  if(NOT failure)
    set(client ${PROJECT_SOURCE_DIR}/client/js/src)
    file(GLOB scripts CONFIGURE_DEPENDS web/*.js ${client}/*.js)
    add_custom_command(OUTPUT ${page}/app.js
      COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${page}/node_modules
        ${bundler} ${CMAKE_CURRENT_SOURCE_DIR}/web/app.js --bundle --minify --format=esm
        --alias:terrace-client=${client}/index.js --target=es2022 --log-level=warning
        --outfile=${page}/app.js
      DEPENDS ${scripts} package-lock.json
      VERBATIM)
    list(APPEND files index.html style.css icon.svg)
    list(TRANSFORM files PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/web/)
    list(APPEND files ${page}/app.js)
  elseif(TERRACE_VIEWER STREQUAL "AUTO")
    message(STATUS "Building without the viewer: ${failure}")
  else()
    message(FATAL_ERROR "TERRACE_VIEWER is ${TERRACE_VIEWER}, but ${failure}")
  endif()
endif()

add_custom_command(OUTPUT page_files.cc
  COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" -DOUTPUT=page_files.cc
    -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${files} embed.cmake
  VERBATIM)

terrace_library(terrace_viewer SOURCES page_files.cc)
