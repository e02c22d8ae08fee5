find_package(benchmark CONFIG REQUIRED)

# Each *_bench.cc is a Google Benchmark program over the workloads of make_workload.py.
file(GLOB sources CONFIGURE_DEPENDS *_bench.cc)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} kith_social kith_transfers benchmark::benchmark_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()

if(NOT KITH_CORE_ONLY)
  foreach(name IN ITEMS live_latency load_generator)
    add_executable(${name} ${name}.cc)
    target_link_libraries(${name} kith_client kith_proto)
    target_compile_options(${name} PRIVATE ${light_optimisation})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  endforeach()
endif()
