cmake_minimum_required(VERSION 3.25)
project(Kith VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "gRPC graph query server for social networks and transfer ledgers")

option(KITH_WERROR "Treat compiler warnings as errors" OFF)
option(KITH_CORE_ONLY "Build the engine and its tests, without anything that needs gRPC" OFF)
option(KITH_TESTS "Build the tests and benchmarks" ON)
set(KITH_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)  # A unity build takes each target whole.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include_directories(${PROJECT_SOURCE_DIR})
# Fused multiply-adds would make floating-point results depend on the instruction set.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
if(KITH_WERROR)
  add_compile_options(-Werror)
endif()
if(KITH_SANITIZE)
  add_compile_options(-fsanitize=${KITH_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${KITH_SANITIZE})
  add_compile_definitions(KITH_SANITIZED)
endif()

find_package(absl CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

add_subdirectory(core)

# For code around large headers, where more optimisation only costs build time. Optimising
# instrumented code is slower still, so under sanitizers only core/ gets any.
set(light_optimisation -O1)
if(KITH_SANITIZE)
  set(light_optimisation -O0)
  add_compile_options(-O0)
endif()
# Read those headers once for each target, rather than for each file.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()

if(NOT KITH_CORE_ONLY)
  find_package(CLI11 CONFIG REQUIRED)
  find_package(Protobuf MODULE REQUIRED)
  find_package(gRPC CONFIG REQUIRED)
  add_subdirectory(proto)
  add_subdirectory(server)
  add_subdirectory(client)
  include(deploy/manuals.cmake)
  add_subdirectory(deploy)
endif()
if(KITH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
