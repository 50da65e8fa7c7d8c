{
  "includes": ["../common/addon.gypi"],
  "targets": [{ "target_name": "uhd", "sources": ["usrp.cc", "receiver.cc", "transmitter.cc", "rig.cc"] }]
}
