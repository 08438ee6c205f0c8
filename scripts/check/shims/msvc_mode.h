/* Lets Clang in MSVC mode read MinGW's headers, in place of Microsoft's. It is included first. */
#include <_mingw.h>

#undef __forceinline
#define __MINGW_IMPORT extern __declspec(dllimport)

/* Clang's own intrin.h defines these. */
#define __INTRINSIC_DEFINED___movsb
#define __INTRINSIC_DEFINED___movsd
#define __INTRINSIC_DEFINED___movsq
#define __INTRINSIC_DEFINED___movsw
#define __INTRINSIC_DEFINED___stosd
#define __INTRINSIC_DEFINED___stosq
#define __INTRINSIC_DEFINED___stosw
