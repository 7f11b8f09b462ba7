# The C side of cpython.py. Compiled functions have no frames, so the user's is the current one.

cdef extern from *:
    """
    static CYTHON_INLINE PyObject* engine_user_code(void) {
        PyFrameObject* frame = PyEval_GetFrame();
        return frame ? (PyObject*)PyFrame_GetCode(frame) : Py_NewRef(Py_None);
    }
    static CYTHON_INLINE int engine_user_instruction(void) {
        PyFrameObject* frame = PyEval_GetFrame();
        return frame ? PyFrame_GetLasti(frame) : 0;
    }
    static CYTHON_INLINE PyObject* engine_resume(PyObject* frame, PyObject* given, PyObject* end) {
        PyObject* result;
        if (PyIter_Send(frame, given, &result) != PYGEN_RETURN) return result;
        Py_DECREF(result);
        return Py_NewRef(end);
    }
    #if defined(__GNUC__)
    static CYTHON_INLINE void engine_prefetch_object(PyObject* item) {
        __builtin_prefetch(item);
        __builtin_prefetch((char*)item + 64);
    }
    #else
    #define engine_prefetch_object(item) ((void)0)
    #endif
    #define engine_prefetch_items(items) \\
        for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(items); i++) \\
            engine_prefetch_object(PyTuple_GET_ITEM(items, i))
    #define engine_is_unshared(item) (Py_REFCNT(item) == 1)
    #define engine_release_collector(held) ((void)((held) && PyGC_Enable()))
    static CYTHON_INLINE void engine_read_as_fast_as(PyTypeObject* subclass, PyTypeObject* base) {
        if (base->tp_as_mapping)
            subclass->tp_as_mapping->mp_subscript = base->tp_as_mapping->mp_subscript;
        subclass->tp_as_sequence->sq_contains = base->tp_as_sequence->sq_contains;
    }
    """
    object user_code "engine_user_code"()
    int user_instruction "engine_user_instruction"() noexcept
    object resume "engine_resume"(object generator, object given, object end)
    bint is_unshared "engine_is_unshared"(object item) noexcept
    void prefetch_object "engine_prefetch_object"(object item) noexcept
    void prefetch_items "engine_prefetch_items"(tuple items) noexcept
    bint hold_collector "PyGC_Disable"() noexcept
    void release_collector "engine_release_collector"(bint held) noexcept
    void read_as_fast_as "engine_read_as_fast_as"(type subclass, type base) noexcept
