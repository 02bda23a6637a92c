# For scripts/test-systems, which would spend most of its time on reading the same headers for each file.

function(precompile)
  foreach(target devices import capture)
    target_precompile_headers(${target} PRIVATE <glib.h>)
  endforeach()
  if(TARGET plugin)
    target_precompile_headers(plugin PRIVATE <epan/packet.h> <epan/expert.h>)
  endif()
endfunction()

cmake_language(DEFER CALL precompile)
