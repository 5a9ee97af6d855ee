/* For statistics written in C or Cython. `bootjack.get_include()` names this folder. */
#ifndef BOOTJACK_H
#define BOOTJACK_H

#include <stdint.h>

/* A statistic writes its values to `result` and returns 0, or returns any other code to stop the
   run with an error. It is called from several threads at once, without the GIL. It may rearrange
   or overwrite the samples, which are copies. */
typedef int (*bootjack_statistic)(double* values, intptr_t size, double* result, void* user_data);
typedef int (*bootjack_statistic_of_samples)(double** samples, intptr_t* sizes, intptr_t count,
                                             double* result, void* user_data);

/* Each rearranges `values`, takes linear time, and needs no GIL. Each returns NaN if a value is NaN
   or an argument is out of range. Later releases only add to the end of this table. */
typedef struct {
    intptr_t version;
    /* The value of a rank, from 0. None before it is then greater, and none after it smaller. */
    double (*select)(double* values, intptr_t size, intptr_t rank);
    double (*median)(double* values, intptr_t size);
    /* `type` is Hyndman and Fan's, from 1 to 9; NumPy's default is 7. */
    double (*quantile)(double* values, intptr_t size, double probability, int type);
} bootjack_kernels;

#define BOOTJACK_KERNELS_VERSION 1
#define BOOTJACK_KERNELS_CAPSULE "bootjack._core.KERNELS"

#if defined(Py_PYTHON_H) && !defined(BOOTJACK_DECLARATIONS_ONLY)
static const bootjack_kernels* bootjack_table;

/* Call it once, with the GIL, in each file that uses the kernels. It returns -1 on an exception. */
static inline int import_bootjack(void) {
    const bootjack_kernels* table =
        (const bootjack_kernels*)PyCapsule_Import(BOOTJACK_KERNELS_CAPSULE, 0);
    if (!table) return -1;
    if (table->version < BOOTJACK_KERNELS_VERSION) {
        PyErr_SetString(PyExc_ImportError, "this module was built against a later bootjack");
        return -1;
    }
    bootjack_table = table;
    return 0;
}

/* They give NaN if `import_bootjack` was not called. */
static inline double bootjack_select(double* values, intptr_t size, intptr_t rank) {
    return bootjack_table ? bootjack_table->select(values, size, rank) : Py_NAN;
}
static inline double bootjack_median(double* values, intptr_t size) {
    return bootjack_table ? bootjack_table->median(values, size) : Py_NAN;
}
static inline double bootjack_quantile(double* values, intptr_t size, double probability,
                                       int type) {
    return bootjack_table ? bootjack_table->quantile(values, size, probability, type) : Py_NAN;
}
#endif

#endif
