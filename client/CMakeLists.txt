# kith_client is all of the client that needs neither gRPC nor CLI11.
set(program_sources main.cc command_line.cc one_simd_target.cc rpc/grpc_connection.cc)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
list(REMOVE_ITEM sources ${program_sources})
add_library(kith_client STATIC ${sources})
target_link_libraries(kith_client PUBLIC kith_transfers kith_messages absl::flat_hash_map absl::flat_hash_set)

# The page of `--format html` is built into the client, with Debian's copy of its layout library.
find_path(KITH_D3_FOLDER d3-force/dist/d3-force.min.js PATHS /usr/share/nodejs REQUIRED)
file(GLOB page_files CONFIGURE_DEPENDS report/page/*)
set(embed_page ${CMAKE_CURRENT_SOURCE_DIR}/report/embed_page.cmake)
add_custom_command(OUTPUT report_page.cc
                   COMMAND ${CMAKE_COMMAND} -DD3_FOLDER=${KITH_D3_FOLDER} -DOUTPUT=report_page.cc
                           -P ${embed_page}
                   DEPENDS ${embed_page} ${page_files})
target_sources(kith_client PRIVATE report_page.cc)
set_source_files_properties(report_page.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(kith ${program_sources})
target_compile_definitions(kith PRIVATE KITH_VERSION="${PROJECT_VERSION}")
target_compile_options(kith PRIVATE ${light_optimisation})
target_link_libraries(kith PRIVATE kith_client kith_proto CLI11::CLI11)

# Loading gRPC's fifty shared libraries would take longer than a few hundred queries, so the client
# takes the static archives where there are any. OpenSSL stays shared, to get security updates.
find_library(grpc_archive libgrpc++.a)
if(grpc_archive AND NOT KITH_SANITIZE)
  cmake_path(GET grpc_archive PARENT_PATH folder)
  file(GLOB abseil ${folder}/libabsl_*.a)
  list(FILTER abseil EXCLUDE REGEX "test|flags")
  set(archives grpc++ grpc gpr upb address_sorting re2 cares protobuf)
  list(TRANSFORM archives REPLACE "(.+)" "${folder}/lib\\1.a")
  set(own kith_client kith_proto kith_messages kith_transfers kith_graph kith_io kith_exec)
  list(TRANSFORM own REPLACE "(.+)" "$<TARGET_FILE:\\1>")
  # These come first on the link line, which leaves the shared libraries after them unneeded.
  get_target_property(shared kith LINK_LIBRARIES)
  set_property(TARGET kith PROPERTY LINK_LIBRARIES
               -Wl,--start-group ${own} ${archives} ${abseil} -Wl,--end-group ${shared}
               OpenSSL::SSL)
  target_link_options(kith PRIVATE -Wl,--as-needed,--gc-sections)
endif()
