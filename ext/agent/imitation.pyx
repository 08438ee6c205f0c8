"""Examples of a player's style: the move that it made, beside one that it did not."""

import numpy as np

from libc.math cimport expf
from libc.stdint cimport uint64_t

from mjai_bot.ext.agent.trials import TRIAL

from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.agent.trials cimport Trial, describe_pair
from mjai_bot.ext.game.legal cimport legal_moves
from mjai_bot.ext.game.position cimport Position
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.wall cimport uniform
from mjai_bot.ext.search.candidates cimport ENDS_HAND, MOST_CANDIDATES, Candidate
from mjai_bot.ext.search.inputs cimport Decision

# A pair is kept by how close its values are, whichever of the two was played.
cdef float CLOSE = 1.5  # units
cdef float LEAST_KEPT = 0.1


cdef bint is_made(const Candidate* candidate, int move, int follow) noexcept nogil:
    return (
        candidate.timing != ENDS_HAND and candidate.move | TSUMOGIRI == move | TSUMOGIRI
        and candidate.follow | TSUMOGIRI == follow | TSUMOGIRI
    )


def preferences(
    Agent agent not None, Position position not None, int move, int follow, uint64_t seed
):
    """An array of TRIAL whose first move is this one, with the discard that follows it or 0."""
    cdef const Decision* decision = &agent.work.decision
    cdef const Candidate* moves = decision.candidates
    cdef View view = view_of(&position.table, position.table.actor)
    cdef Trial[MOST_CANDIDATES] pairs
    cdef int[MOST_MOVES] legal
    cdef int made, other, count = 0
    cdef float gap
    if view.public.phase == OVER:
        raise ValueError("the hand is over")
    with nogil:
        agent.weigh(view, legal, legal_moves(view, legal), NULL)
        for made in range(decision.count):
            for other in range(decision.count * is_made(&moves[made], move, follow)):
                if other == made or moves[other].timing == ENDS_HAND:
                    continue
                gap = abs(moves[other].value - moves[made].value) / decision.payoffs.unit
                if uniform(&seed) < max(expf(-gap / CLOSE), LEAST_KEPT):
                    describe_pair(agent, made, other, &pairs[count])
                    count += 1
    return np.frombuffer((<const char*>pairs)[:count * sizeof(Trial)], TRIAL)
