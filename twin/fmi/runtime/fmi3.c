/* FMI 3.0, for co-simulation and model exchange. All variables are Float64 scalars; no events, no clocks. */
#include "fmi3Functions.h"

static void report(Instance *m, const char *text) {
    if (m->logger) ((fmi3LogMessageCallback)m->logger)(m->environment, fmi3Error, "logStatusError", text);
}

#define OK fmi3OK
#define FAILED fmi3Error
#define SAME(a, b) ((a) == (b) || refuse(m, "%s needs one value for each value reference.", __func__))
#define CLEARED(flag) (present(m, flag, 1) && (*(flag) = false, true))

typedef const fmi3ValueReference *References;

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                          fmi3Boolean logging, fmi3InstanceEnvironment environment,
                                          fmi3LogMessageCallback logger) {
    return create(name, token, false, (void (*)(void))logger, environment);
}

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                         fmi3Boolean logging, fmi3Boolean event_mode, fmi3Boolean early_return,
                                         References intermediate, size_t n, fmi3InstanceEnvironment environment,
                                         fmi3LogMessageCallback logger, fmi3IntermediateUpdateCallback update) {
    Instance *m = create(name, token, true, (void (*)(void))logger, environment);
    if (!m || !event_mode) return m;
    refuse(m, "This FMU has no event mode for co-simulation.");
    destroy(m);
    return NULL;
}

fmi3Instance fmi3InstantiateScheduledExecution(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                               fmi3Boolean logging, fmi3InstanceEnvironment environment,
                                               fmi3LogMessageCallback logger, fmi3ClockUpdateCallback update,
                                               fmi3LockPreemptionCallback lock, fmi3UnlockPreemptionCallback unlock) {
    if (logger) logger(environment, fmi3Error, "logStatusError", "Scheduled execution is not supported.");
    return NULL;
}

void fmi3FreeInstance(fmi3Instance c) { destroy(c); }

/* Only errors are logged, and always. */
fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t n, const fmi3String categories[]) IN(ANY_MODE, true)

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance, fmi3Float64 tolerance, fmi3Float64 start,
                                       fmi3Boolean has_stop, fmi3Float64 stop)
    IN(INSTANTIATED, set_up(m, has_tolerance, tolerance, start) && BECOME(INITIALISING))
fmi3Status fmi3ExitInitializationMode(fmi3Instance c) IN(INITIALISING, end_initialisation(m))
fmi3Status fmi3Terminate(fmi3Instance c) IN(RUNNING, BECOME(TERMINATED))
fmi3Status fmi3Reset(fmi3Instance c) IN(ANY_MODE, (reset(m), true))

fmi3Status fmi3GetFloat64(fmi3Instance c, References r, size_t n, fmi3Float64 v[], size_t nv)
    IN(ANY_MODE, SAME(n, nv) && get_values(m, r, n, v))
fmi3Status fmi3SetFloat64(fmi3Instance c, References r, size_t n, const fmi3Float64 v[], size_t nv)
    IN(ANY_MODE & ~TERMINATED, SAME(n, nv) && set_values(m, r, n, v))

#define OTHER_TYPE(T) \
    fmi3Status fmi3Get##T(fmi3Instance c, References r, size_t n, fmi3##T v[], size_t nv) NO_SUCH_TYPE \
    fmi3Status fmi3Set##T(fmi3Instance c, References r, size_t n, const fmi3##T v[], size_t nv) NO_SUCH_TYPE
OTHER_TYPE(Float32)
OTHER_TYPE(Int8)
OTHER_TYPE(UInt8)
OTHER_TYPE(Int16)
OTHER_TYPE(UInt16)
OTHER_TYPE(Int32)
OTHER_TYPE(UInt32)
OTHER_TYPE(Int64)
OTHER_TYPE(UInt64)
OTHER_TYPE(Boolean)
OTHER_TYPE(String)
fmi3Status fmi3GetBinary(fmi3Instance c, References r, size_t n, size_t sizes[], fmi3Binary v[], size_t nv) NO_SUCH_TYPE
fmi3Status fmi3SetBinary(fmi3Instance c, References r, size_t n, const size_t sizes[], const fmi3Binary v[], size_t nv) NO_SUCH_TYPE
fmi3Status fmi3GetClock(fmi3Instance c, References r, size_t n, fmi3Clock v[]) NO_SUCH_TYPE
fmi3Status fmi3SetClock(fmi3Instance c, References r, size_t n, const fmi3Clock v[]) NO_SUCH_TYPE

fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *state) IN(ANY_MODE, keep_state(m, &m->now, state))
fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState state) IN(ANY_MODE, restore_state(m, state))
fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *state) IN(ANY_MODE, free_state(state))
fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState state, size_t *size) IN(ANY_MODE, give_count(m, size, SAVED_SIZE))
fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState state, fmi3Byte bytes[], size_t size)
    IN(ANY_MODE, serialise(m, state, bytes, size))
fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size, fmi3FMUState *state)
    IN(ANY_MODE, deserialise(m, bytes, size, state))

fmi3Status fmi3GetDirectionalDerivative(fmi3Instance c, References unknowns, size_t n_unknowns, References knowns,
                                        size_t n_knowns, const fmi3Float64 seeds[], size_t n_seeds, fmi3Float64 slopes[],
                                        size_t n_slopes)
    IN(ANY_MODE & ~INSTANTIATED, SAME(n_knowns, n_seeds) && SAME(n_unknowns, n_slopes) &&
                                     directional_derivative(m, unknowns, n_unknowns, knowns, n_knowns, seeds, slopes))

/* Model exchange */

