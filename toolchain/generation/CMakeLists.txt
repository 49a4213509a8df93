# Apart from the toolchain, because it needs the programs that the toolchain assembles.
emu3745_library(generation COLD LINKS toolchain programs)
