# Practice: games in which the play-out policy tries moves that it scores a little lower, with a
# record of each decision to learn from. The record also has what the seat could not see. Only the
# baseline reads that, which takes luck out of a move's result and chooses no move.

cdef enum:
    TRIED = 4  # candidates of a decision: the best three, and one drawn from the others
    LONGEST_GAME = 4096  # decisions; a longer one is cut at the end of a hand
    LONGEST_HAND = 512

cdef struct HiddenHand:  # of a hand as its seat last left it, with the tiles truly left in the wall
    float tenpai, one_shanten, shanten, root_ukeire, wait_live, may_ron, win_rate, doras, no_yaku
    float cost, pushing, waits_held, waits_spare

cdef struct Hidden:
    float own_ukeire, own_wait, own_wait_held, deal_in
    HiddenHand first, second, third

cdef struct HiddenRow:
    Hidden hidden

cdef struct Left:  # what a seat's last decision left it with
    Prospects row
    uint64_t useful
    int follow

cdef struct Turn:  # one decision, in floats
    float hand, seat, played, unit
    float scores[TRIED]  # without the style. The best is first
    float probabilities[TRIED]  # of being played
    Situation situation
    Hidden hidden
    Prospects rows[TRIED]

HIDDEN_FEATURES = column_names((<HiddenRow*>numbered_row())[0])
TURN = np.dtype([
    *((name, np.float32) for name in ("hand", "seat", "played", "unit")),
    ("scores", np.float32, TRIED),
    ("probabilities", np.float32, TRIED),
    ("situation", np.float32, SHARED_FEATURES),
    ("hidden", np.float32, len(HIDDEN_FEATURES)),
    ("rows", np.float32, (TRIED, len(POLICY_FEATURES) - SHARED_FEATURES)),
])


cdef inline float uniform(uint64_t* state) noexcept nogil:
    state[0] = scramble(state[0])
    return (state[0] >> 40) / <float>(1 << 24)


cdef int draw_index(const float* weights, int count, uint64_t* state) noexcept nogil:
    """In proportion to the weights; -1 if they are all zero."""
    cdef float total = 0
    cdef int index, drawn = -1
    for index in range(count):
        total += weights[index]
    total *= uniform(state)
    for index in range(count):
        if weights[index] > 0 and total >= 0:
            drawn, total = index, total - weights[index]
    return drawn


cdef void pick_tried(
    const Choice* choice, const float* scores, const Style* style, float temperature,
    uint64_t* state, int* tried, float* probabilities,
) noexcept nogil:
    """A candidate's probability falls with the cube of its gap, so that few are never tried."""
    cdef float[MOST_CANDIDATES] weights
    cdef float highest = NO_FLOOR, total = 0, gap
    cdef int index, place, best
    for index in range(choice.count):
        weights[index] = scores[index] + bias_of(style, &choice.rows[index])
        highest = max(highest, weights[index])
    for index in range(choice.count):
        gap = 1 + (highest - weights[index]) / (3 * temperature)
        weights[index] = 1 / (gap * gap * gap) + 1e-12
        total += weights[index]
    for place in range(TRIED):
        best, probabilities[place] = -1, 0
        for index in range(choice.count):
            if weights[index] and (best < 0 or scores[index] > scores[best]):
                best = index
            if place == TRIED - 1:
                probabilities[place] += weights[index] / total
        if place == TRIED - 1:
            best = draw_index(weights, choice.count, state)
        elif best >= 0:
            probabilities[place], weights[best] = weights[best] / total, 0
        tried[place] = best if best >= 0 else tried[0]


cdef int in_wall(const Table* table, uint64_t kinds) noexcept nogil:
    cdef int suit, total = count_live(table.wall.counts, kinds)
    for suit in range(3):
        total += table.wall.counts[KINDS + suit] * (kinds >> 4 + 9 * suit & 1)
    return total


cdef void write_hidden_hand(
    const Table* table, const Stakes* stakes, int index, const Left* left, HiddenHand* out
) noexcept nogil:
    cdef const Prospects* row = &left.row
    cdef const Seat* seat = &table.public.seats[index]
    cdef const Concealed* own = &table.hands[stakes.seat]
    cdef uint64_t waits = table.hands[index].waits
    cdef float points = 8000 * (
        row.wait.damaten_value if waits and not seat.riichi else row.wait.value
    )
    cdef Analysis hand
    out.tenpai, out.one_shanten = waits != 0, row.speed.one_shanten
    out.shanten, out.root_ukeire = row.speed.shanten, sqrtf(in_wall(table, left.useful) / 20.0)
    out.wait_live, out.win_rate = in_wall(table, waits) / 4.0, row.promise.win_rate
    out.may_ron = waits != 0 and row.wait.furiten == 0 and seat.riichi + row.wait.with_yaku > 0
    out.doras, out.no_yaku, out.pushing = row.shape.doras, row.yaku.no_yaku, row.safety.root_risk
    out.cost = cost_of_loss(
        stakes, index, points * (1.5 if index == dealer_of(&table.public) else 1)
    )
    if out.may_ron and count_live(own.counts, waits):
        examine(&own.packed, 4 - table.public.seats[stakes.seat].meld_count, True, &hand)
        out.waits_held = out.cost
        out.waits_spare = out.cost * (waits & hand.spare != 0)


