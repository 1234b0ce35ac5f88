/* The algebraic equations, the steady state, and the steps in time. */

#define FOR_EVER 1e13 /* s; finite, so that a state which nothing acts on is no singularity */
#define MOST_STEPS 200000

static double bounded(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

/* Puts each conserved total, as the change from `start`, in the place of its balance. */
static void replace_balances(double *rows, const double *w, const double *start) {
    for (int t = 0; t < NTOTALS; t++) {
        double sum = 0;
        for (int i = 0; i < NX; i++) sum += TOTALS[t].weights[i] * (w[i] - start[i]);
        rows[TOTALS[t].row] = sum;
    }
}

/* Factorises the Jacobian of the steady equations, or of the algebraic ones alone. `rest` may be null. */
static bool linearise(Instance *m, const double *w, bool steady, double *rest) {
    jacobian(m, steady ? 0 : NX, w, rest);
    assemble(m, steady ? 1 / FOR_EVER : 0);
    for (int t = 0; t < NTOTALS && steady; t++)
        for (int j = 0; j < NW; j++) AT(TOTALS[t].row, j) = j < NX ? TOTALS[t].weights[j] : 0;
    return factorise(m, steady ? 0 : NX);
}

/* Damped Newton iteration, on all of w for the steady state, else on z. A failure leaves w as it was. */
static bool newton(Instance *m, bool steady) {
    const int first = steady ? 0 : NX;
    double w[ROOM(NW)], trial[ROOM(NW)], step[ROOM(NW)], rest[ROOM(NW)], start[ROOM(NW)];
    if (first == NW) return true;
    if (steady) start_values(m, start);
    memcpy(w, m->now.w, sizeof w);
    memcpy(trial, w, sizeof w);
    for (int iteration = 0; iteration < 60; iteration++) {
        if (!linearise(m, w, steady, step)) return false;
        if (steady) replace_balances(step, w, start);
        correction(m, first, step);
        const double size = size_of(m, first, step);
        double damping = size > 1 ? 1 / size : 1;
        for (int tries = 0;; tries++, damping *= 0.4) {
            if (tries == 6 || !isfinite(size)) return false;
            for (int i = first; i < NW; i++)
                trial[i] = bounded(w[i] + damping * step[i], UNKNOWNS[i].minimum, UNKNOWNS[i].maximum);
            if (size < 1e-7) { /* convergence is quadratic, so this last step leaves round-off */
                memcpy(m->now.w, trial, sizeof w);
                return true;
            }
            residual(m, first, trial, rest);
            if (steady) replace_balances(rest, trial, start);
            correction(m, first, rest);
            const double left = size_of(m, first, rest);
            if (damping == 1 && left < 1e-7 && left * size < 1e-13) { /* so does this one, with no new Jacobian */
                for (int i = first; i < NW; i++)
                    m->now.w[i] = bounded(trial[i] + rest[i], UNKNOWNS[i].minimum, UNKNOWNS[i].maximum);
                return true;
            }
            if (left <= (1 - damping / 4) * size) break;
        }
        memcpy(w, trial, sizeof w);
    }
    return false;
}

/* A Rosenbrock method: linearly implicit, L-stable and fit for index 1. Its last stage is its error estimate.
 * With the exact Jacobian it keeps linear totals, such as the salt, to round-off. */
#define MOST_STAGES 6
typedef struct {
    int order, stages, at_start; /* so many stages take their rates at the start of the step */
    double gamma, a[MOST_STAGES][MOST_STAGES - 1], c[MOST_STAGES][MOST_STAGES - 1];
} Method;

/* Sandu et al. (1997). Each step is cheaper. */
static const Method RODAS3 = {3, 4, 2, 0.5, {{0}, {0}, {2, 0}, {2, 0, 1}}, {{0}, {4}, {1, -1}, {1, -1, -8.0 / 3}}};

/* Hairer and Wanner (1996). It needs fewer steps. */
static const Method RODAS4 = {
    4, 6, 1, 0.25,
    {{0},
     {1.544},
     {0.9466785280815826, 0.2557011698983284},
     {3.314825187068521, 2.896124015972201, 0.9986419139977817},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1}},
    {{0},
     {-5.6688},
     {-2.430093356833875, -0.2063599157091915},
     {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
     {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616},
     {8.083246795922522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}}};

/* One step. `rates` and the last Jacobian belong to w. Returns the error over the tolerance. */
static double rosenbrock(Instance *m, const Method *method, const double *rates, double h, double *end) {
    const int last = method->stages - 1;
    double k[MOST_STAGES][ROOM(NW)];
    assemble(m, 1 / (method->gamma * h));
    if (!factorise(m, 0)) return INFINITY;
    for (int stage = 0; stage <= last; stage++) {
        memcpy(end, m->now.w, sizeof m->now.w);
        for (int j = 0; j < stage; j++)
            for (int i = 0; i < NW; i++) end[i] += method->a[stage][j] * k[j][i];
        if (stage < method->at_start) memcpy(k[stage], rates, sizeof k[0]);
        else residual(m, 0, end, k[stage]);
        for (int j = 0; j < stage; j++) {
            const double weight = method->c[stage][j] / h;
            for (int i = 0; i < NX; i++) k[stage][i] += weight * k[j][i];
        }
        correction(m, 0, k[stage]);
    }
    for (int i = 0; i < NW; i++) end[i] += k[last][i];
    return size_of(m, 0, k[last]) / m->now.tolerance;
}

/* Advances w with the inputs held. Time counts from zero, so a late start costs no digits. */
static bool integrate(Instance *m, double duration) {
    double rates[ROOM(NW)], end[ROOM(NW)], left = duration, opening = m->now.step;
    for (int steps = 0; NX > 0 && left > 0; steps++) {
        if (steps == MOST_STEPS) return false;
        jacobian(m, 0, m->now.w, rates);
        for (int refused = 0;; refused++) {
            const double h = left < 1.1 * m->now.step ? left : m->now.step;
            const Method *method = 2 * h <= m->now.step ? &RODAS3 : &RODAS4;
            const double error = rosenbrock(m, method, rates, h, end);
            const double next = h * bounded(0.9 * pow(error + 1e-12, -1.0 / method->order), 0.1, refused ? 1 : 6);
            if (error <= 1) {
                /* A step cut short by the caller's grid says little about the next one. */
                if (h >= m->now.step || next > m->now.step) m->now.step = next;
                if (steps == 0) opening = m->now.step;
                memcpy(m->now.w, end, sizeof end);
                left -= h;
                break;
            }
            m->now.step = next;
            if (refused == 40) return false;
            /* What is left of the algebraic residual does not shrink with the step. */
            if (refused == 2 && NZ > 0) {
                if (!newton(m, false)) return false;
                jacobian(m, 0, m->now.w, rates);
            }
        }
    }
    /* The next call is likely to begin with a jump of the inputs, as this one did. */
    if (opening < m->now.step) m->now.step = opening;
    return true;
}

/* The steady state: by Newton from where the model is, else by letting it settle from its cold start. */
static bool settle(Instance *m) {
    if (newton(m, true)) return true;
    start_values(m, m->now.w);
    m->now.step = 1;
    for (double span = 100; span < 1e9; span *= 4) {
        if (!newton(m, false) || !integrate(m, span)) return false;
        if (newton(m, true)) {
            m->now.step = 1;
            return true;
        }
    }
    return false;
}
