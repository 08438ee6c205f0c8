/* Which compiler and processor the kernels are being built for.

   GNU_C is 1 where the extensions of GCC and Clang are used. Any other compiler gets plain C, which
   gives the same bits. Define MJAI_BOT_PLAIN_C to get it from GCC or Clang too. */
#ifndef MJAI_BOT_COMPILER_H
#define MJAI_BOT_COMPILER_H

#if defined(__GNUC__) && !defined(MJAI_BOT_PLAIN_C)
#define GNU_C 1
#else
#define GNU_C 0
#endif

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define X86_64 1
#else
#define X86_64 0
#endif

/* A fused multiply-add rounds once, not twice. Other compilers are told by a flag in setup.py. */
#if defined(_MSC_VER) && !defined(__clang__)
#pragma fp_contract(off)
#endif

#if GNU_C
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#elif defined(_MSC_VER)
#define ALWAYS_INLINE static __forceinline
#else
#define ALWAYS_INLINE static inline
#endif

#endif