fmi3Status fmi3EnterEventMode(fmi3Instance c) IN(EVENT | CONTINUOUS, BECOME(EVENT))
fmi3Status fmi3UpdateDiscreteStates(fmi3Instance c, fmi3Boolean *again, fmi3Boolean *stop, fmi3Boolean *nominals,
                                    fmi3Boolean *states, fmi3Boolean *has_next, fmi3Float64 *next)
    IN(EVENT, CLEARED(again) && CLEARED(stop) && CLEARED(nominals) && CLEARED(states) && CLEARED(has_next))
fmi3Status fmi3EnterContinuousTimeMode(fmi3Instance c) IN(EVENT, BECOME(CONTINUOUS))
fmi3Status fmi3CompletedIntegratorStep(fmi3Instance c, fmi3Boolean no_rollback, fmi3Boolean *event, fmi3Boolean *stop)
    IN(CONTINUOUS, CLEARED(event) && CLEARED(stop))
fmi3Status fmi3SetTime(fmi3Instance c, fmi3Float64 time) IN(ANY_MODE & ~(STEPPING | TERMINATED), set_time(m, time))
fmi3Status fmi3SetContinuousStates(fmi3Instance c, const fmi3Float64 x[], size_t n) IN(EVENT | CONTINUOUS, set_states(m, x, n))
fmi3Status fmi3GetContinuousStates(fmi3Instance c, fmi3Float64 x[], size_t n) IN(ANY_MODE, get_states(m, STATE, x, n))
fmi3Status fmi3GetContinuousStateDerivatives(fmi3Instance c, fmi3Float64 rates[], size_t n)
    IN(ANY_MODE & ~INSTANTIATED, get_states(m, RATE, rates, n))
fmi3Status fmi3GetNominalsOfContinuousStates(fmi3Instance c, fmi3Float64 x[], size_t n) IN(ANY_MODE, get_nominals(m, x, n))
fmi3Status fmi3GetEventIndicators(fmi3Instance c, fmi3Float64 indicators[], size_t n) NO_INDICATORS
fmi3Status fmi3GetNumberOfEventIndicators(fmi3Instance c, size_t *n) IN(ANY_MODE, give_count(m, n, 0))
fmi3Status fmi3GetNumberOfContinuousStates(fmi3Instance c, size_t *n) IN(ANY_MODE, give_count(m, n, NSTATES))

/* Co-simulation */

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 time, fmi3Float64 duration, fmi3Boolean no_rollback, fmi3Boolean *event,
                      fmi3Boolean *stop, fmi3Boolean *early, fmi3Float64 *reached)
    IN(STEPPING, CLEARED(event) && CLEARED(stop) && CLEARED(early) && present(m, reached, 1) &&
                     (*reached = m->now.time, do_step(m, time, duration)) && (*reached = m->now.time, true))

/* The standard has every binary export these, whatever its description offers. */

fmi3Status fmi3EnterStepMode(fmi3Instance c) UNSUPPORTED
fmi3Status fmi3EnterConfigurationMode(fmi3Instance c) UNSUPPORTED
fmi3Status fmi3ExitConfigurationMode(fmi3Instance c) UNSUPPORTED
fmi3Status fmi3EvaluateDiscreteStates(fmi3Instance c) UNSUPPORTED
fmi3Status fmi3ActivateModelPartition(fmi3Instance c, fmi3ValueReference clock, fmi3Float64 time) UNSUPPORTED
fmi3Status fmi3GetOutputDerivatives(fmi3Instance c, References r, size_t n, const fmi3Int32 orders[], fmi3Float64 v[],
                                    size_t nv) UNSUPPORTED
fmi3Status fmi3GetAdjointDerivative(fmi3Instance c, References unknowns, size_t n_unknowns, References knowns, size_t n_knowns,
                                    const fmi3Float64 seeds[], size_t n_seeds, fmi3Float64 slopes[], size_t n_slopes) UNSUPPORTED
fmi3Status fmi3GetNumberOfVariableDependencies(fmi3Instance c, fmi3ValueReference r, size_t *n) UNSUPPORTED
fmi3Status fmi3GetVariableDependencies(fmi3Instance c, fmi3ValueReference r, size_t of_dependent[],
                                       fmi3ValueReference independents[], size_t of_independents[],
                                       fmi3DependencyKind kinds[], size_t n) UNSUPPORTED
fmi3Status fmi3GetIntervalDecimal(fmi3Instance c, References r, size_t n, fmi3Float64 v[], fmi3IntervalQualifier q[]) UNSUPPORTED
fmi3Status fmi3GetIntervalFraction(fmi3Instance c, References r, size_t n, fmi3UInt64 counters[], fmi3UInt64 resolutions[],
                                   fmi3IntervalQualifier q[]) UNSUPPORTED
fmi3Status fmi3GetShiftDecimal(fmi3Instance c, References r, size_t n, fmi3Float64 v[]) UNSUPPORTED
fmi3Status fmi3GetShiftFraction(fmi3Instance c, References r, size_t n, fmi3UInt64 counters[], fmi3UInt64 resolutions[]) UNSUPPORTED
#define CLOCK_SETTERS(What) \
    fmi3Status fmi3Set##What##Decimal(fmi3Instance c, References r, size_t n, const fmi3Float64 v[]) UNSUPPORTED \
    fmi3Status fmi3Set##What##Fraction(fmi3Instance c, References r, size_t n, const fmi3UInt64 counters[], \
                                       const fmi3UInt64 resolutions[]) UNSUPPORTED
CLOCK_SETTERS(Interval)
CLOCK_SETTERS(Shift)
