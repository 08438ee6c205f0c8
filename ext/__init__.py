"""The compiled kernels of mjai-bot: numbers in, numbers out."""
