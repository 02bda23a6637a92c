# Where the installed Wireshark looks, whatever CMAKE_INSTALL_PREFIX is.

string(REGEX MATCH "^[0-9]+\\.[0-9]+" WIRESHARK_SERIES ${WIRESHARK_VERSION})
if(WIN32)
  # The prefix stands for %APPDATA%\Wireshark.
  set(FIELDTAP_PLUGIN_DIR plugins/${WIRESHARK_SERIES})
  set(FIELDTAP_EXTCAP_DIR extcap)
  set(FIELDTAP_PROFILE_DIR profiles)
  return()
elseif(APPLE)
  # The prefix stands for ~/.local. Code signing takes a folder with a dot for a bundle, so Wireshark has a dash.
  string(REPLACE . - FIELDTAP_PLUGIN_DIR lib/wireshark/plugins/${WIRESHARK_SERIES})
  set(FIELDTAP_EXTCAP_DIR lib/wireshark/extcap)
  set(FIELDTAP_PROFILE_DIR share/wireshark/profiles)
  return()
endif()

pkg_get_variable(plugin_dir wireshark plugindir)
if(WIRESHARK_VERSION VERSION_LESS 4.6)
  set(extcap_dir ${WIRESHARK_LIBDIR}/wireshark/extcap)
else()
  set(extcap_dir ${WIRESHARK_PREFIX}/libexec/wireshark/extcap)
endif()

set(FIELDTAP_PLUGIN_DIR ${plugin_dir} CACHE PATH "Wireshark's plugin folder, ending in its version")
set(FIELDTAP_EXTCAP_DIR ${extcap_dir} CACHE PATH "Wireshark's extcap folder")
set(FIELDTAP_PROFILE_DIR ${WIRESHARK_PREFIX}/share/wireshark/profiles CACHE PATH "Wireshark's folder of profiles")
