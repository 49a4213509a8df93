find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
find_library(EDIT_LIBRARY edit REQUIRED)

# An object library, because nothing refers to the commands and attachments that register themselves.
emu3745_library(app OBJECT COLD
  LINKS machine links sna toolchain generation
        programs nlohmann_json::nlohmann_json
  PRIVATE_LINKS CLI11::CLI11 yaml-cpp ZLIB::ZLIB ${EDIT_LIBRARY})
set_source_files_properties(command.cpp PROPERTIES
  COMPILE_DEFINITIONS "EMU3745_VERSION=\"${PROJECT_VERSION}\"")

add_executable(emu3745 main.cpp)
target_link_libraries(emu3745 PRIVATE app)
set_target_properties(emu3745 PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
