# A network of rectified units, run without the GIL by the widest vectors that the processor has.

cdef enum:
    MOST_LAYERS = 6

cdef float NO_FLOOR = -3e38

ctypedef void (*DenseKernel)(
    const float*, const float*, const float*, int, int, float, float*
) noexcept nogil

cdef struct Net:
    DenseKernel dense
    const float* weights[MOST_LAYERS]  # a row for each input, and then the bias
    int widths[MOST_LAYERS + 1]
    int depth


def instruction_sets():
    """Those that this processor can run, the fastest last."""
    return ["portable"] + ["avx2"] * (has_avx2() != 0) + ["avx512"] * (has_avx512() != 0)


cdef inline int blocks_of(int width) noexcept nogil:
    return (width + 15) // 16


cdef void start_rows(const Net* net, const float* shared, int count, float* start) noexcept nogil:
    """The first layer's sums over the first `count` inputs, for rows that have them in common."""
    cdef int blocks = blocks_of(net.widths[1])
    cdef const float* bias = net.weights[0] + 16 * blocks * net.widths[0]
    net.dense(net.weights[0], bias, shared, count, blocks, NO_FLOOR, start)


cdef void finish_row(
    const Net* net, const float* start, const float* rest, int shared, float* out
) noexcept nogil:
    """The outputs, from `start_rows` and the other inputs. `out` has room for WIDEST."""
    cdef float[2][WIDEST] hidden
    cdef int layer, inputs, blocks
    cdef bint last
    for layer in range(net.depth):
        inputs, blocks = net.widths[layer], blocks_of(net.widths[layer + 1])
        last = layer == net.depth - 1
        if layer:
            start, rest = net.weights[layer] + 16 * blocks * inputs, hidden[1 - layer % 2]
        net.dense(
            net.weights[layer] + 16 * blocks * shared, start, rest, inputs - shared, blocks,
            NO_FLOOR if last else 0, out if last else &hidden[layer % 2][0],
        )
        shared = 0


cdef class FastNetwork:
    """Made of (weights[input, output], bias) for each layer, as `Network.layers` has them."""

    cdef Net net
    cdef list arrays

    def __cinit__(self, layers, instructions=None):
        usable = instruction_sets()
        instructions = instructions or usable[len(usable) - 1]
        if instructions not in usable:
            raise ValueError(f"this processor runs {', '.join(usable)}, not {instructions!r}")
        self.net.dense = dense
        if instructions != "portable":
            kernel = import_module(f"mjai_bot.ext.simulate.dense_{instructions}")
            self.net.dense = <DenseKernel><size_t>kernel.dense_address()
        if not 1 <= len(layers) <= MOST_LAYERS:
            raise ValueError(f"a network has 1 to {MOST_LAYERS} layers")
        self.arrays = []
        self.net.widths[0] = len(layers[0][0])
        for weights, bias in layers:
            inputs, outputs = np.shape(weights)
            if inputs != self.net.widths[self.net.depth] or max(inputs, outputs) > WIDEST:
                raise ValueError(f"the layers must fit each other, and be at most {WIDEST} wide")
            size = (inputs + 1) * 16 * blocks_of(outputs)
            room = np.zeros(size + 16, np.float32)
            packed = room[-room.ctypes.data % 64 // 4:][:size].reshape(inputs + 1, -1)
            packed[:inputs, :outputs], packed[inputs, :outputs] = weights, bias
            self.arrays.append(packed)
            self.net.weights[self.net.depth] = first_row(packed)
            self.net.depth += 1
            self.net.widths[self.net.depth] = outputs

    cdef int require(self, size_t inputs, int outputs) except -1:
        if <size_t>self.net.widths[0] != inputs or self.net.widths[self.net.depth] != outputs:
            raise ValueError(f"the network must have {inputs} inputs and {outputs} outputs")
        return 0
