# The instruction table stands alone, so that the toolchain can use it without the interpreter.
add_library(instruction_table STATIC instruction.cpp)
target_link_libraries(instruction_table PUBLIC core)

emu3745_library(ccu LINKS instruction_table)
set_source_files_properties(interpreter.cpp instruction.cpp PROPERTIES COMPILE_OPTIONS "-O2;-g0"
                                                                       SKIP_PRECOMPILE_HEADERS ON)
if(EMU3745_FUZZERS)
  # In thousands of handlers these take minutes to compile. Their pointers are fixed, and ASan
  # still checks each use.
  set_property(SOURCE interpreter.cpp APPEND PROPERTY COMPILE_OPTIONS
               -fno-sanitize=alignment,null,object-size,pointer-overflow,function,vptr
               -fno-sanitize-address-use-after-scope
               -fno-sanitize-coverage=inline-8bit-counters,pc-table,trace-cmp)
endif()
get_target_property(sources ccu SOURCES)
list(FILTER sources EXCLUDE REGEX "/instruction\\.cpp$")
set_target_properties(ccu PROPERTIES SOURCES "${sources}")
