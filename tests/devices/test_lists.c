/* What the readers make of a text. A device is written as "kind id|name|profiles|first byte of each key".
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "devices/reader.h"

#define KEY "A1112233445566778899AABBCCDDEEFF"
#define OTHER_KEY "B2112233445566778899AABBCCDDEEFF"

static const char *const cases[][2] = {
    /* Spreadsheets */
    {"Keys for Mill Lane;;\nOrder;123456;\n\nAES key;Serial number;Maker;Location\n" KEY ";4960271;EFE;Flat 1, heat\n"
     ";;;\n;\"52953425\";KAM;\"The \"\"Old\"\"\nMill\"\nTotal;;;\n",
     "M 04960271|Flat 1, heat||A1\nM 52953425|The \"Old\" Mill||\n"},
    {"1\tHall\t05:A1:B2:C3\tM5-38-08\t2026-03-14\n2\tBath\t0x512f6a7\t\t2026-03-15",
     "E 05A1B2C3|Hall|A53808/00D|\n? 0512F6A7|Bath||\n"},
    {"ID,Address,Meter no.,Name\n1,Mill Lane 4,1234567.0,Attic\n2,Mill Lane 5,1ESY1160123456,Shed\n",
     "M 01234567|Attic||\nM 60123456|Shed||\n"},
    {"ID,EEP,Maker,Sender ID\n00-00-00-0B,\"F6_00_00,A5_3F_7F\",Eltako,FF800001\n", "E 0000000B||A53F7F/00D|\n"},
    {"71234568 " KEY "\n71234568 " OTHER_KEY "\n71234568 " KEY "\n", "? 71234568|||A1B2\n"},
    {"Z\xE4hlernummer;Bezeichnung\r71234568;K\xFC"
     "che\r",
     "M 71234568|Küche||\n"},
    {"id;name;key\n5,30E+07;a;" KEY "\n71234568;b;A11122\n" KEY ";c;\n71234569;" OTHER_KEY ";" KEY
     "\n71234570;e;NOKEY\n",
     "line 2, id 5,30E+07: The id has become a number with an exponent. Give its column the format Text\n"
     "line 3, id 71234568: The key needs 32 hex digits, not 6\nline 4: The id needs 1 to 8 hex digits, not 32\n"
     "? 71234568|b||\n? 71234569|||A1\n? 71234570|e||\n"},
    {"71234568,81234568\n71234569,81234569\n",
     "Columns 1 and 2 both look like ids. Head only the right one \"ID\", or delete the other\n"},
    {"Serial,ID\n71234568,81234568\n", "? 81234568|||\n"},
    {"id,old key,new key\n71234568," KEY "," OTHER_KEY "\n",
     "Columns 2 and 3 both look like keys. Head only the right one \"Key\", or delete the other\n"},
    {"05A1B2C3,A5-02-05\n05A1B2C3,F6-02-01\n05A1B2C3,A5-04-01\n05A1B2C3,A5-02-05\n",
     "line 3, id 05A1B2C3: It has two profiles of one R-ORG, so neither is used\nE 05A1B2C3||F60201|\n"},
    {"ID,EEP,Maker\n05A1B2C3,A5-08-01/00D,\n05A1B2C3,A5-08-01,Eltako FBH55SB\n05A1B2C4,A5-08-01,FIBARO\n",
     "E 05A1B2C3||A50801/00DFBH55SB|\nE 05A1B2C4||A50801|\n"},
    {"Nothing to see here, really.\nSince 2026-03-14\n", ""},

    /* Configurations */
    {"Bridge enocean:bridge:usb \"USB\" [ path=\"/dev/ttyUSB0\" ] {\n// Thing x y \"Old\" [ enoceanId=\"01010101\" ]\n"
     "/*\nThing x y \"Old\" [ enoceanId=\"02020202\" ]\n*/\n Thing rollershutter b \"Blind [1]\" @ \"Hall\"\n [\n"
     "  receivingEEPId=\"F6_00_00\",\"A5_3F_7F_EltakoFSB\",\n  sendingEEPId=\"A5_38_08_02\", enoceanId=\"0512f6a7\"\n "
     "]\n"
     " contact c @ \"Hall\" [ enoceanId=\"05A1B2C3\", receivingEEPId=\"D5_00_01\" ]\n}\n",
     "E 0512F6A7|Blind [1]|A53F7F/00DFSB|\nE 05A1B2C3||D50001|\n"},
    {"UID: enocean:x:usb:a\nlabel: Bath\nconfiguration:\n  receivingEEPId:\n    - D2_01_0F_NODON\n    - F6_02_01\n"
     "  enoceanId: \"0512f6a7\"\nchannels:\n  - id: x\n    label: Switch\n",
     "E 0512F6A7|Bath|D2010F/046 F60201|\n"},
    {"[CONFIG]\nmqtt_pwd = secret\n[hall] # up\naddress\t= 0x05A1B2C3 # back\nrorg = 0xA5\nfunc = 16\ntype = 0x05\n"
     "[virtual]\naddress = 0xFFFFFFFF\nsender = 0xFF800001\nrorg = 0xF6\nfunc = 2\ntype = 1\n"
     "[blind]\naddress = 0x0512F6A7\nmodel = eltako/fsb14\nsender = 0xFF800002\n",
     "E 05A1B2C3|hall|A51005|\nS FF800001|virtual|F60201|\nS FF800002||A53F7F/00DFSB14|\nE "
     "0512F6A7|blind|A53F7F/00DFSB14|\n"},
    {"gateway:\n- id: 1\n  base_id: FF-AA-80-00\n  devices:\n    climate:\n    - sender:\n        eep: A5-10-06\n"
     "        id: 00-00-B0-08\n      thermostat: {id: FF-EE-55-81, eep: A5-10-12}\n      id: 00-00-00-08\n"
     "      eep: A5-10-06\n      name: Heating #1 password: secret\n    - id: FF-00-00-01 left\n"
     "      name: Rocker password: secret\n",
     "S 0000B008||A51006/00D|\nS FFEE5581||A51012|\nE 00000008|Heating|A51006/00D|\nE FF000001|Rocker||\n"},
    {"define a EnOcean 05A1B2C3\nattr a subType tempHumiSensor.02\ndefine log FileLog a.log a\nattr log eep A5-02-05\n"
     "attr a manufID 00D\nattr a subDef FF800001\ndefmod b EnOcean 0512F6A7 D2-01-01\nattr b subType contact\n"
     "define c EnOcean 0512F6A8\nattr c subType roomSensorControl.05\ndefine d EnOcean getNextID A5-38-08\n",
     "S FF800001||A50402/00D|\nE 05A1B2C3|a|A50402/00D|\nE 0512F6A7|b|D20101|\nE 0512F6A8|c||\n"},
    {"define a EnOcean 05A1B2C3 A5-38-08\nattr a model Eltako_FSR14M\nattr a subDef FF800001\n",
     "S FF800001||A53808/00D|\nE 05A1B2C3|a|A53808/00DFSR14M|\n"},
    {"name=Tap\ndriver=auto\nid=71234568.M=KAM\nkey=" KEY "\nname=Rest\nid=7*\nkey=" KEY "\n",
     "line 6, id 7*: Character 2 of the id is not a hex digit\nM 71234568|Tap||A1\n"},

    /* Lines of logs */
    {"DEBUG: Created sensor: {'name': \"Tom's\", 'address': 94483139, 'rorg': 165, 'func': 16, 'type': 5}\n"
     "DEBUG: Created sensor: {'name': 'spare'}\n",
     "E 05A1B2C3|Tom's|A51005|\n"},
    {"[eltako] config: {'gateway': [{'id': 1, 'name': 'Bus', 'devices': {'cover': [{'sender': {'id': '00-00-B0-0B', "
     "'eep': 'H5-3F-7F'}, 'id': '00-00-00-0B', 'eep': 'G5-3F-7F'}], 'light': [{'id': '00-00-00-0D', 'name': "
     "'Lamp'}]}}]}",
     "S 0000B00B||A53F7F/00D|\nE 0000000B||A53F7F/00D|\nE 0000000D|Lamp||\n"},
    {"Added device with address 05:A1:B2:C3, EEP A5-7F-3F.ELTAKO.FSB and sender FF:9A:42:01",
     "E 05A1B2C3||A53F7F/00DFSB|\n"},
    {"Add device : {u'profils': [{u'func': u'10', u'type': u'05', u'rorg': u'a5'}, {'rorg': 'f6', 'func': '02', "
     "'type': '01'}], u'id': u'05A1B2C3'}",
     "E 05A1B2C3||A51005 F60201|\n"},
    {"INFO Item hall.temp listens to id 05A1B2C3 with eep A5_02_05 key TMP", "E 05A1B2C3|hall.temp|A50205|\n"},
    {"{\"meta\":{\"senderId\":\"01010101\"}}\n{\"payload\":{\"desc\":\"x\"},\"meta\":{\"eep\":\"a5-02-05\","
     "\"senderId\":"
     "\"05a1b2c3\"}}\nsensor:\n{ id: '0512f6a7',\neep: 'a5-04-01',\ndesc: 'bath' },\n",
     "E 05A1B2C3||A50205|\nE 0512F6A7|bath|A50401|\n"},
};

