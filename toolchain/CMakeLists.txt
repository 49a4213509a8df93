find_package(BZip2 REQUIRED)
find_package(ZLIB REQUIRED)

emu3745_library(toolchain COLD EXCEPT generation LINKS instruction_table
                PRIVATE_LINKS BZip2::BZip2 ZLIB::ZLIB)
