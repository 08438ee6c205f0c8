# The play-out policy: the candidate that a network scores highest. It sees only a View.

cdef enum:
    KOKUSHI_KINDS = 11  # with so many terminals and honours, a hand is played and not aborted

cdef struct Style:  # biases of a score: against a unit of risk, for a call, and for riichi
    float caution, calling, riichi

cdef int SHARED = SHARED_FEATURES
cdef Style BALANCED = Style(0, 0, 0)


cdef Style style_of(biases) except *:
    caution, calling, riichi = biases
    return Style(caution, calling, riichi)


cdef inline float bias_of(const Style* style, const Prospects* row) noexcept nogil:
    return (
        style.calling * (row.deed.chi + row.deed.pon) + style.riichi * row.deed.riichi
        - style.caution * row.safety.risk
    )


cdef inline float score_unit(const Stakes* stakes) noexcept nogil:
    """The standard rank points that one unit of a score stands for."""
    return 0.005 * RANK * (stakes.unit + 0.1)


cdef int move_by_rule(View view, const int* moves, int count) noexcept nogil:
    """An only move, a win or an abort; else -1."""
    cdef int index
    for index in range(count):
        if moves[index] == WIN or count == 1:
            return moves[index]
    if moves[count - 1] == NINE_TERMINALS:
        if count_bits(held_kinds(&view.own.packed) & ORPHANS) < KOKUSHI_KINDS:
            return NINE_TERMINALS
    return -1


cdef void score_candidates(const Net* net, const Choice* choice, float* scores) noexcept nogil:
    cdef float[WIDEST] start, out
    cdef int index
    start_rows(net, <const float*>&choice.situation, SHARED, start)
    for index in range(choice.count):
        finish_row(net, start, <const float*>&choice.rows[index], SHARED, out)
        scores[index] = out[0]


cdef inline void score_in_style(
    const Net* net, const Style* style, const Choice* choice, float* scores
) noexcept nogil:
    cdef int index
    score_candidates(net, choice, scores)
    for index in range(choice.count):
        scores[index] += bias_of(style, &choice.rows[index])


cdef int choose(const Net* net, const Style* style, View view) noexcept nogil:
    cdef int[MOST_MOVES] moves
    cdef float[MOST_CANDIDATES] scores
    cdef Choice choice
    cdef int index, best = 0, count = legal_moves(view, moves)
    cdef int ruled = move_by_rule(view, moves, count)
    if ruled >= 0:
        return ruled
    list_candidates(view, &BY_RANK, moves, count, &choice)
    score_in_style(net, style, &choice, scores)
    for index in range(choice.count):
        if scores[index] > scores[best]:
            best = index
    return choice.moves[best]


cdef inline void step(const Net* net, Table* table) noexcept nogil:
    make(table, choose(net, &BALANCED, view_of(table, table.actor)))


cdef inline bint has_declared(const Table* table) noexcept nogil:
    """Whether the actor is to discard after its riichi, chi or pon."""
    return table.public.phase == AFTER_RIICHI or table.public.phase == AFTER_CALL


cdef inline int discard_of(const Table* table, int tile) noexcept nogil:
    return make_move(DISCARD, tile, 0, 0) | TSUMOGIRI * (tile == table.hands[table.actor].drawn)


cdef inline void write_end(const Table* table, int32_t* out) noexcept nogil:
    memcpy(out, table.public.scores, 4 * sizeof(int32_t))
    out[4], out[5] = table.public.sticks, table.ending


cdef int weigh_view(bytes packed, Aim aim, Choice* choice) except -2:
    """Lists the candidates of a packed view, and returns `move_by_rule`."""
    cdef SeatView seen
    cdef int[MOST_MOVES] moves
    read_view(packed, &seen)
    cdef View view = View(&seen.public, &seen.own, seen.seat)
    cdef int count = legal_moves(view, moves)
    list_candidates(view, &aim, moves, count, choice)
    return move_by_rule(view, moves, count) if count else -1


