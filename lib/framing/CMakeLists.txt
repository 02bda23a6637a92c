file(GLOB sources CONFIGURE_DEPENDS *.c)
fieldtap_registry(framers.c framers.c.in ${sources})

add_library(framing STATIC ${sources} framers.c)
target_include_directories(framing PUBLIC ..)
set_target_properties(framing PROPERTIES INTERPROCEDURAL_OPTIMIZATION ${FIELDTAP_IPO})
