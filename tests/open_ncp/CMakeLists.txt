emu3745_tests(open_ncp LINKS app generation DEPENDS emu3745 TIMEOUT 900)
target_compile_definitions(open_ncp_tests PRIVATE ${full_endurance})
