file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

add_library(devices STATIC ${sources})
target_link_libraries(devices PUBLIC framing PkgConfig::GLIB)