static const char kinds[] = "EM?";

static void describe(GString *text, const known_device_t *device)
{
    g_string_append_printf(text, "%c %08X|%s|", device->is_sender ? 'S' : kinds[device->kind], device->id,
                           device->name ? device->name : "");
    for (unsigned i = 0; i < device->profile_count; i++) {
        g_string_append_printf(text, "%s%06X", i ? " " : "", device->profiles[i].code);
        if (device->profiles[i].maker != DEVICE_ANY_MAKER)
            g_string_append_printf(text, "/%03X%s", device->profiles[i].maker, device->profiles[i].model);
    }
    g_string_append_c(text, '|');
    for (const device_key_t *key = device->key; key; key = key->next)
        g_string_append_printf(text, "%02X", key->bytes[0]);
    g_string_append_c(text, '\n');
}

static void check(const char *bytes, size_t length, const char *expected)
{
    g_autoptr(device_reader_t) reader = device_reader_new(false);
    g_autoptr(GString) text = g_string_new(NULL);

    device_reader_file(reader, bytes, length, text);
    for (unsigned i = 0; device_list_nth(device_reader_list(reader), i); i++)
        describe(text, device_list_nth(device_reader_list(reader), i));
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_sources(void)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"};

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(GStrv) lines = g_strsplit(cases[i][0], "\n", 0);
        g_autofree char *joined = g_strjoinv("\r\n", lines);
        g_autofree char *marked = g_strconcat("\xEF\xBB\xBF", joined, NULL);

        check(cases[i][0], strlen(cases[i][0]), cases[i][1]);
        for (size_t n = 0; n < G_N_ELEMENTS(encodings) && g_utf8_validate(marked, -1, NULL); n++) {
            gsize length;
            g_autofree char *bytes = g_convert(marked, -1, encodings[n], "UTF-8", NULL, &length, NULL);

            check(bytes, length, cases[i][1]);
        }
    }
    /* UTF-16 that is cut within a character. */
    check("\377\376I\0D\0;", 7, "It is not text. Save a spreadsheet as CSV\n");
    check("PK\3\4\24\0\0\0xl", 10, "It is not text. Save a spreadsheet as CSV\n");
}

