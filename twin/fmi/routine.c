/* Makes a list of calls on FMI 2 instances, for routine.py, whose classes say what each kind does. */
#include <stdint.h>

#include "fmi2FunctionTypes.h"

enum { COPY, WRITE, READ, STEP, MARK, ROLL_BACK };

typedef struct {
    int64_t kind, count;
    void (*function)(void);
    fmi2Component instance;
    fmi2FMUstate *state;
    const fmi2ValueReference *references;
    const int64_t *places;
    const double *factor, *offset;
    double *array, *buffer;
} Call;

static fmi2Status make(const Call *c, double time, double step) {
    fmi2Status status = fmi2OK;
    switch (c->kind) {
    case COPY:
        for (int64_t i = 0; i < c->count; i++) c->array[c->places[i]] = c->buffer[c->places[i]];
        return status;
    case WRITE:
        for (int64_t i = 0; i < c->count; i++) c->buffer[i] = c->array[c->places[i]] * c->factor[i] + c->offset[i];
        return ((fmi2SetRealTYPE *)c->function)(c->instance, c->references, (size_t)c->count, c->buffer);
    case READ:
        status = ((fmi2GetRealTYPE *)c->function)(c->instance, c->references, (size_t)c->count, c->buffer);
        for (int64_t i = 0; i < c->count && status <= fmi2Warning; i++)
            c->array[c->places[i]] = c->buffer[i] * c->factor[i] + c->offset[i];
        return status;
    case STEP:
        return ((fmi2DoStepTYPE *)c->function)(c->instance, time, step, fmi2False);
    case MARK:
        return ((fmi2GetFMUstateTYPE *)c->function)(c->instance, c->state);
    default:
        return ((fmi2SetFMUstateTYPE *)c->function)(c->instance, *c->state);
    }
}

#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
/* Returns how many calls succeeded. */
int make_calls(const Call *calls, int count, double time, double step) {
    for (int done = 0; done < count; done++)
        if (make(calls + done, time, step) > fmi2Warning) return done;
    return count;
}
