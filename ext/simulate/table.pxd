from libc.stdint cimport int32_t, uint8_t, uint64_t

from mjai_bot.ext.simulate.state cimport Concealed, Public, Table, View


cdef struct SeatView:  # a View that owns its data
    Public public
    Concealed own
    int32_t seat


cdef class Position:
    cdef Table table


cdef uint64_t scramble(uint64_t number) noexcept nogil
cdef void deal(Table* table, uint64_t seed) noexcept nogil
cdef void reshuffle(Table* table, uint64_t seed) noexcept nogil
cdef void swap_draw(Table* table, int tile) noexcept nogil
cdef int legal_moves(View view, int* moves) noexcept nogil
cdef void make(Table* table, int move) noexcept nogil
cdef bint next_hand(Table* table) noexcept nogil
cdef int tiles_of(const Concealed* own, int kind, uint8_t* tiles) noexcept nogil
cdef void add_tile(Concealed* own, int tile) noexcept nogil
cdef void remove_tile(Concealed* own, int tile) noexcept nogil
cdef uint64_t barred_after(int call) noexcept nogil
cdef int basic_points(int han, int fu, int yakuman) noexcept nogil
cdef int read_view(bytes packed, SeatView* out) except -1
