/* Whether the processor that runs the bot, and its operating system, support wide vectors. */
#ifndef MJAI_BOT_PROCESSOR_H
#define MJAI_BOT_PROCESSOR_H

#include "compiler.h"

#if X86_64 && (defined(_MSC_VER) || defined(__GNUC__))

#if defined(_MSC_VER)
#include <immintrin.h>
#include <intrin.h>
#define ask_processor(leaf, out) __cpuidex((int *)(out), leaf, 0)
#if defined(__clang__)
__attribute__((target("xsave")))
#endif
static inline unsigned saved_registers(void) { return (unsigned)_xgetbv(0); }
#else
#include <cpuid.h>
#define ask_processor(leaf, out) __cpuid_count(leaf, 0, out[0], out[1], out[2], out[3])
static inline unsigned saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

/* `features` are bits of EBX in CPUID's leaf 7. `registers` are bits of XCR0, which lists the
   registers that the operating system saves when it switches threads. */
static inline int processor_has(unsigned features, unsigned registers) {
    const unsigned osxsave_and_avx = 1u << 27 | 1u << 28;
    unsigned answer[4];
    ask_processor(0, answer);
    if (answer[0] < 7) return 0;
    ask_processor(1, answer);
    if ((answer[2] & osxsave_and_avx) != osxsave_and_avx) return 0;
    ask_processor(7, answer);
    return (answer[1] & features) == features && (saved_registers() & registers) == registers;
}

/* MSVC's /arch:AVX2 may also emit BMI1 and BMI2, and /arch:AVX512 takes F, DQ, CD, BW and VL. */
#define HAS_AVX2() processor_has(1u << 3 | 1u << 5 | 1u << 8, 0x06)
#define HAS_AVX512() processor_has(1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31, 0xE6)

#else
#define HAS_AVX2() 0
#define HAS_AVX512() 0
#endif

#endif
