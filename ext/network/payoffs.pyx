"""What each way of ending the hand is worth: the expected payoff of the game once it is settled.

This is the paper's U_hand. It changes only with the scores, so it is computed a few times a hand.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.game.legal cimport basic_of_win
from mjai_bot.ext.game.settle cimport (
    basic_points, dealer_stays, ends_game, give_out_sticks, pay_claim, pay_noten, pay_win,
)
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.network.rank cimport End
from mjai_bot.ext.platform.lanes cimport turns_of
from mjai_bot.ext.search.candidates cimport WIN_POINTS, WINS
from mjai_bot.ext.search.estimates cimport *
from mjai_bot.ext.search.nodes cimport COUNTED_YAKUMAN, FU_COLUMNS, HAN_ROWS


cdef enum:
    DEALER_EDGE = 500  # the points that a turn as dealer gains in self-play
    MOST_SIZES = 40  # of basic points that a win can have
    MOST_ENDS = 4 * MOST_SIZES + STANCES * (3 * 4 * CLASSES + 16) + 3
    MOST_URA = 16

cdef float[4] URA_HAN = [0.68, 0.245, 0.06, 0.015]  # of 0-3 from one marker; the mean is 14 / 34
cdef float LEVEL_STAKES = 60  # a win less a deal-in, at level scores in an East game
cdef float LEAST_UNIT = 0.08

cdef struct Ends:
    End ends[MOST_ENDS]
    float values[MOST_ENDS]
    float ranks[MOST_ENDS][4]
    int count

cdef struct Sizes:  # of the seat's own wins
    int basic[MOST_SIZES]
    int of[HAN_ROWS][FU_COLUMNS]
    int count


cdef int32_t* add_end(Ends* ends, const Public* public, int sticks, int ending) noexcept nogil:
    """Returns its scores, to which the payments are still to be added."""
    cdef End* end = &ends.ends[ends.count]
    ends.count += 1
    memcpy(end.scores, public.scores, sizeof(end.scores))
    end.sticks, end.ending = sticks, ending
    return end.scores


cdef inline int ending_of_win(const Public* public, int winner) noexcept nogil:
    return DEALER_WIN if winner == dealer_of(public) else OTHER_WIN


cdef float points_to_come(const Rules* rules, int round, const End* end, int seat) noexcept nogil:
    """What the seat can expect of the sticks on the table, and of who deals in the rounds left."""
    cdef int32_t[4] scores = end.scores
    if ends_game(rules, round, end.scores, end.ending):
        give_out_sticks(rules, end.sticks, scores)
        return scores[seat] - end.scores[seat]
    round += not dealer_stays(end.ending)
    cdef int later, own = 0, left = max(rules.last_round - round, 0) + 1
    for later in range(round, round + left):
        own += later & 3 == seat
    return DEALER_EDGE * (own - (left - own) / 3.0) + STICK / 4.0 * end.sticks


cdef void price(RankModel model, const Objective* objective, View view, Ends* ends) noexcept nogil:
    """Fills in the values, and the ranks by the last of the payoffs."""
    cdef Rules rules = view.public.rules
    cdef const GamePayoff* payoff
    cdef const End* end
    cdef int each, index, rank, round = view.public.round
    cdef float value
    memset(ends.values, 0, sizeof(ends.values))
    for each in range(objective.count):
        payoff = &objective.payoffs[each]
        rules.last_round = payoff.last_round
        if payoff.last_round < 0:
            rules.last_round = view.public.rules.last_round
        model.chances(&rules, round, ends.ends, ends.count, view.seat, ends.ranks[0])
        for index in range(ends.count):
            end, value = &ends.ends[index], 0
            for rank in range(4):
                value += ends.ranks[index][rank] * payoff.rank_points[rank]
            if payoff.per_point:
                value += payoff.per_point * (
                    end.scores[view.seat] - rules.start
                    + points_to_come(&rules, round, end, view.seat)
                )
            ends.values[index] += value / objective.count


cdef int ura_distribution(int markers, float* out) noexcept nogil:
    """Of the han that the hidden markers add. Returns how many there may be, plus one."""
    cdef int han, more, _
    memset(out, 0, MOST_URA * sizeof(float))
    out[0] = 1
    for _ in range(markers):
        for han in range(MOST_URA - 1, -1, -1):
            out[han] *= URA_HAN[0]
            for more in range(1, min(han, 3) + 1):
                out[han] += out[han - more] * URA_HAN[more]
    return 3 * markers + 1


cdef void list_sizes(const Rules* rules, Sizes* sizes) noexcept nogil:
    cdef int han, fu, basic, index
    sizes.count = 0
    for han in range(HAN_ROWS):
        for fu in range(FU_COLUMNS):
            basic = basic_points(
                rules, max(han, 1), 10 * fu + 10 if fu else 25, max(han - COUNTED_YAKUMAN, 0)
            )
            index = sizes.count - 1
            while index >= 0 and sizes.basic[index] != basic:
                index -= 1
            if index < 0:
                index, sizes.count = sizes.count, sizes.count + 1
            sizes.basic[index], sizes.of[han][fu] = basic, index


cdef void lay_out_wins(
    const Sizes* sizes, const float* by_size, int markers, int first_lane, Lanes* table
) noexcept nogil:
    """One way of winning: what riichi, ippatsu, ura dora and a lucky tile make of each hand."""
    cdef float[MOST_URA] ura
    cdef int uras = ura_distribution(markers, ura), han, fu, case, more, row
    cdef float value
    for han in range(HAN_ROWS - 1, -1, -1):
        for fu in range(FU_COLUMNS):
            for case in range(LUCKY):
                value = by_size[sizes.of[han][fu]]
                if case and han < COUNTED_YAKUMAN:
                    value = 0
                    for more in range(uras):
                        row = min(han + case + more, COUNTED_YAKUMAN)
                        value += ura[more] * by_size[sizes.of[row][fu]]
                turns_of(&table[han * FU_COLUMNS + fu])[first_lane + case] = value
                row = han + (han < COUNTED_YAKUMAN)
                turns_of(&table[han * FU_COLUMNS + fu])[first_lane + LUCKY + case] = (
                    turns_of(&table[row * FU_COLUMNS + fu])[first_lane + case]
                )


cdef void list_ends(View view, const Sizes* sizes, Ends* ends) noexcept nogil:
    """In the order in which `price_endings` reads them."""
    cdef const Public* public = view.public
    cdef int seat = view.seat, dealer = dealer_of(public), honba = public.honba
    cdef int stance, stick, place, target, size, winner, tenpai, ending
    cdef int32_t* scores
    ends.count = 0
    for target in range(4):
        for size in range(sizes.count):
            scores = add_end(ends, public, 0, ending_of_win(public, seat))
            pay_win(
                sizes.basic[size], seat, seat + target & 3, dealer, honba, public.sticks, scores
            )
    for stance in range(STANCES):
        stick = stance and not public.seats[seat].riichi_paid
        for place in range(3):
            winner = opponent_of(seat, place)
            for target in range(4):
                for size in range(CLASSES):
                    scores = add_end(ends, public, 0, ending_of_win(public, winner))
                    scores[seat] -= STICK * stick
                    pay_claim(
                        &public.rules, &public.seats[winner], CLASS_POINTS[size], winner,
                        seat + target & 3, dealer, honba, public.sticks + stick, scores,
                    )
        for size in range(16):
            tenpai = (size << seat | size << seat >> 4) & 15
            ending = DEALER_TENPAI if tenpai >> dealer & 1 else DEALER_NOTEN
            scores = add_end(ends, public, public.sticks + stick, ending)
            scores[seat] -= STICK * stick
            pay_noten(tenpai, scores)
    for stick in range(2):
        scores = add_end(ends, public, public.sticks, DEALER_TENPAI if stick else DEALER_NOTEN)
        pay_win(MANGAN, seat, seat, dealer, 0, 0, scores)
    add_end(ends, public, public.sticks, ABORT)


cdef void price_endings(
    RankModel model, const Objective* objective, View view, Payoffs* out
) noexcept nogil:
    cdef Ends ends
    cdef Sizes sizes
    cdef float[2][2][MOST_SIZES] own  # payoff or points, RON or TSUMO
    cdef const float* values = ends.values
    cdef int way, stance, place, size, seat = view.seat
    cdef int markers = max(view.public.marker_count, 1)  # a typed position may leave it unnamed
    cdef float others, stakes = 0
    list_sizes(&view.public.rules, &sizes)
    list_ends(view, &sizes, &ends)
    price(model, objective, view, &ends)
    memset(out, 0, sizeof(Payoffs))
    for size in range(sizes.count):
        own[0][TSUMO][size], own[0][RON][size] = values[size], 0
        for place in range(1, 4):
            own[0][RON][size] += values[place * sizes.count + size] / 3
        own[1][TSUMO][size] = ends.ends[size].scores[seat] - view.public.scores[seat]
        own[1][RON][size] = ends.ends[sizes.count + size].scores[seat] - view.public.scores[seat]
    for way in range(2):
        lay_out_wins(&sizes, own[0][way], markers, 0, out.win[way][0])
        lay_out_wins(&sizes, own[1][way], markers, POINTS, out.win[way][0])
    values += 4 * sizes.count
    for stance in range(STANCES):
        for place in range(3):
            for size in range(CLASSES):
                others = values[(place + 1) % 3 * CLASSES + CLASSES + size]
                others += values[(place + 2) % 3 * CLASSES + CLASSES + size]
                turns_of(&out.lose_value[stance][place])[size] = values[size]
                turns_of(&out.tsumo_value[stance][place])[size] = (
                    values[(place + 1) * CLASSES + size]
                )
                turns_of(&out.ron_value[stance][place])[size] = others / 2
            values += 4 * CLASSES
        memcpy(out.washout[stance], values, 16 * sizeof(float))
        values += 16
    out.nagashi[False], out.nagashi[True], out.abort = values[0], values[1], values[2]
    for size in range(1, 9):
        stakes += own[0][RON][sizes.of[CLASS_HAN[size]][CLASS_FU[size]]] / 8
        for place in range(3):
            stakes -= turns_of(&out.lose_value[DAMATEN][place])[size] / 24
    out.unit = max(stakes, 0) / LEVEL_STAKES + LEAST_UNIT
    out.least_win = 1e-3
    for place in range(objective.count):
        out.least_win += objective.payoffs[place].rank_points[3] / objective.count
        if objective.payoffs[place].per_point:
            out.least_win = -INFINITY


cdef float price_end(
    RankModel model, const Objective* objective, View view, int ending
) noexcept nogil:
    """Of a hand that has been settled."""
    cdef Ends ends
    ends.count = 0
    add_end(&ends, view.public, view.public.sticks, ending)
    price(model, objective, view, &ends)
    return ends.values[0]


cdef bint price_win(
    RankModel model, const Objective* objective, View view, Candidate* win
) noexcept nogil:
    """Over the ura dora that it may find. False if it will more likely than not end the game in
    last place, so that it is to be weighed against playing on.
    """
    cdef const Public* public = view.public
    cdef const Seat* me = &public.seats[view.seat]
    cdef float[MOST_URA] ura
    cdef Ends ends
    cdef int more, uras = ura_distribution(max(public.marker_count, 1) * me.riichi, ura)
    cdef float last = 0
    ends.count = 0
    for more in range(uras):
        pay_claim(
            &public.rules, me, basic_of_win(view, NULL, more), view.seat, public.turn,
            dealer_of(public), public.honba, public.sticks,
            add_end(&ends, public, 0, ending_of_win(public, view.seat)),
        )
    price(model, objective, view, &ends)
    win.outcome[WINS] = 1
    for more in range(uras):
        win.value += ura[more] * ends.values[more]
        win.outcome[WIN_POINTS] += ura[more] * (
            ends.ends[more].scores[view.seat] - public.scores[view.seat]
        )
        last += ura[more] * ends.ranks[more][3]
    return ends.ranks[0][3] < 1 or last <= 0.5
