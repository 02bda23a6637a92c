file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(records STATIC ${sources})
target_link_libraries(records PUBLIC framing PkgConfig::GLIB)
