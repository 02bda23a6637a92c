/* The names and formats that ESP3, the radio telegram and remote management have in common.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-telegram.h"

static int hf_manufacturer = -1;

const value_string enocean_rorg_names[] = {
    {RORG_SECURE, "Secure"},
    {RORG_SECURE_WITH_RORG, "Secure with R-ORG"},
    {RORG_DECRYPTED, "Decrypted"},
    {RORG_SECURE_CHAIN, "Secure chain"},
    {RORG_SECURE_REMAN, "Secure ReMan"},
    {RORG_SECURE_TEACH_IN, "Secure teach-in"},
    {RORG_CDM, "CDM"},
    {RORG_4BS, "4BS"},
    {RORG_ADT, "ADT"},
    {RORG_SMART_ACK_RECLAIM, "Smart Ack reclaim"},
    {RORG_GP_TEACH_IN, "GP teach-in"},
    {RORG_GP_RESPONSE, "GP teach-in response"},
    {RORG_GP_COMPLETE, "GP complete data"},
    {RORG_GP_SELECTIVE, "GP selective data"},
    {RORG_SYS_EX, "SYS_EX"},
    {RORG_SMART_ACK_REQUEST, "Smart Ack learn request"},
    {RORG_SMART_ACK_ANSWER, "Smart Ack learn answer"},
    {RORG_SIGNAL, "Signal"},
    {RORG_MSC, "MSC"},
    {RORG_VLD, "VLD"},
    {RORG_UTE, "UTE"},
    {RORG_1BS, "1BS"},
    {RORG_RPS, "RPS"},
    {0, NULL},
};

const value_string enocean_confirm_codes[] = {
    {0x00, "Learn in"},
    {0x11, "Refused: EEP not accepted"},
    {0x12, "Refused: the postmaster has no free mailbox"},
    {0x13, "Refused: the controller is full"},
    {0x14, "Refused: signal too weak"},
    {0x20, "Learn out"},
    {0xFF, "Not supported"},
    {0, NULL},
};

/* The EnOcean Alliance's IDs, after the list in futomi/node-enocean-utils. */
static const value_string manufacturer_names[] = {
    {0x000, "No manufacturer"},
    {0x001, "PEHA"},
    {0x002, "Thermokon"},
    {0x003, "Servodan"},
    {0x004, "Echoflex Solutions"},
    {0x005, "AWAG Elektrotechnik"},
    {0x006, "Hardmeier Electronics"},
    {0x007, "Regulvar"},
    {0x008, "Ad Hoc Electronics"},
    {0x009, "Distech Controls"},
    {0x00A, "Kieback&Peter"},
    {0x00B, "EnOcean"},
    {0x00C, "ViCOS"},
    {0x00D, "Eltako"},
    {0x00E, "Leviton"},
    {0x00F, "Honeywell"},
    {0x010, "Spartan Peripheral Devices"},
    {0x011, "Siemens"},
    {0x012, "t-mac"},
    {0x013, "Reliable Controls"},
    {0x014, "Elsner Elektronik"},
    {0x015, "Diehl Controls"},
    {0x016, "BSC Computer"},
    {0x017, "S+S Regeltechnik"},
    {0x018, "Masco"},
    {0x019, "Intesis Software"},
    {0x01A, "Viessmann"},
    {0x01B, "Lutuo Technology"},
    {0x01C, "CAN2GO"},
    {0x01D, "SAUTER"},
    {0x01E, "BootUp"},
    {0x01F, "OSRAM Sylvania"},
    {0x020, "Unotech"},
    {0x021, "Delta Controls"},
    {0x022, "Unitronic"},
    {0x023, "NanoSense"},
    {0x024, "The S4 Group"},
    {0x025, "Viessmann Hausautomation"},
    {0x026, "GE"},
    {0x027, "MAICO"},
    {0x028, "Ruskin"},
    {0x029, "Magnum Energy Solutions"},
    {0x02A, "KMC Controls"},
    {0x02B, "Ecologix Controls"},
    {0x02C, "Trio2Sys"},
    {0x02D, "AFRISO-EURO-INDEX"},
    {0x02E, "Waldmann"},
    {0x030, "NEC Platforms"},
    {0x031, "ITEC"},
    {0x032, "SIMICX"},
    {0x033, "Permundo"},
    {0x034, "Eurotronic Technology"},
    {0x035, "Art Japan"},
    {0x036, "Tiansu Automation Control System"},
    {0x037, "Weinzierl Engineering"},
    {0x038, "Gruppo Giordano Idea"},
    {0x039, "alphaEOS"},
    {0x03A, "Tag Technologies"},
    {0x03B, "Wattstopper"},
    {0x03C, "Pressac Communications"},
    {0x03E, "Giga-Concept"},
    {0x03F, "Sensortec"},
    {0x040, "Jäger Direkt"},
    {0x041, "Air System Components"},
    {0x042, "Ermine"},
    {0x043, "SODA"},
    {0x044, "EKE Automation"},
    {0x045, "Holter Regelarmaturen"},
    {0x046, "ID-RF (NodOn)"},
    {0x047, "DEUTA Controls"},
    {0x048, "Ewattch"},
    {0x049, "Micropelt"},
    {0x04A, "Caleffi"},
    {0x04B, "Digital Concepts"},
    {0x04C, "Emerson Climate Technologies"},
    {0x04D, "ADEE Electronic"},
    {0x04E, "Altecon"},
    {0x04F, "Nanjing Putian Telecommunications"},
    {0x050, "Terralux"},
    {0x051, "Menred"},
    {0x052, "iEXERGY"},
    {0x053, "Oventrop"},
    {0x054, "Building Automation Products"},
    {0x055, "Functional Devices"},
    {0x056, "OGGA"},
    {0x057, "Itho Daalderop"},
    {0x058, "RESOL"},
    {0x059, "Advanced Devices"},
    {0x05A, "Autani"},
    {0x05B, "Dr. Riedel"},
    {0x05C, "HOPPE"},
    {0x05D, "SIEGENIA-AUBI"},
    {0x05E, "ADEO Services"},
    {0x05F, "EiMSIG"},
    {0x060, "Vimar"},
    {0x061, "Glen Dimplex"},
    {0x062, "PMDM"},
    {0x063, "Hubbell Lighting"},
    {0x064, "Debflex"},
    {0x065, "Perfactory Sensorsystems"},
    {0x066, "Watty"},
    {0x067, "WAGO"},
    {0x068, "KESSEL"},
    {0x069, "Winkhaus"},
    {0x06A, "Decelect"},
    {0x06B, "MST Industries"},
    {0x06C, "Becker-Antriebe"},
    {0x06D, "Nexelec"},
    {0x06E, "Wieland Electric"},
    {0x06F, "Avidsen"},
    {0x070, "CWS-boco"},
    {0x071, "Roto Frank"},
    {0x072, "ALM Controls"},
    {0x073, "Tommaso Technologies"},
    {0x074, "REHAU"},
    {0x079, "Ventilairsec"},
    {0x7FF, "Shared ID"},
    {0, NULL},
};

