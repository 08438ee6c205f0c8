HAN_COUNT: int
FU_VALUES: tuple[int, ...]
