# kith_messages has the messages ("kith/v1/NAME.pb.h"); kith_proto adds the services
# ("kith/v1/NAME.grpc.pb.h").
set(apis live social status transfers)

set(messages "")
set(services "")
foreach(name IN ITEMS common ${apis})
  list(APPEND protos ${CMAKE_CURRENT_SOURCE_DIR}/kith/v1/${name}.proto)
  list(APPEND messages kith/v1/${name}.pb.cc kith/v1/${name}.pb.h)
  if(name IN_LIST apis)
    list(APPEND services kith/v1/${name}.grpc.pb.cc kith/v1/${name}.grpc.pb.h)
  endif()
endforeach()

add_custom_command(
  OUTPUT ${messages}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=. ${protos}
  DEPENDS ${protos})
add_custom_command(
  OUTPUT ${services}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --grpc_out=.
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${protos}
  DEPENDS ${protos})

add_library(kith_messages STATIC ${messages})
target_include_directories(kith_messages SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(kith_messages PUBLIC protobuf::libprotobuf)
target_compile_options(kith_messages PRIVATE -w $<$<CONFIG:Release>:-O2>)
set_target_properties(kith_messages PROPERTIES UNITY_BUILD OFF)  # Their file-scope names clash.

add_library(kith_proto STATIC ${services})
target_link_libraries(kith_proto PUBLIC kith_messages gRPC::grpc++)
target_compile_options(kith_proto PRIVATE -w ${light_optimisation})
