# A protocol registers itself by being there: as in Wireshark's own build, the lists of registration routines, of
# framers, log formats, makers and lists of devices are collected from the sources.
#
# fieldtap_registry(<output> <template> <source>...) fills in these variables of the template, in source order:
#   @FRAMERS@    X(name) for each `const framer_t name =`
#   @FORMATS@    X(name) for each `const format_t name =`
#   @MAKERS@     X(name) for each `const maker_t name =`
#   @DEVICES@    X(name) for each `const device_source_t name =`
#   @REGISTERS@  X(name) for each `void proto_register_...(void)`
#   @HANDOFFS@   X(name) for each `void proto_reg_handoff_...(void)`

if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(fieldtap_registry output template)
    add_custom_command(
      OUTPUT ${output}
      COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DTEMPLATE=${CMAKE_CURRENT_SOURCE_DIR}/${template} "-DSOURCES=${ARGN}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${template} ${ARGN}
      VERBATIM)
  endfunction()
  return()
endif()

function(collect variable pattern)
  foreach(source IN LISTS SOURCES)
    file(STRINGS ${source} lines REGEX "${pattern}")
    foreach(line IN LISTS lines)
      string(REGEX MATCH "${pattern}" matched "${line}")
      if(matched)
        string(APPEND found " X(${CMAKE_MATCH_1})")
      endif()
    endforeach()
  endforeach()
  set(${variable} "${found}" PARENT_SCOPE)
endfunction()

collect(FRAMERS "^const framer_t ([a-z0-9_]+) =")
collect(FORMATS "^const format_t ([a-z0-9_]+) =")
collect(MAKERS "^const maker_t ([a-z0-9_]+) =")
collect(DEVICES "^const device_source_t ([a-z0-9_]+) =")
collect(REGISTERS "^void (proto_register_[a-z0-9_]+)\\(void\\)$")
collect(HANDOFFS "^void (proto_reg_handoff_[a-z0-9_]+)\\(void\\)$")
configure_file(${TEMPLATE} ${OUTPUT} @ONLY)
file(TOUCH ${OUTPUT})
