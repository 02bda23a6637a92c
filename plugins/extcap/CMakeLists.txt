# All but main() is a library, which the fuzz targets link too.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
# os.h has one implementation for each system.
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "/extcap/posix/")
else()
  list(FILTER sources EXCLUDE REGEX "/extcap/win32/")
endif()
add_library(capture STATIC ${sources})
target_include_directories(capture PUBLIC .)
target_compile_definitions(capture PUBLIC _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_link_libraries(capture PUBLIC import)

add_executable(fieldtap main.c)
target_link_libraries(fieldtap PRIVATE capture)
set_target_properties(fieldtap PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/run/extcap)

install(TARGETS fieldtap RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES fieldtap.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
if(FIELDTAP_EXTCAP_DIR)
  install(TARGETS fieldtap RUNTIME DESTINATION ${FIELDTAP_EXTCAP_DIR})
endif()
