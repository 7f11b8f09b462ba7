# The C side of memory.py, which says what each name means.

from libc.stdlib cimport free, realloc
from libc.string cimport memset

ctypedef int Int
ctypedef long long Long
ctypedef double Float
ctypedef bint Flag
ctypedef unsigned long Thread
ctypedef signed char* Bytes
ctypedef int* Ints
ctypedef long long* Longs
ctypedef double* Floats

ctypedef struct RowData:
    int* items
    int size
    int capacity

ctypedef RowData* Row
ctypedef RowData* Rows

cdef extern from *:
    """
    #if defined(__GNUC__)
    /* Without the empty statement, GCC drops a function that does nothing but prefetch. */
    #define engine_prefetch(array, i) do { __builtin_prefetch((array) + (i)); __asm__(""); } while (0)
    #else
    #define engine_prefetch(array, i) ((void)0)
    #endif
    /* Cython keeps a generator's locals behind its fourth word. A wrong guess costs only time. */
    static CYTHON_INLINE void engine_prefetch_frame(PyObject* frames, int index, int locals) {
        char** frame = (char**)PyList_GET_ITEM(frames, index);
        engine_prefetch(frame, 0);
        engine_prefetch(frame, 8);
        engine_prefetch(frame, 15);
        if (locals) engine_prefetch(frame[3], 16);
    }
    /* Large arrays are read at random, so with small pages most reads would miss the TLB. */
    #if defined(__linux__)
    #include <sys/mman.h>
    #endif
    static CYTHON_INLINE void engine_advise(void* block, size_t size) {
    #if defined(MADV_HUGEPAGE)
        size_t before = (size_t)block & 4095;
        if (size >= 4 << 20) madvise((char*)block - before, size + before, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefetch "engine_prefetch"(Ints array, Int index) noexcept
    void prefetch_byte "engine_prefetch"(Bytes array, Int index) noexcept
    void prefetch_row "engine_prefetch"(Rows rows, Int index) noexcept
    void advise "engine_advise"(void* block, size_t size) noexcept
    void prefetch_frame "engine_prefetch_frame"(list frames, Int index, Flag locals) noexcept
    void untrack "PyObject_GC_UnTrack"(object frame) noexcept
    Thread this_thread "PyThread_get_thread_ident"() noexcept


cdef inline void* reallocated(void* block, Long old, Long new, size_t width) except NULL:
    # Sizes and indexes are ints, so a longer array is as good as out of memory.
    block = realloc(block, new * width + 1) if new < 0x7FFFFFFF else NULL
    if block == NULL:
        raise MemoryError()
    advise(block, new * width + 1)
    if new > old:
        memset(<char*>block + old * width, 0, (new - old) * width)
    return block


cdef inline Bytes new_bytes(Long size) except NULL:
    return resized_bytes(NULL, 0, size)


cdef inline Bytes resized_bytes(Bytes array, Long old, Long new) except NULL:
    return <Bytes>reallocated(array, old, new, sizeof(char))


cdef inline Ints new_ints(Long size) except NULL:
    return resized_ints(NULL, 0, size)


cdef inline Ints resized_ints(Ints array, Long old, Long new) except NULL:
    return <Ints>reallocated(array, old, new, sizeof(Int))


cdef inline Longs new_longs(Long size) except NULL:
    return resized_longs(NULL, 0, size)


cdef inline Longs resized_longs(Longs array, Long old, Long new) except NULL:
    return <Longs>reallocated(array, old, new, sizeof(Long))


cdef inline Floats new_floats(Long size) except NULL:
    return resized_floats(NULL, 0, size)


cdef inline Floats resized_floats(Floats array, Long old, Long new) except NULL:
    return <Floats>reallocated(array, old, new, sizeof(Float))


cdef inline Rows new_rows(Long size) except NULL:
    return resized_rows(NULL, 0, size)


cdef inline Rows resized_rows(Rows array, Long old, Long new) except NULL:
    return <Rows>reallocated(array, old, new, sizeof(RowData))


cdef inline void release(void* array) noexcept:
    free(array)


cdef inline Row row_at(Rows rows, Int index) noexcept:
    return rows + index


cdef inline int resize_row(Row row, Long capacity) except -1:
    row.items = resized_ints(row.items, capacity, capacity)
    row.capacity = capacity
    return 0


cdef inline int append_one(Row row, Int item) except -1:
    if row.size == row.capacity:
        resize_row(row, 2 * <Long>row.size + 2)
    row.items[row.size] = item
    row.size += 1
    return 0


cdef inline int append_pair(Row row, Int first, Int second) except -1:
    cdef Int size = row.size
    if size + 2 > row.capacity:
        resize_row(row, size + <Long>size // 2 + 4)
    row.items[size] = first
    row.items[size + 1] = second
    row.size = size + 2
    return 0
