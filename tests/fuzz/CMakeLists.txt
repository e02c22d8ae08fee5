# run.sh links these with libFuzzer. Any other build only compiles them.
function(kith_fuzzer name library)
  if(KITH_SANITIZE MATCHES "fuzzer")
    add_executable(${name}_fuzzer ${name}_fuzzer.cc)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzzer OBJECT ${name}_fuzzer.cc)
    target_compile_options(${name}_fuzzer PRIVATE -O0)
  endif()
  target_link_libraries(${name}_fuzzer PRIVATE ${library})
endfunction()

kith_fuzzer(table kith_transfers)
kith_fuzzer(query_line kith_client)
