file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
fieldtap_registry(all-sources.c sources.c.in ${sources})

add_library(devices STATIC ${sources} all-sources.c)
target_link_libraries(devices PUBLIC framing PkgConfig::GLIB)
