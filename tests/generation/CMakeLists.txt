find_package(nlohmann_json REQUIRED)
emu3745_tests(generation LINKS generation nlohmann_json::nlohmann_json DEPENDS emu3745)
