find_package(OpenSSL REQUIRED COMPONENTS Crypto SSL)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(SQLite3 REQUIRED)

# Everything that does not need gRPC, so that it builds quickly and can be tested without a socket.
file(GLOB sources CONFIGURE_DEPENDS data/*.cc handlers/*.cc live/*.cc observe/*.cc work/*.cc)
add_library(kith_server STATIC ${sources} engine.cc memory/sizes.cc ports.cc security.cc)
target_link_libraries(kith_server
                      PUBLIC kith_social kith_transfers kith_messages absl::flat_hash_set
                      PRIVATE OpenSSL::SSL prometheus-cpp::pull spdlog::spdlog SQLite::SQLite3)
target_compile_definitions(kith_server PUBLIC KITH_VERSION="${PROJECT_VERSION}")

file(GLOB sources CONFIGURE_DEPENDS rpc/*.cc)
add_executable(kithd ${sources} flags.cc main.cc memory/allocator.cc memory/heap.cc owner.cc
                     signals.cc)
# Sanitizers bring their own allocator. Otherwise mimalloc comes first, to replace malloc.
if(NOT KITH_SANITIZE)
  find_package(mimalloc CONFIG REQUIRED)
  target_link_libraries(kithd PRIVATE mimalloc)
endif()
target_link_libraries(kithd PRIVATE kith_server kith_proto gRPC::grpc++_reflection CLI11::CLI11)
target_compile_options(kithd PRIVATE ${light_optimisation})
set_source_files_properties(memory/allocator.cc PROPERTIES COMPILE_OPTIONS -O2)
