# What the three addons share. scripts/build-native.mjs gives the variables.
{
  "target_defaults": {
    "sources": ["binding.cc", "burst_queue.cc", "ring_writer.cc", "session.cc"],
    "include_dirs": ["..", "<(addon_api)"],
    "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS"],
    "cflags!": ["-O3", "-fno-exceptions"],
    "cflags_cc!": ["-fno-exceptions", "-fno-rtti"],
    "cflags_cc": ["-O2", "-fvisibility=hidden", "<@(vendor_cflags)"],
    "libraries": ["<@(vendor_libs)"],
    "xcode_settings": {
      "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
      "GCC_ENABLE_CPP_RTTI": "YES",
      "OTHER_CFLAGS": ["<@(vendor_cflags)"]
    },
    # A thread that is stuck in a vendor's library must not have its code unloaded.
    "conditions": [["OS=='linux'", { "ldflags": ["-Wl,-z,nodelete"] }]]
  }
}
