emu3745_tests(relay LINKS machine sna programs TIMEOUT 600)
target_compile_definitions(relay_tests PRIVATE ${full_endurance})
