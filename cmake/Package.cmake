# `cpack` in the build folder makes a .deb. It needs the packages dpkg-dev and file.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fieldtap project")
set(CPACK_PACKAGE_DESCRIPTION "Decodes EnOcean ESP3, BSMP, WiMOD HCI with Wireless M-Bus, the OpenMotics\n\
AIO API and MyTooliT, captures from serial ports, and imports logs.")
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