def candidate_features(bytes view):
    """The candidates as (move, following tile), the features that they share, their others, and
    the rank points that one unit of a score stands for.
    """
    cdef Choice choice
    cdef int index
    weigh_view(view, BY_RANK, &choice)
    shared = np.empty(SHARED, np.float32)
    rows = np.empty((choice.count, len(POLICY_FEATURES) - SHARED), np.float32)
    memcpy(first_row(shared), &choice.situation, sizeof(Situation))
    memcpy(first_row(rows), choice.rows, choice.count * sizeof(Prospects))
    candidates = [(choice.moves[index], choice.follows[index]) for index in range(choice.count)]
    return candidates, shared, rows, score_unit(&choice.stakes)


cdef class PlayoutPolicy(FastNetwork):
    """Its methods keep no state, so that threads may share one."""

    def __cinit__(self, layers, instructions=None):
        self.require(len(POLICY_FEATURES), 1)

    def weigh(
        self, bytes view, rank_points=(90, 30, -30, -90), float per_point=0, style=(0, 0, 0)
    ):
        """The move that a rule dictates or None, each candidate as (score, move, following tile),
        and the rank points that one unit of a score stands for. The payoff is a `Utility`'s.
        """
        cdef Choice choice
        cdef Style biases = style_of(style)
        cdef float[MOST_CANDIDATES] scores
        cdef int index, ruled = weigh_view(view, aim_of(rank_points, per_point), &choice)
        score_in_style(&self.net, &biases, &choice, scores)
        weighed = [
            (scores[index], choice.moves[index], choice.follows[index])
            for index in range(choice.count)
        ]
        return None if ruled < 0 else ruled, weighed, score_unit(&choice.stakes)

    def move(self, Position position not None, style=(0, 0, 0)):
        cdef Style biases = style_of(style)
        if position.table.public.phase == OVER:
            raise ValueError("the hand is over")
        return choose(&self.net, &biases, view_of(&position.table, position.table.actor))

    def play_out(
        self, Position position not None, int move, uint64_t seed, int count, int follow=NO_TILE
    ):
        """Plays the move and the rest of the hand `count` times, on walls that the seed fixes.

        `follow` is the tile to discard after a riichi, chi or pon; by default the policy chooses.
        A row has the four scores and the sticks after the hand, and the number of its Ending.
        """
        cdef Table table, start = position.table
        cdef int index
        cdef bint due
        check_line(position, move, follow)
        ends = np.zeros((count, 6), np.int32)
        cdef int32_t* out = <int32_t*>first_row(ends)
        with nogil:
            for index in range(count):
                table, due = start, follow != NO_TILE
                reshuffle(&table, scramble(seed) + index)
                make(&table, move)
                while table.public.phase != OVER:
                    if due and table.actor == start.actor and has_declared(&table):
                        make(&table, discard_of(&table, follow))
                    else:
                        due &= table.public.phase == ON_DISCARD  # else a stronger claim took it
                        step(&self.net, &table)
                write_end(&table, out + 6 * index)
        return ends


cdef int check_line(Position position, int move, int follow) except -1:
    """Raises ValueError unless both are legal, were no other seat to claim the tile."""
    cdef Position after = position.fork()
    memset(after.table.claims, 0, sizeof(after.table.claims))
    after.play(move)
    if follow == NO_TILE:
        return 0
    while after.table.public.phase == ON_DISCARD and CHI <= move_type(move) <= PON:
        after.play(PASS)
    if not (0 <= follow < TILES and has_declared(&after.table)):
        raise ValueError(f"tile {follow} cannot follow move {move}")
    after.play(discard_of(&after.table, follow))
    return 0


def play_games(policies, Position first not None, uint64_t seed, int count):
    """The final scores of whole games on consecutive seeds, from the standing of `first`."""
    cdef const Net* nets[4]
    cdef Table table, start = first.table
    cdef PlayoutPolicy policy
    cdef int index
    policies = tuple(policies)
    if len(policies) != 4 or None in policies:
        raise ValueError("a game takes four policies")
    for index, policy in enumerate(policies):
        nets[index] = &policy.net
    scores = np.zeros((count, 4), np.int32)
    cdef int32_t* out = <int32_t*>first_row(scores)
    with nogil:
        for index in range(count):
            table = start
            while True:
                deal(&table, seed + index)
                while table.public.phase != OVER:
                    step(nets[table.actor], &table)
                if not next_hand(&table):
                    break
            memcpy(out + 4 * index, table.public.scores, 4 * sizeof(int32_t))
    return scores
