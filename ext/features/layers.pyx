"""Evaluates a small network: dense layers with rectified units between them.

At these sizes numpy spends its time between calls. Most features are zero, and are skipped.
"""

import numpy as np

from libc.math cimport expf

from mjai_bot.ext.platform.lanes cimport Lanes, add, scale


cdef enum Link:
    RATE
    PROBABILITY
    DISTRIBUTION

cdef float LARGEST_LOGIT = 30  # so that no probability is ever rounded to zero


cdef void apply(const Dense* layer, const float* row, float* out) noexcept nogil:
    cdef int used[WIDEST + 1]
    cdef int index, block, count = 0
    cdef const Lanes* weights
    cdef Lanes total
    for index in range(layer.inputs):
        used[count] = index
        count += row[index] != 0
    for block in range((layer.outputs + BLOCK - 1) // BLOCK):
        weights = <const Lanes*>layer.blocks + block * (layer.inputs + 1)
        total = weights[0]
        for index in range(count):
            total = add(total, scale(weights[used[index] + 1], row[used[index]]))
        (<Lanes*>out)[block] = total


cdef void apply_single(const Dense* layer, const float* row, float* out) noexcept nogil:
    """A last layer with one output, for which a whole block would be a waste."""
    cdef int index
    cdef float total = layer.blocks[0]
    for index in range(layer.inputs):
        total += layer.blocks[BLOCK * (index + 1)] * row[index]
    out[0] = total


cdef void link(const float* logits, int count, Link kind, double* out) noexcept nogil:
    cdef int index
    cdef double total = 0
    for index in range(count):
        out[index] = expf(min(max(logits[index], -LARGEST_LOGIT), LARGEST_LOGIT))
        total += out[index]
    if kind == PROBABILITY:
        for index in range(count):
            out[index] /= 1 + out[index]
    elif kind == DISTRIBUTION:
        for index in range(count):
            out[index] /= total


cdef class Layers:
    """Made of (weights[input, output], bias). Methods map (row, input) to (row, output)."""

    cdef Dense layers[DEEPEST]
    cdef int depth
    cdef list arrays

    def __cinit__(self, layers):
        cdef const float[:, :, ::1] blocks
        if not 1 <= len(layers) <= DEEPEST:
            raise ValueError(f"a network has 1 to {DEEPEST} layers")
        self.arrays = []
        for weights, bias in layers:
            table = np.vstack((bias, weights)).astype(np.float32)
            inputs, outputs = len(table) - 1, table.shape[1]
            if not (table.ndim == 2 and 1 <= inputs <= WIDEST and 1 <= outputs <= WIDEST):
                raise ValueError(f"a layer has 1 to {WIDEST} inputs and outputs")
            if self.depth and inputs != self.layers[self.depth - 1].outputs:
                raise ValueError("a layer does not fit the one before it")
            padded = np.zeros((inputs + 1, outputs + -outputs % BLOCK), np.float32)
            padded[:, :outputs] = table
            blocks = np.ascontiguousarray(padded.reshape(inputs + 1, -1, BLOCK).swapaxes(0, 1))
            self.arrays.append(blocks)
            self.layers[self.depth] = Dense(inputs, outputs, &blocks[0, 0, 0])
            self.depth += 1

    cdef void forward(self, const float* row, Link kind, double* out) noexcept nogil:
        cdef float units[DEEPEST][WIDEST]
        cdef int at, index, outputs = 0
        for at in range(self.depth):
            outputs = self.layers[at].outputs
            if outputs == 1:
                apply_single(&self.layers[at], row, units[at])
            else:
                apply(&self.layers[at], row, units[at])
            for index in range(outputs if at + 1 < self.depth else 0):
                units[at][index] = max(units[at][index], <float>0)
            row = units[at]
        link(row, outputs, kind, out)

    cdef object run(self, const float[:, ::1] rows, Link kind):
        if rows is None or rows.shape[1] != self.layers[0].inputs:
            raise ValueError(f"each row must have {self.layers[0].inputs} features")
        results = np.empty((rows.shape[0], self.layers[self.depth - 1].outputs))
        cdef double[:, ::1] out = results
        cdef Py_ssize_t index
        with nogil:
            for index in range(rows.shape[0]):
                self.forward(&rows[index, 0], kind, &out[index, 0])
        return results

    def rate(self, rows):
        """The exponential of each output."""
        return self.run(rows, RATE)

    def probability(self, rows):
        """The logistic function of each output."""
        return self.run(rows, PROBABILITY)

    def distribution(self, rows):
        """The softmax of each row's outputs."""
        return self.run(rows, DISTRIBUTION)
