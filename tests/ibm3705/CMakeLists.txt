emu3745_tests(ibm3705 LINKS machine sna toolchain)
