"""The one network: its layers by name, and their shapes.

Both halves take the tiles suit by suit, with weights that the three number suits share. The first
reads an opponent (reading.pyx), and the second judges a move (guess.pyx). A few small layers beside
them give the residual (residual.pyx).
"""

from mjai_bot.ext.network.guess cimport (
    GUESS_OUTPUTS, HAND_INPUTS, TABLE_INPUTS, MoveInputs, Situation,
)
from mjai_bot.ext.network.reading cimport KIND_OUTPUTS, SEAT_BLOCKS
from mjai_bot.ext.network.residual cimport RESIDUAL_OUTPUTS, Aftermath, Outlook
from mjai_bot.ext.network.rivers cimport KindInputs, SeatInputs


def layer_shapes(
    int suit=128, int seat=192, int tiles=128, int hand=96, int joint=256, int last=128,
    int residual=128,
):
    """(inputs, outputs) by name, for these numbers of units."""
    if any(width % 32 or not 32 <= width <= SUIT_WIDTH for width in (suit, tiles, hand)):
        raise ValueError(f"a suit has a multiple of 32 units, and at most {SUIT_WIDTH}")
    return {
        "river_suit": (9 * sizeof(KindInputs), suit),
        "river_honours": (7 * sizeof(KindInputs), suit),
        "river_joint": (3 * suit + sizeof(SeatInputs), seat),
        "river_back": (seat, 2 * suit),
        "river_suit_again": (suit, suit),
        "river_honours_again": (suit, suit),
        "suit_reading": (suit, 9 * KIND_OUTPUTS),
        "honours_reading": (suit, 7 * KIND_OUTPUTS),
        "seat_reading": (seat, 16 * SEAT_BLOCKS),
        "table_suit": (9 * TABLE_INPUTS, tiles),
        "table_honours": (7 * TABLE_INPUTS, tiles),
        "hand_suit": (9 * HAND_INPUTS, tiles),
        "hand_honours": (7 * HAND_INPUTS, tiles),
        "hand_suit_again": (tiles, hand),
        "hand_honours_again": (tiles, hand),
        "situation": (sizeof(Situation) // sizeof(float), joint),
        "move_joint": (3 * hand + sizeof(MoveInputs) // sizeof(float), joint),
        "move_hidden": (joint, last),
        "move_last": (last, last),
        "move_outputs": (last, GUESS_OUTPUTS),
        "residual_outlook": (sizeof(Outlook) // sizeof(float), residual),
        "residual_move": (sizeof(Aftermath) // sizeof(float), residual),
        "residual_hidden": (residual, residual // 2),
        "residual_last": (residual // 2, RESIDUAL_OUTPUTS),
    }


LAYER_NAMES = tuple(layer_shapes())
_WIDTHS = (
    "river_suit", "river_joint", "table_suit", "hand_suit_again", "situation", "move_hidden",
    "residual_move",
)


cdef class Network(Layers):
    def __init__(self, layers, instructions=None):
        """`layers` has (weights, bias) by name."""
        shapes = layer_shapes(*[len(layers[name][1]) for name in _WIDTHS])
        for name, shape in shapes.items():
            if layers[name][0].shape != shape:
                raise ValueError(f"{name} has the shape {layers[name][0].shape}, not {shape}")
        super().__init__([layers[name] for name in shapes], instructions)
