"""Prints the number of strong components, and SciPy's best time in nanoseconds.

Arguments: vertices, runs. Standard input: offsets, then targets, as int32.
"""

import sys
import time

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

n, runs = map(int, sys.argv[1:])
words = np.frombuffer(sys.stdin.buffer.read(), dtype="<i4")
offsets, targets = words[: n + 1].copy(), words[n + 1 :].copy()
# With float64 entries and int32 indices, the timed call has nothing to convert.
graph = csr_matrix((np.ones(len(targets)), targets, offsets), shape=(n, n))

clock = time.thread_time_ns if sys.platform in ("linux", "darwin") else time.perf_counter_ns
times = []
for _ in range(runs):
    start = clock()
    count, _ = connected_components(graph, directed=True, connection="strong")
    times.append(clock() - start)
print(count, min(times))
