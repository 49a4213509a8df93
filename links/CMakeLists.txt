if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)  # Boost's own package file, in place of CMake's FindBoost
endif()
find_package(Boost 1.74 REQUIRED)
find_library(PCAP_LIBRARY pcap REQUIRED)
emu3745_library(links COLD LINKS core sna
                PRIVATE_LINKS Boost::headers Threads::Threads ${PCAP_LIBRARY})
