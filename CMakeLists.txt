cmake_minimum_required(VERSION 3.22)
project(emu3745 VERSION 0.2.0 DESCRIPTION "IBM 3745 Communication Controller emulator" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(EMU3745_TESTS "Build the tests and benchmarks" ON)
option(EMU3745_UNITY "Compile each folder as one unit, with precompiled headers" ON)
option(EMU3745_SANITIZE "Build with ASan and UBSan, and with Clang the fuzzers too" OFF)
option(EMU3745_LONG_FUZZ "With EMU3745_SANITIZE: a slower build, for quicker fuzzers" OFF)
option(EMU3745_WERROR "Treat compiler warnings as errors" OFF)

# Designated initializers leave the other members at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(EMU3745_WERROR)
  add_compile_options(-Werror)
endif()

# A trace may pass 2 GB. The size of time_t is left alone, since libpcap's structures hold one.
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  add_compile_definitions($<$<COMPILE_LANGUAGE:CXX>:_FILE_OFFSET_BITS=64>)
endif()

if(EMU3745_SANITIZE)
  # Not for C: that is the module, which a Hercules without the sanitizers loads.
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${sanitizers};-D_GLIBCXX_ASSERTIONS>")
  add_link_options("$<$<LINK_LANGUAGE:CXX>:${sanitizers}>")
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    set(EMU3745_FUZZERS ON)
  endif()
endif()

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
include(cmake/Targets.cmake)
emu3745_headers(optimized)
emu3745_headers(unoptimized)

# Each folder is one target and links only what it may use (docs/architecture.md).
foreach(folder core ccu toolchain programs toolchain/generation channel_adapter scanners hptss
               ethernet tokenring moss machine sna links app hercules packaging)
  add_subdirectory(${folder})
endforeach()
if(EMU3745_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
