"""The value of playing for nagashi mangan: discarding only terminals and honours to the end."""

from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport ORPHANS, count_live, is_orphan, kind_of
from mjai_bot.ext.platform.lanes cimport at
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.estimates cimport CALM, DAMATEN, TURNS
from mjai_bot.ext.search.inputs cimport Inputs


cdef enum:
    MOST_TURNS = 8  # with more to come it is too unlikely to be worth the time

cdef float CALLED = 0.03  # the probability that a discarded terminal or honour is called


cdef float success(const Decision* decision, const Candidate* move) noexcept nogil:
    """That the orphans held and drawn last out, none is called or won on, and nobody wins."""
    cdef const Inputs* inputs = decision.inputs[move.timing]
    cdef float[15] spare  # by the orphans in hand
    cdef float drawn = 0, lasts = 1, passes, enough = 0
    cdef int kind, turn, held, turns = inputs.mdp.turns, last = inputs.mdp.last_discards
    for kind in range(KINDS):
        drawn += is_orphan(kind) * decision.reading.drawn[kind] * unseen(decision.view, kind)
    for held in range(15):
        spare[held] = held == count_live(move.root.counts, ORPHANS)
    if move.timing <= CALLING and decision.public.wall:
        lasts -= CALLED * (unseen(decision.view, move.exposed) >= 2 or move.exposed < EAST)
    for turn in range(inputs.start, turns):
        passes = 0
        for kind in range(KINDS):
            passes += is_orphan(kind) * at(&inputs.mdp.opponents[DAMATEN][CALM].passes[kind], turn)
        lasts *= passes / 13 * (1 - CALLED * (turn < turns - 1 or last > 0))
        lasts *= 1 - at(&inputs.other_win, turn) * at(&inputs.mdp.call_exposure, turn)
        for held in range(14):
            spare[held] = drawn * spare[held] + (1 - drawn) * spare[held + 1]
    for held in range(14):
        enough += spare[held]
    return enough * lasts * (1 - at(&inputs.other_win, min(turns, TURNS - 1)) * last / 3)


cdef void consider_nagashi(Decision* decision) noexcept nogil:
    """Raises the moves that are worth more as a try for it. One that fails is at most a fold."""
    cdef const Public* public = &decision.public
    cdef int index, seat = decision.view.seat, dealer = dealer_of(public) - seat & 3
    cdef const Inputs* inputs
    cdef Candidate* move
    cdef float chance, stays, value, fails, escapes
    cdef const float* payoffs = decision.payoffs.nagashi
    cdef bint possible = public.rules.nagashi != 0 and is_unspoilt(&public.seats[seat])
    if public.wall >= 4 * MOST_TURNS or not possible:
        return
    for index in range(public.seats[seat].discards):  # a typed position may leave some unnamed
        if not public.seats[seat].discarded >> kind_of(public.seats[seat].river[index]) & 1:
            return
    for index in range(decision.count):
        move = &decision.candidates[index]
        if move.timing == ENDS_HAND or move.riichi or public.seats[seat].riichi:
            continue
        if move.timing <= CALLING and not is_orphan(move.exposed):
            continue
        inputs, chance = decision.inputs[move.timing], success(decision, move)
        stays = move.shanten == 0 and inputs.start == inputs.mdp.turns
        if dealer:
            stays = decision.reading.final_tenpai[DAMATEN][CALM][dealer - 1]
        value = (1 - stays) * payoffs[False] + stays * payoffs[True]
        value = chance * (move.loss + (1 - move.risk) * value)
        fails = move.residual + move.loss + (1 - move.risk) * move.fold
        value += (1 - chance) * min(fails, move.value)
        if value > move.value and chance > 0:
            move.value, move.method, move.residual = value, NAGASHI, (1 - chance) * move.residual
            escapes = (1 - chance) * (1 - move.fold_lose)
            move.outcome = [
                chance, (1 - chance) * move.fold_lose, escapes * (1 - inputs.escape.washout), 0,
                escapes * inputs.escape.washout, chance * MANGAN * (4 if dealer else 6),
            ]
