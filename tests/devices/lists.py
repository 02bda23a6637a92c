"""Each source's way to say that 05A1B2C3 is an A5-02-05, named hall where it has names. test_lists.c has more."""

PASSWORD = "opensesame"
KEY = "A1112233445566778899AABBCCDDEEFF"

NAMED = {
    "openHAB": 'Thing temperatureSensor t "hall" @ "Upstairs" [ enoceanId="05a1b2c3", receivingEEPId="A5_02_05" ]',
    "openHAB's UI": "UID: enocean:t\nlabel: hall\nconfiguration:\n  enoceanId: 05a1b2c3\n  receivingEEPId: A5_02_05",
    "enocean-mqtt": f"[CONFIG]\nmqtt_pwd = {PASSWORD}\n[hall]\naddress = 0x05A1B2C3\nrorg = 0xA5\nfunc = 2\ntype = 5",
    "its log": "Created sensor: {'name': 'hall', 'address': 94483139, 'rorg': 165, 'func': 2, 'type': 5}",
    "Eltako": f"- id: 05-A1-B2-C3\n  eep: A5-02-05\n  name: hall\n  password: {PASSWORD}",
    "Eltako's log": "[eltako] config: {'sensor': [{'id': '05-A1-B2-C3', 'name': 'hall', 'eep': 'A5-02-05'}]}",
    "FHEM": f"define hall EnOcean 05A1B2C3\nattr hall keyRcv {KEY}\nattr hall subType tempSensor.05",
    "SmartHomeNG": "Item hall listens to id 05A1B2C3 with eep A5_02_05 key TMP",
    "node-enocean": "sensor:\n { id: '05a1b2c3',\n   eep: 'a5-02-05',\n   desc: 'hall' },",
}
UNNAMED = {
    "enocean-async": "Added device with address 05:A1:B2:C3, EEP A5-02-05 and sender FF:9A:42:01",
    "Jeedom": "Add device : {u'id': u'05A1B2C3', u'profils': [{u'func': u'02', u'type': u'05', u'rorg': u'a5'}]}",
    "Node-RED": '{"meta":{"senderId":"05a1b2c3","eep":"a5-02-05"}}',
}
LISTS = {
    **NAMED,
    **UNNAMED,
    "CSV": f'My house\nID;Name;EEP;Key;SLF;RLC\n5A1B2C3;"hall";A5-02-05;{KEY};8B;01\n',
    "wmbusmeters": f"name=hall\nid=05a1b2c3\nkey={KEY}\n",
}
