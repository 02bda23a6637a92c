pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/gzip\\.c$")

# The wiretap plugin takes this part alone, as Wireshark unpacks files for it.
add_library(import_unpacked STATIC ${sources})
target_link_libraries(import_unpacked PUBLIC records)
set_target_properties(import_unpacked PROPERTIES INTERPROCEDURAL_OPTIMIZATION ${FIELDTAP_IPO})

add_library(import STATIC gzip.c)
target_link_libraries(import PUBLIC import_unpacked PRIVATE PkgConfig::ZLIB)
