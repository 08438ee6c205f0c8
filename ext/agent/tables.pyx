"""Many tables, each stopped where a seat that no agent holds has a choice."""

import numpy as np

from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.agent.arrays cimport (
    ACTIONS, PASS_ACTION, Observation, action_of, mask_into, observe_into,
)
from mjai_bot.ext.game.legal cimport legal_moves
from mjai_bot.ext.game.position cimport Position
from mjai_bot.ext.game.settle cimport next_hand
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.table cimport deal, make
from mjai_bot.ext.network.payoffs cimport price_end

from mjai_bot.ext.agent.arrays import SHAPE


cdef enum:
    MOST_IN_GAME = 1 << 13  # moves that are kept: a hand has about 70

cdef struct Game:
    Table table
    int legal[MOST_MOVES]
    int follows[4]  # the discard that each agent's last move came with
    int choices, made
    bint over


cdef class TableBank:
    """The arrays have a row for each table. Threads need ranges and agents of their own."""

    cdef Game* games
    cdef Table first
    cdef Py_ssize_t count
    cdef bint by_hand, logged
    cdef int32_t[:, ::1] kept
    cdef readonly uint64_t[::1] seeds
    cdef readonly float[:, ::1] expected  # each seat's payoff, in standard points

    def __cinit__(
        self, Position first not None, Py_ssize_t count, uint64_t seed, bint by_hand, bint logged
    ):
        """Every table begins at the end of a game, so that the first step deals."""
        cdef Py_ssize_t index
        self.first, self.count, self.by_hand, self.logged = first.table, count, by_hand, logged
        self.kept = np.empty((count, MOST_IN_GAME if logged else 1), np.int32)
        self.seeds, self.expected = np.empty(count, np.uint64), np.zeros((count, 4), np.float32)
        self.games = <Game*>calloc(count, sizeof(Game))
        if self.games == NULL:
            raise MemoryError()
        for index in range(count):
            self.games[index].over, self.seeds[index] = True, seed + index - count

    def __dealloc__(self):
        free(self.games)

    cdef inline void play(self, Py_ssize_t index, int move) noexcept nogil:
        cdef Game* game = &self.games[index]
        if self.logged and game.made < MOST_IN_GAME:
            self.kept[index, game.made] = move
        game.made += 1
        make(&game.table, move)

    cdef void settle(self, Py_ssize_t index, Agent pricer) noexcept nogil:
        cdef Game* game = &self.games[index]
        cdef Table ended = game.table
        cdef int seat
        game.over = not next_hand(&game.table.public, ended.ending)
        for seat in range(4 if self.by_hand or game.over else 0):
            self.expected[index, seat] = price_end(
                pricer.rank, &pricer.objective, view_of(&ended, seat), ended.ending
            )
        if not game.over:
            deal(&game.table, self.seeds[index])

    cdef void run_on(self, Py_ssize_t index, void** agents, Agent pricer) noexcept nogil:
        """To the next choice of a seat with no agent, or to the end of the game."""
        cdef Game* game = &self.games[index]
        cdef Table* table = &game.table
        cdef int seat, move
        while not game.over:
            seat = table.actor
            if table.public.phase == OVER:
                self.settle(index, pricer)
            elif agents[seat] == NULL:
                game.choices = legal_moves(view_of(table, seat), game.legal)
                if game.choices > 1:
                    return
                self.play(index, game.legal[0])
            elif table.public.phase == AFTER_RIICHI or table.public.phase == AFTER_CALL:
                self.play(index, game.follows[seat])
            else:
                move = (<Agent>agents[seat]).choose(view_of(table, seat), &game.follows[seat])
                self.play(index, move)

    cdef int move_for(self, Py_ssize_t index, int64_t action) noexcept nogil:
        """-1 if it is not legal."""
        cdef const Game* game = &self.games[index]
        cdef int place
        for place in range(game.choices):
            if action_of(game.legal[place]) == action:
                return game.legal[place]
        return -1

    def check(self, const int64_t[::1] actions not None):
        cdef Py_ssize_t index
        if actions.shape[0] != self.count:
            raise ValueError(f"{self.count} tables take as many actions, not {actions.shape[0]}")
        for index in range(self.count):
            if not self.games[index].over and self.move_for(index, actions[index]) < 0:
                raise ValueError(f"action {actions[index]} is not legal at table {index}")

    def step(
        self, Py_ssize_t start, Py_ssize_t stop, const int64_t[::1] actions not None, agents,
        Agent pricer not None, int16_t[:, :, ::1] observations not None,
        int8_t[:, ::1] masks not None, int8_t[::1] seats not None, uint8_t[::1] over not None,
    ):
        """A table whose game was over deals the next. An illegal action leaves its table alone."""
        cdef void* seated[4]
        cdef Game* game
        cdef Agent agent
        cdef Py_ssize_t index
        cdef int move
        rows = {len(actions), len(observations), len(masks), len(seats), len(over)}
        fits = (observations.shape[1], observations.shape[2]) == SHAPE and masks.shape[1] == ACTIONS
        agents = tuple(agents)
        if not (0 <= start <= stop <= self.count and rows == {self.count} and fits):
            raise ValueError("the range or the arrays do not fit the tables")
        for index in range(4):
            agent = agents[index]
            seated[index] = NULL if agent is None else <void*>agent
        with nogil:
            for index in range(start, stop):
                game = &self.games[index]
                if game.over:
                    self.seeds[index] += self.count
                    game.table, game.made, game.over = self.first, 0, False
                    deal(&game.table, self.seeds[index])
                else:
                    move = self.move_for(index, actions[index])
                    if move >= 0:
                        self.play(index, move)
                self.run_on(index, seated, pricer)
                seats[index], over[index] = -1 if game.over else game.table.actor, game.over
                mask_into(game.legal, 0 if game.over else game.choices, &masks[index, 0])
                if game.over:
                    masks[index, <int>PASS_ACTION] = 1
                    memset(&observations[index, 0, 0], 0, sizeof(Observation))
                else:
                    observe_into(
                        view_of(&game.table, game.table.actor),
                        <Observation*>&observations[index, 0, 0],
                    )

    cdef Game* checked(self, Py_ssize_t index) except NULL:
        if not 0 <= index < self.count:
            raise ValueError(f"there is no table {index}")
        return &self.games[index]

    def seen_by(self, Py_ssize_t index, int seat):
        """The observation of a seat that need not be asked."""
        cdef int16_t[:, ::1] observation = np.empty(SHAPE, np.int16)
        observe_into(
            view_of(&self.checked(index).table, seat & 3), <Observation*>&observation[0, 0]
        )
        return observation.base

    def moves(self, Py_ssize_t index):
        """Those of the table's present game."""
        cdef int made = self.checked(index).made
        if not self.logged or made > MOST_IN_GAME:
            raise ValueError(f"the moves of the game of seed {self.seeds[index]} are not kept")
        return np.array(self.kept[index, :made])
