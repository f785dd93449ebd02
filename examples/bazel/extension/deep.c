#include <Python.h>

int answer(void);

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "deep"};

PyMODINIT_FUNC PyInit_deep(void) {
  PyObject *module = PyModule_Create(&definition);
  if (module) PyModule_AddIntConstant(module, "ANSWER", answer());
  return module;
}
