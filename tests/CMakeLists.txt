file(GLOB c_tests CONFIGURE_DEPENDS framing/test_*.c devices/test_*.c)
foreach(source IN LISTS c_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE devices)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_subdirectory(program)

foreach(name test_foreign_files test_rows)
  add_executable(${name} logs/${name}.c)
  target_link_libraries(${name} PRIVATE import)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# Without libFuzzer the targets are still compiled, so that they cannot rot.
foreach(name fuzz_devices fuzz_framer fuzz_reader)
  if(FIELDTAP_FUZZ)
    add_executable(${name} fuzz/${name}.c)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT fuzz/${name}.c)
  endif()
  target_link_libraries(${name} PRIVATE capture)
endforeach()

if(NOT TARGET plugin)
  if(FIELDTAP_PLUGIN)
    # It fails, so that nobody takes the few tests above for all of them.
    add_test(NAME plugin_is_built COMMAND ${CMAKE_COMMAND} -E echo "Install Wireshark's headers (libwireshark-dev).")
    set_tests_properties(plugin_is_built PROPERTIES WILL_FAIL ON)
  endif()
  return()
endif()

# tests/kit/test_NAME.c tests kit/NAME.c, which needs no running Wireshark.
file(GLOB kit_tests CONFIGURE_DEPENDS kit/test_*.c)
foreach(source IN LISTS kit_tests)
  get_filename_component(name ${source} NAME_WE)
  string(REGEX REPLACE "^test_" "" unit ${name})
  string(REPLACE "_" "-" unit ${unit})
  add_executable(${name} ${source} ${PROJECT_SOURCE_DIR}/plugins/epan/kit/${unit}.c)
  target_sources(${name} PRIVATE ${PROJECT_SOURCE_DIR}/plugins/epan/kit/numbers.c)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/plugins/epan)
  target_link_libraries(${name} PRIVATE PkgConfig::WIRESHARK m)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# Nor does the verdict on M-Bus records.
set(units wm_bus/wm_bus-verdict wm_bus/wm_bus-record wm_bus/wm_bus-vif wm_bus/wm_bus-date kit/info-line kit/numbers)
list(TRANSFORM units REPLACE ".+" "${PROJECT_SOURCE_DIR}/plugins/epan/\\0.c")
add_executable(test_verdict protocols/wm_bus/test_verdict.c ${units})
target_include_directories(test_verdict PRIVATE ${PROJECT_SOURCE_DIR}/plugins/epan)
target_link_libraries(test_verdict PRIVATE framing PkgConfig::WIRESHARK m)
add_test(NAME test_verdict COMMAND test_verdict)

# scripts/test-template runs the template. Here it is only compiled, for the warnings and for clang-tidy.
file(GLOB_RECURSE template_sources ${PROJECT_SOURCE_DIR}/template/*.c)
add_library(template OBJECT ${template_sources})
target_include_directories(template PRIVATE ${PROJECT_SOURCE_DIR}/template/lib ${PROJECT_SOURCE_DIR}/plugins/epan)
target_link_libraries(template PRIVATE framing PkgConfig::WIRESHARK)

# The system's Python, which sees the system's pytest.
find_program(PYTHON python3 HINTS /usr/bin)
add_test(NAME pytest COMMAND ${PYTHON} -m pytest -q -n auto WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(pytest PROPERTIES TIMEOUT 3600
                     ENVIRONMENT "FIELDTAP_BUILD=${PROJECT_BINARY_DIR};PYTHONDONTWRITEBYTECODE=1")
