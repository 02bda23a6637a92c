/* Every difference between Wireshark versions that the dissectors meet. They are written as for the newest.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_COMPAT_H
#define FIELDTAP_KIT_COMPAT_H

#include <stdbool.h>
#include <stdint.h>

#include <ws_version.h>

/* Field tables hold the addresses of Wireshark's tfs_* and units_*, which are no constants if they are declared
 * dllimport. Without that, MinGW's start-up code fills them in. */
#ifdef __MINGW32__
#include <ws_symbol_export.h>
#undef WS_DLL_PUBLIC_DEF
#define WS_DLL_PUBLIC_DEF
#endif

#include <epan/expert.h>
#include <epan/packet.h>
#include <epan/tfs.h>
#include <epan/unit_strings.h>
#include <wsutil/str_util.h>

#define WIRESHARK_SINCE(major, minor) (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

/* From GLib 2.74. */
#ifndef G_ALWAYS_INLINE
#define G_ALWAYS_INLINE
#endif

/* val_to_str() and wmem_packet_scope() differ in 4.6: use val_to_str_const(), try_val_to_str() and pinfo->pool. */

#if WIRESHARK_SINCE(4, 2)
typedef bool compat_wmem_bool; /* What a callback of a memory pool returns. */
typedef bool compat_uat_bool;  /* What the check and update callbacks of a UAT return. */
#define compat_depend_on_frame(pinfo, number) mark_frame_as_depended_upon((pinfo)->fd, number)
#define compat_unfollowed_marks(pinfo) NULL /* The packet's marks, where an export does not follow them itself. */
#else
typedef gboolean compat_wmem_bool;
typedef gboolean compat_uat_bool;
#define compat_depend_on_frame(pinfo, number) mark_frame_as_depended_upon(pinfo, number)
#define compat_unfollowed_marks(pinfo) ((pinfo)->dependent_frames)
#endif

#if WIRESHARK_SINCE(4, 4)
typedef bool compat_bool;           /* What heuristics and conversation filters return, and a boolean preference. */
#define COMPAT_PLUGIN_DESCRIPTION 1 /* WS_PLUGIN_DESC_DISSECTOR, from a header that Debian does not ship. */
#define compat_is_can_xl(info) ((info)->fd == 2)
#define COMPAT_MENU_SEPARATOR "//"
#else
typedef gboolean compat_bool;
#define COMPAT_PLUGIN_DESCRIPTION 0
#define compat_is_can_xl(info) false
#define COMPAT_MENU_SEPARATOR "/"
#define tvb_get_uint8 tvb_get_guint8
#define tvb_get_int8 tvb_get_gint8
#endif

/* What USB passes to a dissector, and where that has the endpoint's descriptors. The build looks for the type. */
#ifdef HAVE_URB_INFO_T
#define compat_usb_info_t urb_info_t
#define compat_usb_endpoint(info) ((info)->conv)
#else
#define compat_usb_info_t usb_conv_info_t
#define compat_usb_endpoint(info) (info)
#endif

/* What the callback for an option of `tshark -z` returns. */
#if WIRESHARK_SINCE(4, 6)
typedef bool compat_stat_result;
#define COMPAT_STAT_RETURN(success) return (success)
#else
typedef void compat_stat_result;
#define COMPAT_STAT_RETURN(success) (void)(success)
#endif

/* From 4.2 a conversation filter's callbacks have a context. */
#if WIRESHARK_SINCE(4, 2)
#define COMPAT_FILTER_PARAMETERS packet_info *pinfo, void *context _U_
#define compat_register_conversation_filter(...) register_conversation_filter(__VA_ARGS__, NULL)
#else
#define COMPAT_FILTER_PARAMETERS packet_info *pinfo
#define compat_register_conversation_filter register_conversation_filter
#endif

/* From 4.7 the library is told which application's folders are meant. */
#if WIRESHARK_SINCE(4, 7)
#define compat_uat_file(uat) uat_get_actual_filename(uat, false, "WIRESHARK")
#else
#define compat_uat_file(uat) uat_get_actual_filename(uat, false)
#endif

#if !WIRESHARK_SINCE(4, 6)
#define phtoleu32 phtole32
#define pletohu16 pletoh16
#define pletohu32 pletoh32
#define pntohu16 pntoh16
#define pntohu32 pntoh32
#endif

#endif
