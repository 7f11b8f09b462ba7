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
        int failed = result != Py_None && PyObject_SetAttrString(end, "result", result) < 0;
        Py_DECREF(result);
        return failed ? NULL : Py_NewRef(end);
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
    #define engine_release_collector(held) ((void)((held) && PyGC_Enable()))
    """
    object user_code "engine_user_code"()
    int user_instruction "engine_user_instruction"() noexcept
    object resume "engine_resume"(object generator, object given, object end)
    void prefetch_object "engine_prefetch_object"(object item) noexcept
    void prefetch_items "engine_prefetch_items"(tuple items) noexcept
    bint hold_collector "PyGC_Disable"() noexcept
    void release_collector "engine_release_collector"(bint held) noexcept
