# The Bellman equations of one 13-tile hand, for all turns at once.
#
# Lane t of `after` is the hand's value once its discard of turn t has passed: the Fold state of
# turn t + 1, or the washout. The hands that it can become are solved already, so `after` is the
# only unknown. Policy iteration finds it: fix the choices, which makes each turn linear in the
# next; run back through the turns; and repeat until the choices stand. Two rounds are usual.

cdef float NEVER = -1e30
cdef float NO_TILES = 1e-5  # what rounding may leave of the unseen tiles once all are taken

# Something that the seat may accept when a tile comes: a win, a draw that it keeps, or a call.
cdef struct Option:
    Lanes value
    float chance
    float points  # of a win
    const Edge* edge
    int edge_count  # calls of one tile from the left are one option

# One turn of a hand in one stance.
cdef struct Turn:
    const Chances* chances
    Lanes loss  # of letting every draw go
    Lanes passes
    int draw_count
    int take_count
    Option draws[34]
    Option takes[68]
    float last_value  # after the seat's last discard
    float last_ron
    float last_ron_points

# The value of not folding, as constant + slope * after.
cdef struct Line:
    Lanes constant
    Lanes slope
    Lanes draw_value  # of passing in the Take state

cdef struct Solver:
    const Mdp* inputs
    const Node* resting
    const Node* discarding
    const Edge* edges
    Lanes* after  # for each 13-tile hand
    Lanes* best  # for each 14-tile hand: the value of its best discard
    float unseen  # the unseen tiles, each weighted by its chance of being drawn
    Lanes unseen_loss[3]  # summed over the unseen tiles
    Lanes unseen_passes[3]


cdef inline float look_up(const float* table, const Edge* edge, int tsumo) noexcept nogil:
    """A win's entry in a table by han and fu, between two rows where han are only expected."""
    cdef int row = edge.target >> 16 * tsumo & 0xFF
    cdef const float* column = table + (edge.target >> 16 * tsumo + 8 & 0xFF)
    column += tsumo * HAN_ROWS * FU_COLUMNS
    if edge.extra == 0 or row >= 13:
        return column[row * FU_COLUMNS]
    row += edge.extra // HAN_UNIT
    cdef float low = column[min(row, 13) * FU_COLUMNS], high = column[min(row + 1, 13) * FU_COLUMNS]
    return low + (high - low) * (edge.extra % HAN_UNIT) * <float>(1.0 / HAN_UNIT)


cdef inline Option* offer(
    Option* options, int* count, const Edge* edge, float chance, Lanes value
) noexcept nogil:
    cdef Option* option = &options[count[0]]
    count[0] += 1
    option.value = value
    option.chance = chance
    option.edge = edge
    option.edge_count = 1
    return option


cdef inline void offer_win(
    const Mdp* inputs, Option* options, int* count, const Edge* edge, float chance,
    int stance, int tsumo,
) noexcept nogil:
    cdef float payoff = look_up(&inputs.win[stance][0][0][0], edge, tsumo)
    cdef Option* option = offer(options, count, edge, chance, splat(payoff))
    option.points = look_up(&inputs.points[stance][0][0][0], edge, tsumo)


cdef inline void weigh_takes(const Mdp* inputs, Turn* turn, float washout) noexcept nogil:
    """Turns chances for one discard into chances for the three, of which the first counts.

    Ron and pon may come from the first two. From the third, the left player's, chi may too.
    """
    cdef float anywhere = 0, left = 0, reach = 1, tries = 0, gain = 0
    cdef Option* option
    cdef int index
    turn.last_ron = turn.last_ron_points = 0
    for index in range(turn.take_count):
        option = &turn.takes[index]
        if option.edge.type & WIN:
            anywhere += option.chance
            left += option.chance
            if turns_of(&option.value)[0] > washout:
                turn.last_ron += option.chance
                turn.last_ron_points += option.chance * option.points
                gain += option.chance * (turns_of(&option.value)[0] - washout)
        elif option.edge_count == 0:
            anywhere += option.chance
        else:
            left += option.chance
    for index in range(inputs.last_discards):
        tries += reach
        reach *= 1 - turn.last_ron
    turn.last_value = washout + tries * gain
    turn.last_ron *= tries
    turn.last_ron_points *= tries
    cdef float crowding = 1 / max(left, <float>1)  # fitted chances need not add up to less than 1
    cdef float missed = 1 - anywhere * crowding
    cdef float first_two = (1 + missed) * crowding, third = missed * missed * crowding
    for index in range(turn.take_count):
        option = &turn.takes[index]
        if option.edge.type & WIN:
            option.chance *= first_two + third
        elif option.edge_count == 0:
            option.chance *= first_two
            option.edge_count = 1
        else:
            option.chance *= third


