/* Lists the COM ports, under the names that Device Manager shows. None is opened, which would reset some devices.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "win32/win32.h"

#include <initguid.h>

#include <cfgmgr32.h>
#include <devguid.h>
#include <devpkey.h>
#include <setupapi.h>

#define MAX_NAME 256

/* Every serial driver enters its ports here while they exist, as in \Device\VCP0 = COM3. */
#define PORTS_KEY L"HARDWARE\\DEVICEMAP\\SERIALCOMM"

static char *text_of(const wchar_t *wide)
{
    return g_utf16_to_utf8(wide, -1, NULL, NULL, NULL);
}

/* The port that a device offers, such as "COM3", to be freed; or NULL. */
static char *port_of(HDEVINFO devices, SP_DEVINFO_DATA *device)
{
    HKEY key = SetupDiOpenDevRegKey(devices, device, DICS_FLAG_GLOBAL, 0, DIREG_DEV, KEY_READ);
    wchar_t port[MAX_NAME];
    DWORD size = sizeof port;

    if (key == INVALID_HANDLE_VALUE)
        return NULL;

    LSTATUS result = RegGetValueW(key, NULL, L"PortName", RRF_RT_REG_SZ, NULL, port, &size);

    RegCloseKey(key);
    return result == ERROR_SUCCESS ? text_of(port) : NULL;
}

/* A property that is text, to be freed; or NULL. */
static char *property_of(DEVINST node, const DEVPROPKEY *property)
{
    wchar_t text[MAX_NAME + 1] = {0};
    ULONG size = MAX_NAME * sizeof *text;
    DEVPROPTYPE type;

    if (CM_Get_DevNode_PropertyW(node, property, &type, (BYTE *)text, &size, 0) != CR_SUCCESS)
        return NULL;
    return type == DEVPROP_TYPE_STRING ? text_of(text) : NULL;
}

static bool is_on_usb(DEVINST node)
{
    wchar_t id[MAX_DEVICE_ID_LEN + 1] = {0};

    return CM_Get_Device_IDW(node, id, MAX_DEVICE_ID_LEN, 0) == CR_SUCCESS && wcsncmp(id, L"USB\\", 4) == 0;
}

/* The product's name in the USB descriptors, to be freed; or NULL. FTDI's driver makes the port a child of the device.
 */
static char *product_of(DEVINST port)
{
    DEVINST node = port;

    if (!is_on_usb(port) && (CM_Get_Parent(&node, port, 0) != CR_SUCCESS || !is_on_usb(node)))
        return NULL;
    return property_of(node, &DEVPKEY_Device_BusReportedDeviceDesc);
}

/* Device Manager's "USB Serial Port (COM3)" becomes "USB Serial Port: EnOcean USB 300 DC". To be freed; or NULL. */
static char *name_of(HDEVINFO devices, SP_DEVINFO_DATA *device, const char *port)
{
    wchar_t wide[MAX_NAME + 1] = {0};

    if (!SetupDiGetDeviceRegistryPropertyW(devices, device, SPDRP_FRIENDLYNAME, NULL, (BYTE *)wide,
                                           MAX_NAME * sizeof *wide, NULL))
        return NULL;

    g_autofree char *name = text_of(wide);
    g_autofree char *ending = g_strdup_printf(" (%s)", port);
    g_autofree char *product = product_of(device->DevInst);

    if (!name)
        return NULL;
    if (g_str_has_suffix(name, ending))
        name[strlen(name) - strlen(ending)] = '\0';
    return product && !strstr(name, product) ? g_strconcat(name, ": ", product, NULL) : g_strdup(name);
}

static GHashTable *names_by_port(void)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    HDEVINFO devices = SetupDiGetClassDevsW(&GUID_DEVCLASS_PORTS, NULL, NULL, DIGCF_PRESENT);
    SP_DEVINFO_DATA device = {.cbSize = sizeof device};

    if (devices == INVALID_HANDLE_VALUE)
        return names;
    for (DWORD i = 0; SetupDiEnumDeviceInfo(devices, i, &device); i++) {
        char *port = port_of(devices, &device);

        if (port)
            g_hash_table_insert(names, port, name_of(devices, &device, port));
    }
    SetupDiDestroyDeviceInfoList(devices);
    return names;
}

/* COM9 comes before COM10. */
static int compare_ports(const void *one, const void *other)
{
    int longer = (int)strlen(one) - (int)strlen(other);

    return longer ? longer : strcmp(one, other);
}

static GSList *present_ports(void)
{
    GSList *ports = NULL;
    HKEY key;

    if (RegOpenKeyExW(HKEY_LOCAL_MACHINE, PORTS_KEY, 0, KEY_READ, &key) != ERROR_SUCCESS)
        return NULL;
    for (DWORD i = 0;; i++) {
        wchar_t device[MAX_NAME];
        wchar_t value[MAX_NAME + 1] = {0};
        DWORD device_length = MAX_NAME;
        DWORD size = MAX_NAME * sizeof *value;
        DWORD type;
        LSTATUS result = RegEnumValueW(key, i, device, &device_length, NULL, &type, (BYTE *)value, &size);

        if (result != ERROR_SUCCESS && result != ERROR_MORE_DATA)
            break;

        g_autofree char *port = result == ERROR_SUCCESS && type == REG_SZ ? text_of(value) : NULL;

        if (port && *port && !g_slist_find_custom(ports, port, compare_ports))
            ports = g_slist_insert_sorted(ports, g_steal_pointer(&port), compare_ports);
    }
    RegCloseKey(key);
    return ports;
}

void os_list_ports(os_port_fn found, void *context)
{
    g_autoptr(GHashTable) names = names_by_port();
    GSList *ports = present_ports();

    for (const GSList *each = ports; each; each = each->next) {
        const char *port = each->data;
        const char *name = g_hash_table_lookup(names, port);
        g_autofree char *path = g_strconcat(serial_is_com_name(port) ? "" : DEVICE_PREFIX, port, NULL);

        found(context, path, name ? name : port);
    }
    g_slist_free_full(ports, g_free);
}

char *os_port_device(const char *path)
{
    return g_ascii_strup(g_str_has_prefix(path, DEVICE_PREFIX) ? path + strlen(DEVICE_PREFIX) : path, -1);
}
