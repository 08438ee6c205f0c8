"""What training may take out of a move's result, since the move had no part in it.

*Luck* is, for every draw, some measure of the tile less its mean over the wall. That has a mean of
zero, so it may be subtracted at any weight.
"""

from libc.math cimport logf

from mjai_bot.ext.game.legal cimport basic_of_win, can_win
from mjai_bot.ext.game.shanten cimport Hand, pack
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport count_live, kind_of, neighbours
from mjai_bot.ext.network.hand_features cimport Tiles, best_ukeire
from mjai_bot.ext.platform.bits cimport lowest_bit
from mjai_bot.ext.platform.lanes cimport at
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.estimates cimport *


cdef void note_move(
    Holder* holder, const Decision* decision, const Question* question, const Candidate* move
) noexcept nogil:
    cdef int kind, times = 6 if decision.view.seat == dealer_of(&decision.public) else 4
    holder.root, holder.useful, holder.shanten = move.root, move.useful, move.shanten
    holder.unit, holder.after = decision.payoffs.unit, (move.value - move.loss) / (1 - move.risk)
    if move.timing == ENDS_HAND:
        return
    holder.gain = max(move.value - decision.inputs[move.timing].escape.payoff, 0)
    holder.win, holder.held, holder.pairs = move.outcome[WINS], 0, 0
    holder.size = value_class(<int>(move.outcome[WIN_POINTS] / max(holder.win, 1e-6) / times))
    for kind in range(KINDS):
        holder.costs[kind] = 5 * question.table[kind].loss
        holder.held |= <uint64_t>(move.root.counts[kind] > 0) << kind
        holder.pairs |= <uint64_t>(move.root.counts[kind] == 2) << kind


cdef inline uint64_t wanted_by(const Holder* holder) noexcept nogil:
    """The kinds that it may well keep."""
    cdef uint64_t near = holder.held | neighbours(holder.held) if holder.shanten > 1 else 0
    return holder.useful | near


cdef inline float stake_of(const Holder* holders, int seat, int winner) noexcept nogil:
    """What the seat's value loses if the other wins."""
    cdef const Payoffs* payoffs = holders[seat].payoffs
    cdef int place = winner - seat - 1 & 3, size = holders[winner].size
    cdef float tsumo = at(&payoffs.tsumo_value[DAMATEN][place], size)
    return holders[seat].after - (tsumo + at(&payoffs.ron_value[DAMATEN][place], size)) / 2


cdef int win_on_draw(const Table* table, int winner, int kind) noexcept nogil:
    """The basic points of the win if the drawer had drawn the kind and did not keep it, or 0."""
    cdef Public public = table.public
    cdef Concealed own = table.hands[winner]
    if winner == table.actor:
        remove_tile(&own, own.drawn)
        add_tile(&own, kind)
        own.drawn = kind
    else:
        public.phase, public.offered = ON_DISCARD, kind
    if own.counts[kind] > 4 or not can_win(View(&public, &own, winner), kind):
        return 0
    return basic_of_win(View(&public, &own, winner), NULL, 0)


cdef int measure_of(const Table* table, const Holder* holders, int winner, int kind) noexcept nogil:
    """By how likely the drawer is to let the winning tile go, or -1 if that is unlikely."""
    cdef int drawer = table.actor
    if winner == drawer:
        return WINNING_DRAW
    if table.public.seats[drawer].riichi:
        return DRAWN_IN_RIICHI
    if not table.public.seats[winner].riichi:
        return -1 if wanted_by(&holders[drawer]) >> kind & 1 else QUIET_WAIT
    return DRAWN_BY_TENPAI if holders[drawer].shanten == 0 else -1


cdef void note_winning_tiles(
    const Table* table, const Holder* holders, const float* shares
) noexcept nogil:
    cdef const Payoffs* payoffs
    cdef uint64_t waits, gone = 0
    cdef float payoff
    cdef int index, winner, kind, basic, size, measure, seat, place, drawer = table.actor
    for index in range(4):
        winner = drawer + index & 3
        waits = table.hands[winner].waits & ~gone
        while waits:
            kind = lowest_bit(waits)
            waits &= waits - 1
            basic = win_on_draw(table, winner, kind)
            gone |= <uint64_t>(basic > 0) << kind
            size, measure = value_class(basic), measure_of(table, holders, winner, kind)
            for seat in range(4 * (basic > 0 and measure >= 0)):
                if holders[seat].luck == NULL or seat == drawer != winner:
                    continue
                payoffs, place = holders[seat].payoffs, winner - seat - 1 & 3
                if seat == winner:
                    payoff = at(
                        &payoffs.win[RON if index else TSUMO][CLASS_HAN[size]][CLASS_FU[size]],
                        DAMATEN,
                    )
                elif index:
                    payoff = at(&payoffs.ron_value[DAMATEN][place], size)
                else:
                    payoff = at(&payoffs.tsumo_value[DAMATEN][place], size)
                holders[seat].luck[measure] += shares[kind] * (payoff - holders[seat].after)


