// UHD's C API as a C compiler sees it. To C++ its headers also show UHD's insides, which need Boost's headers,
// and libuhd-dev does not install those.
#pragma once
#pragma GCC system_header

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

#pragma push_macro("__cplusplus")
#undef __cplusplus
extern "C" {
#include <uhd.h>
}
#pragma pop_macro("__cplusplus")
