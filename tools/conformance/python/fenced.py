"""Arrays with random strides, whose first or last byte lies against unreadable memory."""

import ctypes
import mmap

import numpy as np

_PROTECT = ctypes.CDLL(None).mprotect
_PROTECT.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int]
FILL = 0x5A


def pages(count, unreadable):
    """That many pages of bytes. Those whose numbers are in `unreadable` cannot be touched."""
    memory = np.frombuffer(mmap.mmap(-1, count * mmap.PAGESIZE), np.uint8)
    memory[:] = FILL
    for page in unreadable:
        assert _PROTECT(memory.ctypes.data + page * mmap.PAGESIZE, mmap.PAGESIZE, 0) == 0
    return memory


class Fenced:
    """`array` holds the values. All but its last `dense` axes have gaps, in any order and sense."""

    def __init__(self, random, values, dense):
        shape, item = values.shape, values.itemsize
        loose = [int(each) for each in random.permutation(max(values.ndim - dense, 0))]
        if random.random() < 0.5:
            loose.sort()
        strides, span = [0] * values.ndim, item
        for axis in [*range(values.ndim - 1, len(loose) - 1, -1), *reversed(loose)]:
            if axis < len(loose):
                span += item * int(random.choice([0, 0, 1, 5]))
            strides[axis] = span * (-1 if axis < len(loose) and random.random() < 0.25 else 1)
            span *= max(shape[axis], 1)
        reaches = [step * (length - 1) for step, length in zip(strides, shape, strict=True)]
        size = sum(map(abs, reaches)) + item if values.size else 0
        count = size // mmap.PAGESIZE + 3
        self.memory = pages(count, [0, count - 1])[mmap.PAGESIZE : -mmap.PAGESIZE]
        start = self.memory.size - size if random.random() < 0.6 else 0
        offset = start - sum(each for each in reaches if each < 0) if values.size else 0
        self.array = np.ndarray(shape, values.dtype, self.memory, offset, strides)
        self.array[...] = values

    def has_clean_gaps(self):
        """Whether nothing but the array's own elements was written. It wipes those."""
        self.array[...] = np.frombuffer(bytes([FILL]) * self.array.itemsize, self.array.dtype)[0]
        return bool((self.memory == FILL).all())