cdef void write_hidden(
    const Table* table, const Choice* choice, const int* tried, const Left* left, Turn* turn
) noexcept nogil:
    cdef Hidden* out = &turn.hidden
    cdef HiddenHand* hand
    cdef uint64_t useful = choice.useful[tried[0]]
    cdef int place, other, seat, tile
    out.own_ukeire = sqrtf(in_wall(table, useful) / 20.0)
    out.own_wait = turn.rows[0].speed.tenpai * in_wall(table, useful) / 4
    for other in range(3):
        seat, hand = choice.opponents[other], &out.first + other
        write_hidden_hand(table, &choice.stakes, seat, &left[seat], hand)
        out.own_wait_held += count_live(table.hands[seat].counts, useful)
        for place in range(TRIED):
            tile = choice.follows[tried[place]]
            if move_type(choice.moves[tried[place]]) == DISCARD:
                tile = move_tile(choice.moves[tried[place]], 0)
            if tile != NO_TILE and table.hands[seat].waits >> kind_of(tile) & 1:
                out.deal_in += 2 * turn.probabilities[place] * hand.may_ron * hand.cost
    out.own_wait_held *= turn.rows[0].speed.tenpai / 4


cdef bint try_move(
    const Net* net, Table* table, const Aim* aim, const Style* style, float temperature,
    uint64_t* state, Left* left, Turn* turn,
) noexcept nogil:
    """Makes one move. Returns whether it was weighed, and so written into `turn`."""
    cdef View view = view_of(table, table.actor)
    cdef int[MOST_MOVES] moves
    cdef float[MOST_CANDIDATES] scores
    cdef int[TRIED] tried
    cdef Choice choice
    cdef int place, count = legal_moves(view, moves), ruled = move_by_rule(view, moves, count)
    if has_declared(table):
        make(table, discard_of(table, left[view.seat].follow))
        return False
    if ruled >= 0 and move_type(ruled) != DISCARD:
        make(table, ruled)
        return False
    list_candidates(view, aim, moves, count, &choice)
    score_candidates(net, &choice, scores)
    memset(turn, 0, sizeof(Turn))
    pick_tried(&choice, scores, style, temperature, state, tried, turn.probabilities)
    for place in range(TRIED):
        turn.scores[place], turn.rows[place] = scores[tried[place]], choice.rows[tried[place]]
    place = draw_index(turn.probabilities, TRIED, state)
    turn.seat, turn.played, turn.unit = view.seat, place, score_unit(&choice.stakes)
    turn.situation = choice.situation
    write_hidden(table, &choice, tried, left, turn)
    place = tried[place]
    left[view.seat] = Left(choice.rows[place], choice.useful[place], choice.follows[place])
    make(table, choice.moves[place])
    return True


def practise(
    PlayoutPolicy policy not None, Position first not None, uint64_t seed, rank_points,
    float per_point, styles, float temperature,
):
    """One game from the standing of `first`. Each seat has a `Style`.

    Returns a TURN for each decision, and for each hand its round and two rows as of
    `PlayoutPolicy.play_out`: one before it, whose ending means nothing, and one after.
    """
    cdef Table table = first.table
    cdef Aim aim = aim_of(rank_points, per_point)
    cdef Style[4] biases
    cdef Left[4] left
    cdef uint64_t state = scramble(~seed)
    cdef int seat, count = 0, hand = 0
    cdef bint going = True
    if not temperature > 0:
        raise ValueError("the temperature must be above zero")
    for seat in range(4):
        biases[seat] = style_of(styles[seat])
    floats = np.empty((LONGEST_GAME, sizeof(Turn) // sizeof(float)), np.float32)
    hands = np.zeros((LONGEST_GAME // 64, 13), np.int32)
    cdef Turn* turns = <Turn*>first_row(floats)
    cdef int32_t* out = <int32_t*>first_row(hands)
    with nogil:
        while going and count + LONGEST_HAND <= LONGEST_GAME and hand < LONGEST_GAME // 64:
            deal(&table, seed)
            memset(left, 0, sizeof(left))
            out[0] = table.public.round
            write_end(&table, out + 1)
            while table.public.phase != OVER:
                if try_move(
                    &policy.net, &table, &aim, &biases[table.actor], temperature, &state, left,
                    &turns[count],
                ):
                    turns[count].hand = hand
                    count += 1
            write_end(&table, out + 7)
            out += 13
            hand += 1
            going = next_hand(&table)
    return floats[:count].copy().view(TURN)[:, 0], hands[:hand]
