# With a wrong layout in host.c, the reader could take other formats' captures for dumps.
if(NOT WIRESHARK_SERIES MATCHES "^4\\.[0246]$")
  message(WARNING "The log reader does not know Wireshark ${WIRESHARK_SERIES}, and is left out. Use `fieldtap import`.")
  return()
endif()

find_library(WSUTIL_LIBRARY wsutil HINTS ${WIRESHARK_LIBRARY_DIRS} ${WIRESHARK_LIBDIR} REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(wiretap_plugin MODULE ${sources})
# Not PkgConfig::WIRESHARK: capinfos and mergecap should not have to load libwireshark.
target_include_directories(wiretap_plugin SYSTEM PRIVATE ${WIRESHARK_INCLUDE_DIRS})
target_link_libraries(wiretap_plugin PRIVATE import ${WIRETAP_LIBRARY} ${WSUTIL_LIBRARY})
target_link_options(wiretap_plugin PRIVATE $<$<NOT:$<PLATFORM_ID:Darwin>>:LINKER:--no-undefined>)
set_target_properties(wiretap_plugin PROPERTIES PREFIX "" OUTPUT_NAME fieldtap INTERPROCEDURAL_OPTIMIZATION ${FIELDTAP_IPO}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/run/plugins/${WIRESHARK_SERIES}/wiretap
                      ARCHIVE_OUTPUT_NAME wiretap_plugin)
# The target `plugin` stands for all that Wireshark loads.
add_dependencies(plugin wiretap_plugin)

install(TARGETS wiretap_plugin LIBRARY DESTINATION ${FIELDTAP_PLUGIN_DIR}/wiretap)
