find_package(Catch2 REQUIRED)
include(Catch)

# The soak and the idle months are at full size only where the CCU is fast enough.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT EMU3745_SANITIZE)
  set(full_endurance FULL_ENDURANCE=true)
else()
  set(full_endurance FULL_ENDURANCE=false)
endif()

# Optimizing the tests' own code costs far more build time than it saves in running them.
emu3745_headers(tests support/catch.hpp)
add_subdirectory(support)
file(GLOB_RECURSE lists RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS */CMakeLists.txt)
list(REMOVE_ITEM lists CMakeLists.txt support/CMakeLists.txt)
foreach(list IN LISTS lists)
  get_filename_component(folder "${list}" DIRECTORY)
  add_subdirectory(${folder})
endforeach()
