// How to print a number. The examples are for bits[12]:0xab.

#ifndef RULES_DSLX_XLS_PUBLIC_C_API_FORMAT_PREFERENCE_H_
#define RULES_DSLX_XLS_PUBLIC_C_API_FORMAT_PREFERENCE_H_

#include <stdint.h>

typedef int32_t xls_format_preference;
enum {
  xls_format_preference_default = 0,             // 171; hexadecimal above 64 bits
  xls_format_preference_binary = 1,              // 0b1010_1011
  xls_format_preference_signed_decimal = 2,      // 171
  xls_format_preference_unsigned_decimal = 3,    // 171
  xls_format_preference_hex = 4,                 // 0xab
  xls_format_preference_plain_binary = 5,        // 10101011
  xls_format_preference_plain_hex = 6,           // ab
  xls_format_preference_zero_padded_binary = 7,  // 0000_1010_1011
  xls_format_preference_zero_padded_hex = 8,     // 0ab
};

#endif
