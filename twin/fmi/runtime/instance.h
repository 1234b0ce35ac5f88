/* What the generated model, the solvers and the FMI layers share.
 *
 * The model is der(x) = f(x, z, p), 0 = g(x, z, p), with w = (x, z), all in SI. The generated
 * fmu.c defines the sizes, and includes the generated tables and the files of this folder.
 * Nothing static is ever written, so instances are independent and may run in different threads.
 */
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NW (NX + NZ)
#define ROOM(n) ((n) > 0 ? (n) : 1) /* C has no empty arrays */

/* The equations, in CasADi's calling convention. */
typedef int Equations(const double **arguments, double **results, int *integer_work, double *work, int memory);
Equations model_residual, model_jacobian, model_start, model_results, model_forward;
/* The first two again, with zeros outside the algebraic block, which alone costs a fraction of the whole. */
Equations model_algebraic_residual, model_algebraic_jacobian;

/* p ends with one switch of the runtime's own: whether to start from the steady state. */
#define START_STEADY NP

typedef enum { CLOCK, INPUT, PARAMETER, STATE, RATE, RESULT } Kind;

/* A variable of the model description. Its place in the table is its value reference. */
typedef struct {
    const char *name;
    Kind kind;
    int index;             /* into p, w, the residual or the results, by kind */
    double factor, offset; /* SI = factor * value + offset */
    double start, minimum, maximum, nominal;
    bool fixed;            /* a parameter that can be set only at the start */
} Variable;

/* An element of w. A scale of zero means its start value, as for an inventory. */
typedef struct {
    const char *name, *equation;
    double start, minimum, maximum, scale;
} Unknown;

/* A total that the equations conserve. At steady state it stands in for one of the balances. */
typedef struct {
    int row;
    double weights[ROOM(NX)];
} Total;

typedef enum { INSTANTIATED = 1, INITIALISING = 2, STEPPING = 4, EVENT = 8, CONTINUOUS = 16, TERMINATED = 32 } Mode;
#define RUNNING (STEPPING | EVENT | CONTINUOUS)
#define ANY_MODE (INSTANTIATED | INITIALISING | RUNNING | TERMINATED)

/* All that the future depends on. It has no pointers and no padding, so it is saved as it is. */
typedef struct {
    double time, step, tolerance;
    double w[ROOM(NW)], scale[ROOM(NW)], p[NP + 1];
    int32_t mode, solved;
} State;

typedef struct Instance {
    State now;
    bool stepper;   /* co-simulation, not model exchange */
    bool evaluated; /* whether rates and results belong to `now` */
    double rates[ROOM(NW)], results[ROOM(NY)];
    double nonzeros[ROOM(NNZ)], matrix[ROOM(NW * NW)], rows[ROOM(NW)], work[ROOM(NWORK)];
    int pivots[ROOM(NW)];
    int blamed; /* the element of w that last kept a solver from converging */
    char *name;
    void *environment;
    void (*logger)(void);
} Instance;

/* Each FMI layer passes messages on in its own way. */
static void report(Instance *m, const char *text);

/* The body of an FMI call on instance `c`: check the calling sequence, then do the work. */
#define IN(modes, work) { Instance *m = c; return allowed(m, modes, __func__) && (work) ? OK : FAILED; }
#define UNSUPPORTED IN(ANY_MODE, refuse(m, "%s is not supported.", __func__))
#define NO_SUCH_TYPE IN(ANY_MODE, n == 0 || refuse(m, "%s: the model has no variable of that type.", __func__))
#define NO_INDICATORS IN(ANY_MODE, n == 0 || refuse(m, "The model has no event indicators."))
#define BECOME(next) (m->now.mode = (next))
