# `cpack` in the build folder makes a .deb. It needs the packages dpkg-dev and file.

# scripts/windows makes a zip of what is installed.
if(WIN32)
  install(FILES LICENSE DESTINATION fieldtap/licenses RENAME fieldtap.txt)
  install(FILES README.md CHANGELOG.md DESTINATION fieldtap)
  install(DIRECTORY captures docs DESTINATION fieldtap)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fieldtap project")
# The description lists the protocols by the titles of their pages.
set(CPACK_PACKAGE_DESCRIPTION "Captures from serial ports, opens logs, and decodes:")
file(GLOB protocol_pages docs/protocols/*.md)
foreach(page IN LISTS protocol_pages)
  file(STRINGS ${page} title LIMIT_COUNT 1 ENCODING UTF-8)
  string(REGEX REPLACE "^# *" "" title "${title}")
  string(APPEND CPACK_PACKAGE_DESCRIPTION "\n - ${title}")
endforeach()
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
# This names the libwireshark of one release series, which is the only one that loads the plugin.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(TARGET plugin)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "tshark | wireshark")
endif()
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
include(CPack)