cdef void note_widths(const Table* table, const Holder* me, const float* shares) noexcept nogil:
    """The ukeire that the draw leaves."""
    cdef View view = view_of(table, table.actor)
    cdef Hand hand = pack(me.root.counts)
    cdef Tiles tiles
    cdef uint64_t draws = me.useful | me.held | neighbours(me.held)
    cdef int kind, width, sets = 4 - me.root.meld_count, drawn = kind_of(view.own.drawn)
    for kind in range(KINDS):
        tiles.unseen[kind] = unseen(view, kind) + (kind == drawn)
    cdef int ukeire = count_live(tiles.unseen, me.useful)
    cdef float scale = me.gain + 2 * me.unit
    for kind in range(KINDS):
        if not (draws >> kind & 1 and shares[kind]):
            continue
        if not me.useful >> kind & 1:
            width = best_ukeire(hand, sets, True, kind, ukeire, &tiles)
            me.luck[<int>WIDER] += shares[kind] * scale * logf((2.0 + width) / (2 + ukeire))
        elif me.shanten:
            width = best_ukeire(hand, sets, True, kind, 0, &tiles)
            me.luck[<int>WIDER_NEXT] += shares[kind] * scale * logf(
                (2.0 + width) / (6 * me.shanten + 2)
            )


cdef float useful_share(const Holder* drawer, const float* shares) noexcept nogil:
    cdef int kind
    cdef float total = 0
    for kind in range(KINDS * (drawer.shanten > 0)):
        total += shares[kind] * (drawer.useful >> kind & 1)
    return total


cdef void note_own_draw(const Table* table, const Holder* me, const float* shares) noexcept nogil:
    cdef const Public* public = &table.public
    cdef float useful = useful_share(me, shares), scale = me.gain + 2 * me.unit
    cdef uint64_t near = me.useful | me.held | neighbours(me.held)
    cdef int kind, tile, far = me.shanten > 1
    me.luck[TO_TENPAI + far] += 5 * useful * me.unit
    me.luck[TO_TENPAI_BY_GAIN + far] += useful * me.gain
    for kind in range(KINDS):
        me.luck[<int>DANGER] += shares[kind] * me.costs[kind] * me.unit * (not far)
        if 1 <= me.root.counts[kind] <= 2:
            me.luck[<int>YAKUHAI] += shares[kind] * scale * yakuhai_han(public, table.actor, kind)
    if public.seats[table.actor].riichi:
        return
    for tile in range(TILES):
        if near >> kind_of(tile) & 1:
            me.luck[<int>DORA] += shares[tile] * (scale + 3 * me.unit) * (
                doras_on(public, tile) if tile < KINDS else 1
            )
    note_widths(table, me, shares)


cdef void note_others_draw(
    const Table* table, const Holder* holders, int seat, const float* shares
) noexcept nogil:
    cdef const Holder* me = &holders[seat]
    cdef const Holder* drawer = &holders[table.actor]
    cdef float useful = useful_share(drawer, shares), stake = stake_of(holders, seat, table.actor)
    cdef uint64_t pons = me.pairs & ~wanted_by(drawer) if me.shanten > 0 else 0
    cdef uint64_t useful_pons = me.useful if me.root.meld_count else 0
    cdef int kind
    if drawer.shanten > 1:
        me.luck[<int>OTHERS_NEARER] += useful * drawer.win * (stake + me.gain)
    else:
        me.luck[<int>OTHERS_TENPAI] += useful * stake / 2
        if drawer.root.meld_count == 0:
            me.luck[<int>OTHERS_RIICHI] += useful * (2 * me.unit + me.gain / 2)
    while pons:
        kind = lowest_bit(pons)
        pons &= pons - 1
        if yakuhai_han(&table.public, seat, kind) or useful_pons >> kind & 1:
            me.luck[<int>TO_CALL] += shares[kind] * (me.gain + 2 * me.unit)


cdef void note_draw(const Table* table, const Holder* holders) noexcept nogil:
    """A kind's share is whether it has just been drawn, less the probability of that."""
    cdef float[TILES] shares
    cdef int seat, tile, drawn = table.hands[table.actor].drawn
    cdef float size = table.public.wall + 15 - table.public.marker_count
    for tile in range(TILES):
        shares[tile] = (tile == drawn) - ((tile == drawn) + table.wall.counts[tile]) / size
    for tile in range(KINDS, TILES):
        shares[kind_of(tile)] += shares[tile]
    note_winning_tiles(table, holders, shares)
    for seat in range(4 * (holders[table.actor].unit > 0)):
        if holders[seat].luck and seat == table.actor:
            note_own_draw(table, &holders[seat], shares)
        elif holders[seat].luck:
            note_others_draw(table, holders, seat, shares)
