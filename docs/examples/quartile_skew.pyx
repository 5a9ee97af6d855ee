from libc.stdint cimport intptr_t
cimport bootjack

bootjack.import_bootjack()


cdef api int quartile_skew(double *x, intptr_t n, double *result, void *data) noexcept nogil:
    cdef double low = bootjack.quantile(x, n, 0.25, 7)
    cdef double high = bootjack.quantile(x, n, 0.75, 7)
    if high == low:
        return 1
    result[0] = (high + low - 2 * bootjack.median(x, n)) / (high - low)
    return 0
