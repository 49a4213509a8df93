emu3745_tests(ncp LINKS app DEPENDS emu3745 TIMEOUT 900)
target_compile_definitions(ncp_tests PRIVATE ${full_endurance})
