# For statistics written in Cython. include/bootjack.h describes each of these.
from libc.stdint cimport intptr_t

cdef extern from "bootjack.h":
    int import_bootjack() except -1

    double select "bootjack_select"(double *values, intptr_t size, intptr_t rank) noexcept nogil
    double median "bootjack_median"(double *values, intptr_t size) noexcept nogil
    double quantile "bootjack_quantile"(
        double *values, intptr_t size, double probability, int type
    ) noexcept nogil
