/* Loads acquire, stores release, and a swap is a full barrier. An addition orders nothing else. */
#ifndef MJAI_BOT_ATOMICS_H
#define MJAI_BOT_ATOMICS_H

#include <stdint.h>

#include "compiler.h"

#if GNU_C

#define LOAD(bits, type, place) __atomic_load_n(place, __ATOMIC_ACQUIRE)
#define STORE(bits, type, place, value) __atomic_store_n(place, value, __ATOMIC_RELEASE)
#define shared_add(place, amount) __atomic_fetch_add(place, amount, __ATOMIC_RELAXED)
#define shared_swap_if(place, old, value) __sync_bool_compare_and_swap(place, old, value)

#elif defined(_MSC_VER)

#include <intrin.h>
/* x86 keeps loads and stores in order by itself, so there only the compiler is held back. */
#if X86_64
#define FENCE() _ReadWriteBarrier()
#else
#define FENCE() __dmb(0xB) /* among all cores */
#endif
ALWAYS_INLINE int64_t then_fence(int64_t value) {
    FENCE();
    return value;
}
#define LOAD(bits, type, place) \
    (type) then_fence(__iso_volatile_load##bits((const volatile __int##bits *)(place)))
#define STORE(bits, type, place, value) \
    (FENCE(), __iso_volatile_store##bits((volatile __int##bits *)(place), (__int##bits)(value)))
#define shared_add(place, amount) _InterlockedExchangeAdd64(place, amount)
ALWAYS_INLINE int shared_swap_if(uint64_t *place, uint64_t old, uint64_t value) {
    return (uint64_t)_InterlockedCompareExchange64((volatile __int64 *)place, value, old) == old;
}

#else

#include <stdatomic.h>
#define LOAD(bits, type, place) atomic_load_explicit((_Atomic type *)(place), memory_order_acquire)
#define STORE(bits, type, place, value) \
    atomic_store_explicit((_Atomic type *)(place), value, memory_order_release)
#define shared_add(place, amount) \
    atomic_fetch_add_explicit((_Atomic int64_t *)(place), amount, memory_order_relaxed)
ALWAYS_INLINE int shared_swap_if(uint64_t *place, uint64_t old, uint64_t value) {
    return atomic_compare_exchange_strong((_Atomic uint64_t *)place, &old, value);
}

#endif

#define LOAD_AND_STORE(bits, type) \
    ALWAYS_INLINE type shared_load##bits(const type *place) { return LOAD(bits, type, place); } \
    ALWAYS_INLINE void shared_store##bits(type *place, type value) { \
        STORE(bits, type, place, value); \
    }

LOAD_AND_STORE(8, uint8_t)
LOAD_AND_STORE(16, uint16_t)
LOAD_AND_STORE(32, int)
LOAD_AND_STORE(64, uint64_t)

#undef LOAD
#undef STORE

#endif
