/* Drives a chiller FMU of either FMI version, linked in directly, and misuses it as importers do.
 * Given: TOKEN_TEXT, and the value references IN, OUT and SIZE. Prints the output after a step of the input. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) if (!(condition)) { printf("failed: line %d\n", __LINE__); exit(1); }
#define TAKES(call) CHECK((call) == 0)
#define REFUSES(call) { int before = messages; CHECK((call) == 3 && messages > before) }

static int messages;

#if VERSION == 2
#include "fmi2Functions.h"
static void logger(void *environment, const char *name, fmi2Status status, const char *category, const char *text, ...) { messages++; }
static const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, NULL};
#define F(name) fmi2##name
#define create(token, stepper) fmi2Instantiate("it", stepper ? fmi2CoSimulation : fmi2ModelExchange, token, "", &callbacks, 0, 0)
#define enter(c) fmi2EnterInitializationMode(c)
#define set(c, r, n, v) fmi2SetReal(c, r, n, v)
#define get(c, r, n, v) fmi2GetReal(c, r, n, v)
#define step(c, t, h) fmi2DoStep(c, t, h, 0)
#define slope(c, of, by, seed, result) fmi2GetDirectionalDerivative(c, of, 1, by, 1, seed, result)
#define STATE(verb) fmi2##verb##FMUstate
#define state_size fmi2SerializedFMUstateSize
#define deserialise fmi2DeSerializeFMUstate
#define rates fmi2GetDerivatives
#else
#include "fmi3Functions.h"
static void logger(void *environment, fmi3Status status, const char *category, const char *text) { messages++; }
static bool flag;
static double reached;
#define F(name) fmi3##name
#define create(token, stepper) (stepper ? fmi3InstantiateCoSimulation("it", token, "", 0, 0, 0, 0, NULL, 0, NULL, logger, NULL) \
                                        : fmi3InstantiateModelExchange("it", token, "", 0, 0, NULL, logger))
#define enter(c) fmi3EnterInitializationMode(c, 0, 0, 0, 0, 0)
#define set(c, r, n, v) fmi3SetFloat64(c, r, n, v, n)
#define get(c, r, n, v) fmi3GetFloat64(c, r, n, v, n)
#define step(c, t, h) fmi3DoStep(c, t, h, 0, &flag, &flag, &flag, &reached)
#define slope(c, of, by, seed, result) fmi3GetDirectionalDerivative(c, of, 1, by, 1, seed, 1, result, 1)
#define STATE(verb) fmi3##verb##FMUState
#define state_size fmi3SerializedFMUStateSize
#define deserialise fmi3DeserializeFMUState
#define rates fmi3GetContinuousStateDerivatives
#endif

static const unsigned in = IN, out = OUT, nowhere = 4000000000u;

static void *started(int stepper) {
    void *c = create(TOKEN_TEXT, stepper);
    CHECK(c)
    TAKES(enter(c))
    TAKES(F(ExitInitializationMode)(c))
    return c;
}

static void calls_out_of_order(void) {
    CHECK(!create("{another}", 1) && !create(NULL, 1))
    CHECK(step(NULL, 0, 1) == 3)
    F(FreeInstance)(NULL);
    void *c = create(TOKEN_TEXT, 1);
    REFUSES(step(c, 0, 1))
    REFUSES(F(ExitInitializationMode)(c))
    REFUSES(F(Terminate)(c))
    TAKES(enter(c))
    REFUSES(enter(c))
    TAKES(F(ExitInitializationMode)(c))
    REFUSES(F(EnterContinuousTimeMode)(c))
    REFUSES(step(c, 5, 1))
    TAKES(F(Terminate)(c))
    REFUSES(step(c, 0, 1))
    TAKES(F(Reset)(c))
    F(FreeInstance)(c);
}

static void bad_values(void *c) {
    double value = 1, result, strange[] = {NAN, INFINITY, -1e300};
    for (int i = 0; i < 3; i++) {
        REFUSES(set(c, &in, 1, strange + i))
        REFUSES(step(c, 0, strange[i]))
        REFUSES(step(c, strange[i], 1))
    }
    REFUSES(set(c, &out, 1, &value))
    REFUSES(set(c, &nowhere, 1, &value))
    REFUSES(get(c, &nowhere, 1, &value))
    REFUSES(get(c, NULL, 1, &value))
    REFUSES(get(c, &out, 1, NULL))
    TAKES(get(c, NULL, 0, NULL))
    REFUSES(slope(c, &nowhere, &in, &value, &result))
    REFUSES(slope(c, &out, &out, &value, &result))
    REFUSES(slope(c, &out, &in, strange, &result))
    TAKES(slope(c, &out, &in, &value, &result))
}

static void damaged_states(void *c) {
    void *state = NULL, *copy = NULL;
    size_t size;
    REFUSES(STATE(Set)(c, NULL))
    TAKES(STATE(Get)(c, &state))
    TAKES(STATE(Get)(c, &state))
    TAKES(state_size(c, state, &size))
    unsigned char *bytes = malloc(size);
    REFUSES(STATE(Serialize)(c, state, (void *)bytes, size - 1))
    TAKES(STATE(Serialize)(c, state, (void *)bytes, size))
    for (size_t length = 1; length < size; length++) {
        void *part = memcpy(malloc(length), bytes, length);
        REFUSES(deserialise(c, part, length, &copy))
        free(part);
        bytes[length] ^= 0x40;
        REFUSES(deserialise(c, (void *)bytes, size, &copy))
        bytes[length] ^= 0x40;
    }
    TAKES(deserialise(c, (void *)bytes, size, &copy))
    TAKES(STATE(Set)(c, copy))
    TAKES(STATE(Free)(c, &copy))
    TAKES(STATE(Free)(c, &copy))
    TAKES(STATE(Free)(c, &state))
    free(bytes);
}

static void model_exchange(void) {
    void *c = started(0);
    double x[SIZE + 1] = {0};
    REFUSES(step(c, 0, 1))
    TAKES(F(EnterContinuousTimeMode)(c))
    REFUSES(F(GetContinuousStates)(c, x, SIZE + 1))
    TAKES(rates(c, x, SIZE))
    if (SIZE) {
        x[0] = NAN;
        REFUSES(F(SetContinuousStates)(c, x, SIZE))
        memset(x, 0, sizeof x); /* a machine with nothing in it */
        TAKES(F(SetContinuousStates)(c, x, SIZE))
        REFUSES(rates(c, x, SIZE))
    }
    F(FreeInstance)(c);
}

int main(void) {
    calls_out_of_order();
    model_exchange();
    for (int cycle = 0; cycle < 2000; cycle++) {
        void *c = started(1);
        TAKES(step(c, 0, 1))
        F(FreeInstance)(c);
    }
    void *c = started(1);
    bad_values(c);
    damaged_states(c);
    double value = 24;
    TAKES(set(c, &in, 1, &value))
    TAKES(step(c, 0, 120))
    TAKES(get(c, &out, 1, &value))
    printf("%.17g\n", value);
    F(FreeInstance)(c);
    return 0;
}
