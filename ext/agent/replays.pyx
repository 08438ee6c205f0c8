"""A game again, hand by hand, with the table kept as it stood before every move."""

from mjai_bot.ext.game.legal cimport legal_moves
from mjai_bot.ext.game.position cimport Position
from mjai_bot.ext.game.settle cimport next_hand as goes_on
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.table cimport deal, make


cdef bint is_legal(const Table* table, int move) noexcept nogil:
    cdef int[MOST_MOVES] moves
    cdef int index
    for index in range(legal_moves(view_of(table, table.actor), moves)):
        if moves[index] == move or moves[index] == move | TSUMOGIRI:  # the drawn tile's twin
            return True
    return False


cdef class Replay:
    """One serves for many games in turn."""

    def start(self, Position first not None, seed, const int32_t[::1] moves not None):
        """Takes a game as `play_game` took and gave it, or with no seed a hand as it was dealt."""
        self.table, self.game, self.played, self.count = first.table, moves, 0, 0
        self.seed, self.dealt = seed or 0, seed is None
        return self

    @property
    def is_whole(self):
        """Whether all of the game's moves have been played. An illegal one stops the replay."""
        return self.played == len(self.game) and self.table.public.phase == OVER

    cdef bint next_hand(self) noexcept nogil:
        if self.played and (self.dealt or not goes_on(&self.table.public, self.table.ending)):
            return False
        if not self.dealt:
            deal(&self.table, self.seed)
        self.count = 0
        while self.table.public.phase != OVER:
            if self.played == self.game.shape[0]:
                return False
            if not is_legal(&self.table, self.game[self.played]):
                return False
            if self.table.public.phase == AFTER_DRAW:
                self.at_wall[self.table.public.wall] = self.count
            self.steps[self.count] = self.table
            make(&self.table, self.game[self.played])
            self.count, self.played = self.count + 1, self.played + 1
        self.moves = &self.game[self.played - self.count]
        return True

    def standings(self):
        """For each hand: its round, the scores and sticks at the deal, the scores once it is
        settled, the number of its Ending, and the winner who takes the sticks, or -1.
        """
        cdef const Public* start = &self.steps[0].public
        cdef const Public* end = &self.table.public
        hands = []
        while self.next_hand():
            seats = [(end.turn + step) % 4 for step in range(4)]
            winners = [seat for seat in seats if self.table.basic[seat]]
            hands.append((
                start.round, start.scores, start.sticks, end.scores, self.table.ending,
                (*winners, -1)[0],
            ))
        return hands
