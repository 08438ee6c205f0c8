"""What a seat sees and may do, as the arrays that docs/building-a-bot.md describes."""

import numpy as np

from libc.stdint cimport int8_t, int16_t, uint8_t, uint64_t
from libc.string cimport memset

from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.game.legal cimport legal_moves
from mjai_bot.ext.game.melds cimport add_melds
from mjai_bot.ext.game.shanten cimport Analysis, Hand, digit, examine
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport kind_of
from mjai_bot.ext.game.view cimport SeatView
from mjai_bot.ext.platform.bits cimport count_bits, lowest_bit
from mjai_bot.ext.search.candidates cimport Candidate

SHAPE = sizeof(Observation) // (KINDS * sizeof(int16_t)), KINDS


cdef int action_of(int move) noexcept nogil:
    cdef int type = move_type(move), tile = move_tile(move, 0), kind = kind_of(tile)
    cdef int first = move_tile(move, 1), second = move_tile(move, 2), red = second >= KINDS
    if type == DISCARD:
        return FIRST_DISCARD + tile
    if type == CHI:
        return FIRST_CHI + 2 * ((kind_of(first) < kind) + (kind_of(second) < kind)) + red
    if type == PON:
        return FIRST_PON + red
    if type == KAKAN or type == ANKAN:
        return FIRST_OWN_KAN + kind
    if type == RIICHI:
        return DECLARE
    if type == DAIMINKAN:
        return OPEN_KAN_ACTION
    return WIN_ACTION if type == WIN else PASS_ACTION if type == PASS else ABORT_ACTION


cdef void mask_into(const int* moves, int count, int8_t* mask) noexcept nogil:
    cdef int index
    memset(mask, 0, ACTIONS)
    for index in range(count):
        mask[action_of(moves[index])] = 1


cdef inline int count_unseen(uint64_t kinds, const uint64_t* digits) noexcept nogil:
    """`digits` has the mask of the kinds for each binary digit of the unseen copies."""
    return (
        count_bits(kinds & digits[0]) + 2 * count_bits(kinds & digits[1])
        + 4 * count_bits(kinds & digits[2])
    )


cdef int observe_shape(View view, Observation* out) noexcept nogil:
    """Of each discard, or of the hand as it waits. Returns the hand's shanten."""
    cdef Hand hand = view.own.packed
    cdef Analysis whole, rest
    cdef uint64_t[3] digits = [0, 0, 0]
    cdef int kind, place, held = 0, sets = 4 - view.public.seats[view.seat].meld_count
    examine(&hand, sets, True, &whole)
    for kind in range(KINDS):
        held, out.shanten[kind] = held + view.own.counts[kind], -1
        for place in range(3):
            digits[place] |= <uint64_t>(out.unseen[kind] >> place & 1) << kind
    if held % 3 == 1:
        for kind in range(KINDS):
            out.useful[kind] = whole.useful >> kind & 1
        return whole.shanten
    while whole.held:
        kind = lowest_bit(whole.held)
        whole.held &= whole.held - 1
        hand.suit[kind // 9] -= digit(kind)
        examine(&hand, sets, True, &rest)
        hand.suit[kind // 9] += digit(kind)
        out.shanten[kind], out.ukeire[kind] = rest.shanten, count_unseen(rest.useful, digits)
    return whole.shanten


cdef void observe_side(const Public* public, int who, SideRows* out) noexcept nogil:
    cdef const Seat* seat = &public.seats[who]
    cdef uint8_t[KINDS] melded
    cdef int index
    memset(melded, 0, KINDS)
    add_melds(seat.melds, seat.meld_count, melded)
    for index in range(KINDS):
        out.melded[index] = melded[index]
        out.safe[index] = (seat.discarded | seat.passed) >> index & 1
    for index in range(seat.discards):
        out.discarded[kind_of(seat.river[index])] += 1
        out.river[index] = seat.river[index] + 1
        out.marks[index] = (
            (seat.tsumogiri >> index & 1) | (seat.called >> index & 1) << 1
            | (seat.after_call >> index & 1) << 2
        )
    if seat.riichi and not (public.phase == AFTER_RIICHI and public.turn == who):
        out.marks[seat.riichi_place] |= 8
    out.state[0], out.state[1] = public.scores[who] // 100, who - public.round & 3
    out.state[2], out.state[3] = seat.riichi + seat.double_riichi, seat.ippatsu
    out.state[4], out.state[5] = seat.discards, seat.meld_count
    out.state[6], out.state[7] = is_closed(seat), count_bits(seat.red_melds)
    for index in range(seat.meld_count):
        out.state[8 + index] = seat.melds[index] + 1


cdef void observe_into(View view, Observation* out) noexcept nogil:
    cdef const Public* public = view.public
    cdef int index, reds = unseen_reds(view)
    memset(out, 0, sizeof(Observation))
    for index in range(KINDS):
        out.hand[index], out.unseen[index] = view.own.counts[index], unseen(view, index)
    for index in range(EAST, KINDS):
        out.yakuhai[index] = yakuhai_han(public, view.seat, index)
    for index in range(3):
        out.red[9 * index + 4] = view.own.reds >> index & 1
        out.unseen_red[9 * index + 4] = reds >> index & 1
    for index in range(public.marker_count):
        out.dora[dora_of(public.markers[index])] += 1
    if view.own.drawn != NO_TILE:
        out.drawn[kind_of(view.own.drawn)] = 1 + (view.own.drawn >= KINDS)
    if is_on_offer(public):
        out.offered[kind_of(public.offered)] = 1 + (
            public.offered >= KINDS and public.phase != ON_CLOSED_KAN
        )
    out.table[0], out.table[1] = public.phase, public.turn - view.seat & 3
    out.table[2], out.table[3] = public.wall, observe_shape(view, out)
    out.table[4], out.table[5] = public.round, public.rules.last_round
    out.table[6], out.table[7], out.table[8] = public.honba, public.sticks, view.seat
    for index in range(4):
        observe_side(public, view.seat + index & 3, &out.sides[index])


def index_of(int move):
    return action_of(move)


def observe(SeatView view not None):
    """The observation, and the mask of the legal actions."""
    cdef int16_t[:, ::1] observation = np.empty(SHAPE, np.int16)
    cdef int8_t[::1] mask = np.empty(ACTIONS, np.int8)
    cdef int[MOST_MOVES] moves
    observe_into(view.view(), <Observation*>&observation[0, 0])
    mask_into(moves, legal_moves(view.view(), moves), &mask[0])
    return observation.base, mask.base


def ranked(Agent agent not None, SeatView view not None):
    """Best first: each legal move, the discard that goes with it or 0, and their value."""
    cdef int[MOST_MOVES] moves
    cdef int index, count = legal_moves(view.view(), moves)
    cdef const Candidate* move
    if count == 0:
        raise ValueError("the seat is not asked for a move")
    with nogil:
        agent.weigh(view.view(), moves, count, NULL)
    found = []
    for index in range(agent.work.decision.count):
        move = &agent.work.decision.candidates[agent.work.decision.order[index]]
        found.append((move.move, move.follow, move.value))
    return found