value_string_ext enocean_manufacturers = VALUE_STRING_EXT_INIT(manufacturer_names);

void enocean_say_manufacturer(info_line_t *text, uint32_t manufacturer)
{
    const char *name = text->wanted ? try_val_to_str_ext(manufacturer, &enocean_manufacturers) : "";

    if (name)
        info_add(text, ", ", name);
    else
        info_hex(text, ", manufacturer 0x", manufacturer, 3);
}

void enocean_add_version(const cursor_t *at, const layout_t *field)
{
    const uint8_t *part = tvb_get_ptr(at->tvb, at->offset, field->size);
    info_line_t version;

    info_init(&version, at->tree || at->frame->info->wanted);
    for (int i = 0; i < field->size; i++)
        info_uint(&version, i ? "." : "", part[i]);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, version.chars);
    info_add(at->frame->info, ", ", field->say);
    info_add(at->frame->info, " ", version.chars);
}

void telegram_add_manufacturer(const cursor_t *data, int offset, int length, uint32_t manufacturer)
{
    proto_tree_add_uint(data->tree, hf_manufacturer, data->tvb, offset, length, manufacturer & MANUFACTURER_MASK);
    enocean_say_manufacturer(data->frame->info, manufacturer & MANUFACTURER_MASK);
}

void telegram_undecoded(cursor_t *data)
{
    if (cursor_left(data) > 0)
        info_bytes(data->frame->info, ", data ", data->tvb, data->offset, cursor_left(data), MAX_BYTES_SAID);
    cursor_undecoded(data);
}

void telegram_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_manufacturer,
         {"Manufacturer", "enocean.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &enocean_manufacturers, 0x0,
          NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
