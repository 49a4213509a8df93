emu3745_tests(generation LINKS generation DEPENDS emu3745)
