file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
fieldtap_registry(all-formats.c formats.c.in ${sources})

# One header, which holds its code too. A cross-build takes the host's.
find_file(JSMN_HEADER jsmn.h PATHS /usr/include NO_CMAKE_FIND_ROOT_PATH)
if(NOT JSMN_HEADER)
  message(FATAL_ERROR "jsmn.h is missing. Install libjsmn-dev, or name the file with -DJSMN_HEADER=.")
endif()
configure_file(${JSMN_HEADER} jsmn/jsmn.h COPYONLY)

add_library(import STATIC ${sources} all-formats.c)
target_include_directories(import SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/jsmn)
target_link_libraries(import PUBLIC devices records)
set_target_properties(import PROPERTIES INTERPROCEDURAL_OPTIMIZATION ${FIELDTAP_IPO})
