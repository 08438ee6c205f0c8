"""Sums each opponent's chances, times their payoffs, into the MDPs' inputs.

Arrays are those of a `Reading` and of `Payoffs`. A leading axis of two is before, then after, the
seat's own riichi, and turn 0 is the discard about to be made.
"""

import numpy as np

from mjai_bot.ext.search.environment cimport NOTEN, RIICHI, DAMATEN, TURNS, CheckedArray

cdef double MOST_RISK = 0.95  # the three opponents' risks are added, so their sum needs a ceiling


cdef inline double expectation(const double* chances, const double* payoffs, int size) noexcept:
    cdef double total = 0
    cdef int index
    for index in range(size):
        total += chances[index] * payoffs[index]
    return total


def price_discards(
    tenpai, wait, later_wait, ron_value, payoff, double caution, unforeseen, bint stance
):
    """P(Lose | h, t), and that times U_Lose(h): (silent tenpai or riichi or noten, kind, turn).

    A riichi's stick is not lost on its own declaration tile, so turn 0 is paid at `stance`. Of a
    rise in an opponent's tenpai chance, a hand that can still fold meets only a part: `unforeseen`
    gives it for a noten hand and for a tenpai one.
    """
    cdef int classes = payoff.shape[2]
    cdef CheckedArray ready = CheckedArray(tenpai, "tenpai", (2, 4, TURNS))
    cdef CheckedArray now = CheckedArray(wait, "wait", (4, 34)), later = CheckedArray(later_wait, "later_wait", (4, 34))
    cdef CheckedArray values = CheckedArray(ron_value, "ron_value", (4, 34, classes))
    cdef CheckedArray payoffs = CheckedArray(payoff, "payoff", (2, 4, classes))
    result = np.zeros((2, 3, 34, TURNS))
    cdef double[:, :, :, ::1] out = result
    cdef double[2] mean
    cdef double[3] met
    cdef double threat[3][TURNS]
    cdef double risk, present
    cdef int row, seat, kind, turn, cell
    met[NOTEN], met[DAMATEN] = unforeseen
    met[RIICHI] = 1
    for seat in range(4):
        present = ready.data[seat * TURNS]
        for cell in range(3 * TURNS):
            row, turn = cell // TURNS, cell % TURNS
            risk = ready.data[(4 * (row == RIICHI) + seat) * TURNS + turn]
            threat[row][turn] = caution * (risk - (1 - met[row]) * max(risk - present, 0))
        for kind in range(34):
            cell = 34 * seat + kind
            for row in range(2):
                mean[row] = expectation(
                    values.data + cell * classes, payoffs.data + (4 * row + seat) * classes, classes
                )
            for row in range(3):
                risk = caution * present * now.data[cell]
                out[0, row, kind, 0] += risk
                out[1, row, kind, 0] += risk * mean[stance]
                for turn in range(1, TURNS):
                    risk = threat[row][turn] * later.data[cell]
                    out[0, row, kind, turn] += risk
                    out[1, row, kind, turn] += risk * mean[row == RIICHI]
    cdef double* risks = &out[0, 0, 0, 0]
    for cell in range(3 * 34 * TURNS):
        if risks[cell] > MOST_RISK:
            risks[3 * 34 * TURNS + cell] *= MOST_RISK / risks[cell]
            risks[cell] = MOST_RISK
    return result[0], result[1]


def price_other_wins(other_win, win_value, tsumo_share, tsumo, ron, double first_share, int turns):
    """P(OtherWin | t) and that times U_OtherWin, both (2, turn); then U_OtherWin over all turns.

    Only `first_share` of turn 0's go-round is still to come.
    """
    cdef int classes = tsumo.shape[2]
    cdef CheckedArray wins = CheckedArray(other_win, "other_win", (2, 4, TURNS))
    cdef CheckedArray values = CheckedArray(win_value, "win_value", (4, classes))
    cdef CheckedArray share = CheckedArray(tsumo_share, "tsumo_share", (2,))
    cdef CheckedArray drawn = CheckedArray(tsumo, "tsumo", (2, 4, classes))
    cdef CheckedArray dealt = CheckedArray(ron, "ron", (2, 4, classes))
    result = np.zeros((2, 2, TURNS))
    cdef double[:, :, ::1] out = result
    cdef double mean, chance, weight, weighted
    cdef const double* chances
    cdef int declared, seat, turn, row
    overall = []
    for declared in range(2):
        weight = weighted = 0
        for seat in range(4):
            row, chances = 4 * declared + seat, values.data + seat * classes
            mean = share.data[declared] * expectation(chances, drawn.data + row * classes, classes)
            mean += (1 - share.data[declared]) * expectation(
                chances, dealt.data + row * classes, classes
            )
            for turn in range(TURNS):
                chance = wins.data[row * TURNS + turn]
                if turn <= turns:
                    weight += chance
                    weighted += chance * mean
                chance *= 1 if turn else first_share
                out[0, declared, turn] += chance
                out[1, declared, turn] += chance * mean
        overall.append(weighted / weight if weight > 0 else 0.0)
    return result[0], result[1], overall


def price_washouts(tenpai, payoff, int seat):
    """U_washout for a noten hand, a tenpai hand and a riichi. Seat 0 is a pattern's top bit."""
    cdef CheckedArray ready = CheckedArray(tenpai, "tenpai", (2, 4)), payoffs = CheckedArray(payoff, "payoff", (2, 16))
    cdef double[4] values = [0, 0, 0, 0]
    cdef double chance, own
    cdef int declared, pattern, other
    if not 0 <= seat < 4:
        raise ValueError(f"there is no seat {seat}")
    for declared in range(2):
        for pattern in range(16):
            chance = 1
            for other in range(4):
                own = ready.data[4 * declared + other]
                if other != seat:
                    chance *= own if pattern >> 3 - other & 1 else 1 - own
            values[2 * declared + (pattern >> 3 - seat & 1)] += (
                chance * payoffs.data[16 * declared + pattern]
            )
    return values[0], values[1], values[3]


def price_escapes(other_win, other_payoff, double noten, int turns):
    """For a fold begun at each turn that does not deal in: its payoff, and its washout chance."""
    cdef CheckedArray wins = CheckedArray(other_win, "other_win", (2, TURNS))
    cdef CheckedArray payoffs = CheckedArray(other_payoff, "other_payoff", (2, TURNS))
    result = np.empty((2, TURNS))
    cdef double[:, ::1] out = result
    cdef double value = noten, lasts = 1
    cdef int turn
    for turn in range(TURNS - 1, -1, -1):
        if turn < turns:
            value = payoffs.data[turn] + (1 - wins.data[turn]) * value
            lasts *= 1 - wins.data[turn]
        out[0, turn] = value
        out[1, turn] = lasts
    return result[0], result[1]
