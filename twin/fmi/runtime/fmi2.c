/* FMI 2.0, for co-simulation and model exchange. All variables are reals, and there are no events. */
#include "fmi2Functions.h"

/* The logger takes a format. No message has a per-cent sign, so each is its own. */
static void report(Instance *m, const char *text) {
    if (m->logger) ((fmi2CallbackLogger)m->logger)(m->environment, m->name, fmi2Error, "logStatusError", text);
}

#define OK fmi2OK
#define FAILED fmi2Error

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
    return create(name, guid, type == fmi2CoSimulation, callbacks ? (void (*)(void))callbacks->logger : NULL,
                  callbacks ? callbacks->componentEnvironment : NULL);
}

void fmi2FreeInstance(fmi2Component c) { destroy(c); }

/* Only errors are logged, and always. */
fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n, const fmi2String categories[]) IN(ANY_MODE, true)

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop)
    IN(INSTANTIATED, set_up(m, has_tolerance, tolerance, start))
fmi2Status fmi2EnterInitializationMode(fmi2Component c) IN(INSTANTIATED, BECOME(INITIALISING))
fmi2Status fmi2ExitInitializationMode(fmi2Component c) IN(INITIALISING, end_initialisation(m))
fmi2Status fmi2Terminate(fmi2Component c) IN(RUNNING, BECOME(TERMINATED))
fmi2Status fmi2Reset(fmi2Component c) IN(ANY_MODE, (reset(m), true))

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference r[], size_t n, fmi2Real v[]) IN(ANY_MODE, get_values(m, r, n, v))
fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference r[], size_t n, const fmi2Real v[])
    IN(ANY_MODE & ~TERMINATED, set_values(m, r, n, v))

#define OTHER_TYPE(T) \
    fmi2Status fmi2Get##T(fmi2Component c, const fmi2ValueReference r[], size_t n, fmi2##T v[]) NO_SUCH_TYPE \
    fmi2Status fmi2Set##T(fmi2Component c, const fmi2ValueReference r[], size_t n, const fmi2##T v[]) NO_SUCH_TYPE
OTHER_TYPE(Integer)
OTHER_TYPE(Boolean)
OTHER_TYPE(String)

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) IN(ANY_MODE, keep_state(m, &m->now, state))
fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) IN(ANY_MODE, restore_state(m, state))
fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) IN(ANY_MODE, free_state(state))
fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) IN(ANY_MODE, give_count(m, size, SAVED_SIZE))
fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size)
    IN(ANY_MODE, serialise(m, state, (unsigned char *)bytes, size))
fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state)
    IN(ANY_MODE, deserialise(m, (const unsigned char *)bytes, size, state))

fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[], size_t n_unknowns,
                                        const fmi2ValueReference knowns[], size_t n_knowns, const fmi2Real seeds[],
                                        fmi2Real slopes[])
    IN(ANY_MODE & ~INSTANTIATED, directional_derivative(m, unknowns, n_unknowns, knowns, n_knowns, seeds, slopes))

/* Model exchange */

fmi2Status fmi2EnterEventMode(fmi2Component c) IN(EVENT | CONTINUOUS, BECOME(EVENT))
fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info)
    IN(EVENT, present(m, info, 1) && memset(info, 0, sizeof *info))
fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) IN(EVENT, BECOME(CONTINUOUS))
fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean no_rollback, fmi2Boolean *event, fmi2Boolean *stop)
    IN(CONTINUOUS, present(m, event, 1) && present(m, stop, 1) && (*event = *stop = fmi2False, true))
fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) IN(ANY_MODE & ~(STEPPING | TERMINATED), set_time(m, time))
fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t n) IN(EVENT | CONTINUOUS, set_states(m, x, n))
fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real x[], size_t n) IN(ANY_MODE, get_states(m, STATE, x, n))
fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real rates[], size_t n)
    IN(ANY_MODE & ~INSTANTIATED, get_states(m, RATE, rates, n))
fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real x[], size_t n) IN(ANY_MODE, get_nominals(m, x, n))
fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real indicators[], size_t n) NO_INDICATORS

/* Co-simulation */

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real duration, fmi2Boolean no_rollback)
    IN(STEPPING, do_step(m, time, duration))
fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference r[], size_t n, const fmi2Integer order[],
                                       const fmi2Real v[]) UNSUPPORTED
fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference r[], size_t n, const fmi2Integer order[],
                                        fmi2Real v[]) UNSUPPORTED
fmi2Status fmi2CancelStep(fmi2Component c) UNSUPPORTED

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    if (!c || !value || kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = ((Instance *)c)->now.time;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    if (!c || !value || kind != fmi2Terminated) return fmi2Discard;
    *value = fmi2False;
    return fmi2OK;
}

fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Status *value) { return fmi2Discard; }
fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Integer *value) { return fmi2Discard; }
fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind kind, fmi2String *value) { return fmi2Discard; }
