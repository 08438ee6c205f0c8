/* The lowest set bit of a mask that is not 0, and a hint that memory will soon be read. */
#ifndef MJAI_BOT_BITS_H
#define MJAI_BOT_BITS_H

#include <stdint.h>

#include "compiler.h"

#if GNU_C

#define bits_lowest(mask) __builtin_ctzll(mask)
#define memory_prefetch(place) __builtin_prefetch(place)

#elif defined(_MSC_VER)

#include <intrin.h>
ALWAYS_INLINE int bits_lowest(uint64_t mask) {
    unsigned long position;
    _BitScanForward64(&position, mask);
    return (int)position;
}
#if X86_64
#define memory_prefetch(place) _mm_prefetch((const char *)(place), _MM_HINT_T0)
#else
#define memory_prefetch(place) ((void)(place))
#endif

#else

ALWAYS_INLINE int bits_lowest(uint64_t mask) {
    int position = 0;
    for (int width = 32; width; width /= 2)
        if (!(mask >> position & (((uint64_t)1 << width) - 1))) position += width;
    return position;
}
#define memory_prefetch(place) ((void)(place))

#endif

#endif