cdef void lay_out(const Solver* search, const Node* node, int stance, Turn* turn) noexcept nogil:
    """Collects what can happen to the hand in one turn."""
    cdef const Mdp* inputs = search.inputs
    cdef int index, kind, declared = stance != DAMATEN
    cdef int row = declared if declared or node.position.flags & TENPAI else NOTEN
    cdef const Chances* chances = &inputs.chances[row]
    cdef Lanes loss = search.unseen_loss[row], passes = search.unseen_passes[row]
    cdef float live = search.unseen, chance, draw
    cdef const Edge* edge
    cdef Option* left = NULL
    for index in range(node.taken.count):
        kind = node.taken.kinds[index]
        live -= inputs.drawn[kind]
        loss = sub(loss, scale(chances.loss[kind], inputs.drawn[kind]))
        passes = sub(passes, scale(chances.passes[kind], inputs.drawn[kind]))
    cdef float per_copy = 1 / live if live > NO_TILES else 0
    turn.chances = chances
    turn.loss = scale(loss, per_copy)
    turn.passes = scale(passes, per_copy) if per_copy else splat(1)
    turn.draw_count = turn.take_count = 0
    for index in range(node.edge_count):
        edge = &search.edges[node.first_edge + index]
        chance = chances.comes_out[edge.tile] * edge.live
        draw = inputs.drawn[edge.tile] * edge.live * per_copy
        if edge.type & WIN:
            if inputs.may_win and (declared or edge.type & TSUMO_YAKU):
                offer_win(inputs, turn.draws, &turn.draw_count, edge, draw, stance, 1)
            if inputs.may_win and (declared or edge.type & RON_YAKU):
                if not node.position.flags & FURITEN:
                    offer_win(inputs, turn.takes, &turn.take_count, edge, chance, stance, 0)
        elif declared:
            break
        elif edge.type == DRAW:
            offer(turn.draws, &turn.draw_count, edge, draw, search.best[edge.target])
        elif left != NULL and left.edge.tile == edge.tile:
            left.value = larger(left.value, search.best[edge.target])
            left.edge_count += 1
        else:
            if edge.type == PON:  # no edges marks it as the first two players' for weigh_takes
                left = offer(turn.takes, &turn.take_count, edge, chance, search.best[edge.target])
                left.edge_count = 0
            left = offer(turn.takes, &turn.take_count, edge, chance, search.best[edge.target])
    weigh_takes(inputs, turn, inputs.washout[2 if declared else node.position.flags & TENPAI])


cdef inline Lanes letting_go(const Chances* chances, int tile, Lanes after) noexcept nogil:
    """Q of discarding a tile into a hand of this value."""
    return mad(chances.passes[tile], after, chances.loss[tile])


cdef inline const Chances* discard_chances(const Solver* search, const Edge* edge) noexcept nogil:
    return &search.inputs.chances[DAMATEN if edge.type & TO_TENPAI else NOTEN]


cdef inline Lanes discard_value(const Solver* search, const Edge* edge) noexcept nogil:
    return letting_go(discard_chances(search, edge), edge.tile, search.after[edge.target])


cdef inline Line linearise(const Mdp* inputs, const Turn* turn, Lanes after) noexcept nogil:
    """Makes the choices that are best for this `after`."""
    cdef const Chances* chances = turn.chances
    cdef Lanes constant = turn.loss, slope = turn.passes, chance
    cdef Lanes taken = splat(0), gain = splat(0)
    cdef const Option* option
    cdef Line line
    cdef int index, tile
    for index in range(turn.draw_count):
        option = &turn.draws[index]
        tile = option.edge.tile
        chance = if_above(option.value, letting_go(chances, tile, after), splat(option.chance))
        constant = mad(chance, sub(option.value, chances.loss[tile]), constant)
        slope = sub(slope, mul(chance, chances.passes[tile]))
    line.draw_value = mad(slope, after, constant)
    for index in range(turn.take_count):
        option = &turn.takes[index]
        chance = if_above(option.value, line.draw_value, splat(option.chance))
        taken = add(taken, chance)
        gain = mad(chance, option.value, gain)
    cdef Lanes draws = sub(splat(1), mul(taken, inputs.exposure))
    constant = mad(draws, constant, mul(gain, inputs.exposure))
    line.constant = mad(chances.goes_on, constant, chances.other_payoff)
    line.slope = mul(mul(chances.goes_on, draws), slope)
    return line


