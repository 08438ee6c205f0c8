/* Sixteen floats, one for each turn, held in the widest vectors that the compiler may use.
   Every operation works lane by lane, so all widths give the same bits. */
#ifndef MJAI_BOT_LANES_H
#define MJAI_BOT_LANES_H

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define PART_BYTES 64
#elif defined(__AVX2__)
#define PART_BYTES 32
#else
#define PART_BYTES 16
#endif
#define PARTS (64 / PART_BYTES)

typedef float Part __attribute__((vector_size(PART_BYTES), aligned(4)));
typedef int PartMask __attribute__((vector_size(PART_BYTES)));
typedef struct { Part part[PARTS]; } Lanes;

#if defined(__AVX512F__)
#define PART_MAX(a, b) _mm512_max_ps(a, b)
#elif defined(__AVX2__)
#define PART_MAX(a, b) _mm256_max_ps(a, b)
#elif defined(__SSE2__)
#define PART_MAX(a, b) _mm_max_ps(a, b)
#else
#define PART_MAX(a, b) (Part)((((a) > (b)) & (PartMask)(a)) | (~((a) > (b)) & (PartMask)(b)))
#endif

#define LANEWISE(signature, expression) \
    static inline __attribute__((always_inline)) Lanes signature { \
        Lanes out; \
        _Pragma("GCC unroll 4") \
        for (int i = 0; i < PARTS; i++) out.part[i] = expression; \
        return out; \
    }

LANEWISE(lanes_splat(float x), x - (Part){0})
LANEWISE(lanes_add(Lanes a, Lanes b), a.part[i] + b.part[i])
LANEWISE(lanes_sub(Lanes a, Lanes b), a.part[i] - b.part[i])
LANEWISE(lanes_mul(Lanes a, Lanes b), a.part[i] * b.part[i])
LANEWISE(lanes_scale(Lanes a, float x), a.part[i] * x)
LANEWISE(lanes_mad(Lanes a, Lanes b, Lanes c), a.part[i] * b.part[i] + c.part[i])
LANEWISE(lanes_max(Lanes a, Lanes b), PART_MAX(a.part[i], b.part[i]))
LANEWISE(lanes_if_above(Lanes a, Lanes b, Lanes x),
         (Part)((a.part[i] > b.part[i]) & (PartMask)x.part[i]))

static inline int lanes_same(Lanes a, Lanes b) {
#if defined(__AVX512F__)
    return !_mm512_cmpneq_ps_mask(a.part[0], b.part[0]);
#else
    PartMask differs = a.part[0] != b.part[0];
    for (int i = 1; i < PARTS; i++) differs |= a.part[i] != b.part[i];
#if defined(__AVX2__)
    return !_mm256_movemask_ps((__m256)differs);
#else
    return !(differs[0] | differs[1] | differs[2] | differs[3]);
#endif
#endif
}

static inline float lanes_sum(Lanes a) {
    float *x = (float *)&a, half[8];
    for (int i = 0; i < 8; i++) half[i] = x[i] + x[i + 8];
    return ((half[0] + half[4]) + (half[1] + half[5])) + ((half[2] + half[6]) + (half[3] + half[7]));
}

#if defined(__x86_64__)
#define HAS_AVX2() __builtin_cpu_supports("avx2")
#define HAS_AVX512() (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") \
                      && __builtin_cpu_supports("avx512vl"))
#else
#define HAS_AVX2() 0
#define HAS_AVX512() 0
#endif

#endif
