# The C side of cpython.py. Compiled functions have no frames, so the user's is the current one.

cdef extern from *:
    """
    static PyObject* engine_user_code(void) {
        PyFrameObject* frame = PyEval_GetFrame();
        return frame ? (PyObject*)PyFrame_GetCode(frame) : Py_NewRef(Py_None);
    }
    static int engine_user_instruction(void) {
        PyFrameObject* frame = PyEval_GetFrame();
        return frame ? PyFrame_GetLasti(frame) : 0;
    }
    static void engine_read_as_fast_as(PyTypeObject* subclass, PyTypeObject* base) {
        if (base->tp_as_mapping)
            subclass->tp_as_mapping->mp_subscript = base->tp_as_mapping->mp_subscript;
        subclass->tp_as_sequence->sq_contains = base->tp_as_sequence->sq_contains;
    }
    """
    object user_code "engine_user_code"()
    int user_instruction "engine_user_instruction"() noexcept
    void read_as_fast_as "engine_read_as_fast_as"(type subclass, type base) noexcept