cdef inline Lanes value_of(Line line, Lanes after) noexcept nogil:
    return mad(line.slope, after, line.constant)


cdef Lanes solve_turns(const Mdp* inputs, const Turn* turn, Lanes leave) noexcept nogil:
    """The hand's `after`, when each Fold state may also be left for the value `leave`."""
    cdef Lanes after = splat(turn.last_value)
    cdef Line line = linearise(inputs, turn, after), improved
    cdef float value
    cdef int t, _
    for _ in range(inputs.turns):  # each round settles one more turn at the least
        value = turn.last_value
        for t in range(inputs.turns - 1, 0, -1):
            value = turns_of(&line.constant)[t] + turns_of(&line.slope)[t] * value
            if turns_of(&leave)[t] > value:
                value = turns_of(&leave)[t]
            turns_of(&after)[t - 1] = value
        improved = linearise(inputs, turn, after)
        if same(improved.slope, line.slope) and same(improved.constant, line.constant):
            break
        line = improved
    return after


cdef inline Lanes fold_value(const Mdp* inputs, const Node* node, Lanes* lose) noexcept nogil:
    """U_Fold(q, t): the series of folding.pyx in every lane. `lose` may take P_FoldLose."""
    if not inputs.may_fold:
        return splat(NEVER)
    cdef uint8_t[34] counts
    cdef uint64_t[3] ranks = [0, 0, 0]
    cdef uint64_t rest = held_kinds(&node.position.hand)
    cdef Lanes value = inputs.fold_escape, alive = splat(1), reach, passes
    cdef int kind, rank, word, gone = 0
    unpack(&node.position.hand, counts)
    while rest:
        kind = lowest_bit(rest)
        rest &= rest - 1
        rank = inputs.fold_rank[kind][counts[kind]]
        ranks[rank >> 6] |= bit(rank & 63)
    for word in range(3):
        rest = ranks[word]
        while rest:
            kind = inputs.fold_kind[64 * word + lowest_bit(rest)]
            rest &= rest - 1
            passes = inputs.chances[NOTEN].passes[kind]
            reach = mul(alive, inputs.fold_reach[gone])
            value = sub(value, mul(reach, inputs.fold_cost[kind]))
            if lose != NULL:
                lose[0] = mad(reach, sub(splat(1), passes), lose[0])
            alive = mul(alive, passes)
            gone += counts[kind]
    return value


cdef inline bint can_declare(const Mdp* inputs, const Node* node) noexcept nogil:
    return inputs.may_riichi and node.position.flags & CLOSED


cdef inline Lanes riichi_value(const Solver* search, const Node* node, Turn* turn) noexcept nogil:
    """Lane t: the value of having declared with the discard of turn t - 1."""
    if not can_declare(search.inputs, node):
        return splat(NEVER)
    lay_out(search, node, RIICHI, turn)
    cdef Lanes after = solve_turns(search.inputs, turn, splat(NEVER))
    lay_out(search, node, IPPATSU, turn)
    return value_of(linearise(search.inputs, turn, after), after)


cdef inline int own_stance(const Mdp* inputs) noexcept nogil:
    return RIICHI if inputs.in_riichi else DAMATEN


cdef void solve_before_draw(const Solver* search, int64_t index) noexcept nogil:
    cdef const Node* node = &search.resting[index]
    cdef Turn turn
    if node.position.flags & VACANT:
        return
    cdef Lanes leave = larger(
        fold_value(search.inputs, node, NULL), riichi_value(search, node, &turn)
    )
    lay_out(search, node, own_stance(search.inputs), &turn)
    search.after[index] = solve_turns(search.inputs, &turn, leave)


cdef inline void solve_before_discard(const Solver* search, int64_t index) noexcept nogil:
    cdef const Node* node = &search.discarding[index]
    cdef Lanes best = splat(NEVER)
    cdef int number
    for number in range(node.edge_count):
        best = larger(best, discard_value(search, &search.edges[node.first_edge + number]))
    search.best[index] = best
