pkg_check_modules(GCRYPT REQUIRED IMPORTED_TARGET libgcrypt)

# Carriers come last, because they offer every protocol that has registered.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
file(GLOB carriers carriers/*.c)
list(REMOVE_ITEM sources ${carriers})
list(APPEND sources ${carriers})
fieldtap_registry(plugin.c plugin.c.in ${sources})
file(GLOB makers wm_bus/makers/*.c)
fieldtap_registry(all-makers.c wm_bus/makers/makers.c.in ${makers})

add_library(plugin MODULE ${sources} plugin.c all-makers.c)
target_include_directories(plugin PRIVATE .)
target_link_libraries(plugin PRIVATE devices framing PkgConfig::WIRESHARK ${WIRETAP_LIBRARY} PkgConfig::GCRYPT m)
find_file(USB_HEADER epan/dissectors/packet-usb.h HINTS ${WIRESHARK_INCLUDE_DIRS} REQUIRED)
file(STRINGS ${USB_HEADER} urb_info REGEX urb_info_t)
if(urb_info)
  target_compile_definitions(plugin PRIVATE HAVE_URB_INFO_T)
endif()
target_link_options(plugin PRIVATE $<$<NOT:$<PLATFORM_ID:Darwin>>:LINKER:--no-undefined>)
# scripts/lib/with-plugin points Wireshark at run/.
set_target_properties(plugin PROPERTIES PREFIX "" OUTPUT_NAME fieldtap INTERPROCEDURAL_OPTIMIZATION ${FIELDTAP_IPO}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/run/plugins/${WIRESHARK_SERIES}/epan)

install(TARGETS plugin LIBRARY DESTINATION ${FIELDTAP_PLUGIN_DIR}/epan)
