{
  "includes": ["../common/addon.gypi"],
  "targets": [{ "target_name": "hackrf", "sources": ["device.cc", "rig.cc"] }]
}
