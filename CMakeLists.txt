cmake_minimum_required(VERSION 3.18)
project(fieldtap VERSION 0.1.0 LANGUAGES C DESCRIPTION "Wireshark plugins for serial and CAN device protocols")

option(FIELDTAP_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes $<$<BOOL:${FIELDTAP_WERROR}>:-Werror>)
add_compile_definitions(FIELDTAP_VERSION="${PROJECT_VERSION}")

find_package(PkgConfig REQUIRED)
include(cmake/Registry.cmake)

add_subdirectory(plugins/framing)
add_subdirectory(plugins/epan)

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
