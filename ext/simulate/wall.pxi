# The wall, and tiles moving in and out of a concealed hand.
#
# A tile is picked only when it is taken, by a hash of the seed, the stream and how many tiles the
# stream has given. Each seat draws from its own stream. So two forks with one seed give a seat the
# same tiles, whoever has called in between, unless another seat has taken them first.

cdef uint64_t scramble(uint64_t number) noexcept nogil:
    """SplitMix64."""
    number += 0x9E3779B97F4A7C15ULL
    number = (number ^ number >> 30) * 0xBF58476D1CE4E5B9ULL
    number = (number ^ number >> 27) * 0x94D049BB133111EBULL
    return number ^ number >> 31


cdef void fill_wall(Table* table) noexcept nogil:
    cdef int suit
    memset(table.wall.counts, 4, KINDS)
    for suit in range(3):
        table.wall.counts[KINDS + suit] = table.public.red_fives
        table.wall.counts[4 + 9 * suit] -= table.public.red_fives


cdef int random_tile(Table* table, int stream) noexcept nogil:
    """Tries the 136 tiles at random until it meets one that is still in the wall."""
    cdef Wall* wall = &table.wall
    cdef uint64_t state = scramble(wall.seed + (stream << 8 | wall.taken[stream]))
    cdef int place, tile, copy
    while True:
        place = (state >> 32) * 136 >> 32
        tile, copy = place >> 2, place & 3
        if copy == 3 and table.public.red_fives and tile < EAST and tile % 9 == 4:
            tile, copy = KINDS + tile // 9, 0
        if copy < wall.counts[tile]:
            return tile
        state = scramble(state)


cdef int take(Table* table, int stream) noexcept nogil:
    cdef Wall* wall = &table.wall
    cdef int script = max(stream - REPLACEMENTS, 0), tile
    cdef int place = wall.taken[stream] if script else DRAWS - table.public.wall
    if stream != DEALS and place < wall.scripted[script]:
        tile = wall.script[script][place]
    else:
        tile = random_tile(table, stream)
    wall.counts[tile] -= 1
    wall.taken[stream] += 1
    return tile


cdef void reshuffle(Table* table, uint64_t seed) noexcept nogil:
    """Forgets the order of all that nobody has seen."""
    table.wall.seed = scramble(seed)
    memset(table.wall.scripted, 0, sizeof(table.wall.scripted))


cdef void add_tile(Concealed* own, int tile) noexcept nogil:
    cdef int kind = kind_of(tile)
    own.counts[kind] += 1
    own.packed.suit[kind // 9] += digit(kind)
    own.reds |= red_bit(tile)


cdef void remove_tile(Concealed* own, int tile) noexcept nogil:
    cdef int kind = kind_of(tile)
    own.counts[kind] -= 1
    own.packed.suit[kind // 9] -= digit(kind)
    own.reds &= ~red_bit(tile)


cdef inline bint holds_red(const Concealed* own, int kind) noexcept nogil:
    return kind < EAST and kind % 9 == 4 and own.reds >> kind // 9 & 1 != 0


cdef int tiles_of(const Concealed* own, int kind, uint8_t* tiles) noexcept nogil:
    """The different tiles held of a kind: none, the plain one, the red one, or both."""
    cdef bint red = holds_red(own, kind)
    cdef int count = own.counts[kind] > red
    tiles[0] = kind
    if red:
        tiles[count] = KINDS + kind // 9
    return count + red


cdef uint64_t waits_of(Hand hand, int melds) noexcept nogil:
    cdef Analysis analysis
    examine(&hand, 4 - melds, True, &analysis)
    return analysis.useful if analysis.shanten == 0 else 0


cdef void swap_draw(Table* table, int tile) noexcept nogil:
    """As if the seat that has just drawn had drawn this tile of the wall."""
    cdef Concealed* own = &table.hands[table.actor]
    remove_tile(own, own.drawn)
    table.wall.counts[own.drawn] += 1
    table.wall.counts[tile] -= 1
    add_tile(own, tile)
    own.drawn = tile
