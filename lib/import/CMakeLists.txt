pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/gzip\\.c$")
fieldtap_registry(all-formats.c formats.c.in ${sources})

# One header, which holds its code too. A cross-build takes the host's.
find_file(JSMN_HEADER jsmn.h PATHS /usr/include NO_CMAKE_FIND_ROOT_PATH)
if(NOT JSMN_HEADER)
  message(FATAL_ERROR "jsmn.h is missing. Install libjsmn-dev, or name the file with -DJSMN_HEADER=.")
endif()
configure_file(${JSMN_HEADER} jsmn/jsmn.h COPYONLY)

# The wiretap plugin takes this part alone, as Wireshark unpacks files for it.
add_library(import_unpacked STATIC ${sources} all-formats.c)
target_include_directories(import_unpacked SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/jsmn)
target_link_libraries(import_unpacked PUBLIC devices records)
set_target_properties(import_unpacked PROPERTIES INTERPROCEDURAL_OPTIMIZATION ${FIELDTAP_IPO})

add_library(import STATIC gzip.c)
target_link_libraries(import PUBLIC import_unpacked PRIVATE PkgConfig::ZLIB)
