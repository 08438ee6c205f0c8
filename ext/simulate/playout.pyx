"""Hands and games played out by a small network, and a critic that sees all four hands."""

from importlib import import_module

import numpy as np

from libc.math cimport expf, sqrtf
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.core.melds cimport (
    CLOSED_KAN, OPEN_KAN, RUN, TRIPLET, is_called, is_kan, meld_code, meld_kind, meld_shape,
)
from mjai_bot.ext.core.scoring cimport Worth, appraise
from mjai_bot.ext.core.shanten cimport Analysis, Hand, digit, examine, held_kinds
from mjai_bot.ext.core.tiles cimport (
    ALL_KINDS, DRAGONS, EACH_SUIT, HONOURS, ORPHANS, TERMINALS, count_live, kind_of, neighbours,
    suit_mask,
)
from mjai_bot.ext.features.columns cimport column_names, first_row, numbered_row
from mjai_bot.ext.platform.bits cimport bit, count_bits, lowest_bit
from mjai_bot.ext.platform.lanes cimport has_avx2, has_avx512
from mjai_bot.ext.simulate.state cimport *
from mjai_bot.ext.simulate.table cimport (
    Position, SeatView, add_tile, barred_after, basic_points, deal, legal_moves, make, next_hand,
    read_view, remove_tile, reshuffle, scramble, swap_draw, tiles_of,
)

include "dense.pxi"
include "network.pxi"
include "threats.pxi"
include "prospects.pxi"
include "candidates.pxi"
include "policy.pxi"
include "critic.pxi"
include "practice.pxi"
include "audit.pxi"
