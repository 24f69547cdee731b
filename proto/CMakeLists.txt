# The messages and the gRPC stubs are separate libraries, so that core never needs gRPC.

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})

set(protos)
set(sources)
foreach(name limits recipe chunk edit header features service)
  list(APPEND protos ${CMAKE_CURRENT_SOURCE_DIR}/terrace/v1/${name}.proto)
  list(APPEND sources ${generated}/terrace/v1/${name}.pb.cc ${generated}/terrace/v1/${name}.pb.h)
endforeach()

add_custom_command(OUTPUT ${sources}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out ${generated} ${protos}
  DEPENDS ${protos})
terrace_library(terrace_proto SOURCES ${sources} PUBLIC protobuf::libprotobuf)
target_include_directories(terrace_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
target_compile_options(terrace_proto PRIVATE -w -O2)
# The files that protoc writes all use the same private names.
set_target_properties(terrace_proto PROPERTIES UNITY_BUILD OFF)

if(TERRACE_SERVICE AND TERRACE_PROGRAMS)
  find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)
  set(stubs ${generated}/terrace/v1/service.grpc.pb.cc ${generated}/terrace/v1/service.grpc.pb.h)
  add_custom_command(OUTPUT ${stubs}
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --grpc_out ${generated}
      --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} terrace/v1/service.proto
    DEPENDS ${protos})
  terrace_library(terrace_stubs SOURCES ${stubs} PUBLIC terrace_proto PkgConfig::GRPC)
  target_compile_options(terrace_stubs PRIVATE -w -O2)
endif()