static void test_wrong_profiles(void)
{
    static const char *const texts[] = {"A5-02",
                                        "A5-02-05_X",
                                        "A5_02_05_01",
                                        "Q5-38-08",
                                        "A5-40-00",
                                        "A5-7F-3F",
                                        "D4-00-01",
                                        "A5-38-08/800",
                                        "A5-38-08/FFF",
                                        "A5-38-08/Finder",
                                        "A5-38-08/XSR14",
                                        "A5-38-08/FSR(14)",
                                        "A5-38-08/FSR4567890123456"};

    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        device_profile_t profile;
        g_autofree char *error = device_profile_parse(texts[i], &profile);

        g_assert_nonnull(error);
    }
}

/* A log's devices are held while it is read, and its memory must stay constant. */
static void test_limit_of_log(void)
{
    g_autoptr(device_reader_t) reader = device_reader_new(true);
    g_autoptr(GString) text = g_string_new(NULL);

    for (unsigned id = 1; id <= DEVICES_MAX_LOGGED + 2; id++) {
        g_assert_true(device_reader_is_full(reader) == (id == DEVICES_MAX_LOGGED + 2));
        g_string_printf(text, "Item a listens to id %08X with eep A5_02_05", id);
        device_reader_line(reader, id, text->str);
    }
    device_reader_end(reader, g_string_truncate(text, 0));
    g_assert_cmpstr(text->str, ==, "line 10001: more than 10000 devices are named\n");
    g_assert_null(device_list_nth(device_reader_list(reader), DEVICES_MAX_LOGGED));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    g_test_add_func("/devices/sources", test_sources);
    g_test_add_func("/devices/wrong-profiles", test_wrong_profiles);
    g_test_add_func("/devices/limit-of-log", test_limit_of_log);
    return g_test_run();
}
