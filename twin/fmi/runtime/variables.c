/* Reading, writing and differentiating variables, in their declared units. */

static bool referenced(Instance *m, const unsigned *references, const void *values, size_t count) {
    if (!present(m, references, count) || !present(m, values, count)) return false;
    for (size_t i = 0; i < count; i++)
        if (references[i] >= NVARIABLES) return refuse(m, "There is no value reference %u.", references[i]);
    return true;
}

static bool get_values(Instance *m, const unsigned *references, size_t count, double *values) {
    if (!referenced(m, references, values, count)) return false;
    for (size_t i = 0; i < count; i++) {
        const Variable *v = &VARIABLES[references[i]];
        const bool guess = v->kind == STATE && m->now.mode == INSTANTIATED;
        if (v->kind >= STATE && !guess && !evaluate(m)) return false;
        const double *const from[] = {&m->now.time, m->now.p, m->now.p, m->now.w, m->rates, m->results};
        values[i] = (from[v->kind][v->index] - v->offset) / v->factor;
        if (!isfinite(values[i])) return refuse(m, "%s: %s is not a number at t = %.10g s.", MODEL_NAME, v->name, m->now.time);
    }
    return true;
}

static bool settable(Instance *m, const Variable *v, double value) {
    const bool starting = m->now.mode & (INSTANTIATED | INITIALISING);
    if (v->kind == CLOCK || v->kind > STATE) return refuse(m, "%s is a result and cannot be set.", v->name);
    /* Some importers send every parameter again with each step. */
    if (!starting && (v->kind == STATE ? m->stepper : v->fixed && m->now.p[v->index] != v->factor * value + v->offset))
        return refuse(m, "%s can be set only before initialisation ends.", v->name);
    if (!isfinite(value)) return refuse(m, "%s must be a finite number.", v->name);
    /* An input a hair outside its range is another unit's round-off or a meter's noise. */
    const double slack = (v->kind == PARAMETER ? 0 : 0.02) * v->nominal;
    if (value < v->minimum - slack || value > v->maximum + slack)
        return refuse(m, "%s must be from %g to %g, not %g.", v->name, v->minimum, v->maximum, value);
    return true;
}

static bool set_values(Instance *m, const unsigned *references, size_t count, const double *values) {
    if (!referenced(m, references, values, count)) return false;
    for (size_t i = 0; i < count; i++)
        if (!settable(m, &VARIABLES[references[i]], values[i])) return false;
    for (size_t i = 0; i < count; i++) {
        const Variable *v = &VARIABLES[references[i]];
        double *place = (v->kind == STATE ? m->now.w : m->now.p) + v->index;
        const double value = v->factor * bounded(values[i], v->minimum, v->maximum) + v->offset;
        if (*place != value) m->now.solved = false;
        *place = value;
    }
    return true;
}

/* The states of model exchange have the first value references after the time; their rates follow. */
#define NSTATES (STEADY ? 0 : NX)

static bool all_states(Instance *m, const void *values, size_t count) {
    if (count != NSTATES) return refuse(m, "The model has %d continuous states.", NSTATES);
    return present(m, values, count);
}

static bool get_states(Instance *m, Kind kind, double *values, size_t count) {
    if (!all_states(m, values, count)) return false;
    for (unsigned i = 0; i < count; i++) {
        const unsigned reference = 1 + i + (kind == RATE ? NX : 0);
        if (!get_values(m, &reference, 1, values + i)) return false;
    }
    return true;
}

static bool get_nominals(Instance *m, double *values, size_t count) {
    if (!all_states(m, values, count)) return false;
    for (size_t i = 0; i < count; i++) values[i] = VARIABLES[1 + i].nominal;
    return true;
}

/* An importer's integrator may try states outside their range, so only numbers are insisted on. */
static bool set_states(Instance *m, const double *values, size_t count) {
    if (!all_states(m, values, count)) return false;
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i])) return refuse(m, "%s must be a finite number.", VARIABLES[1 + i].name);
    for (size_t i = 0; i < count; i++) m->now.w[i] = VARIABLES[1 + i].factor * values[i] + VARIABLES[1 + i].offset;
    m->now.solved = m->now.solved && count == 0;
    return true;
}

static bool directional_derivative(Instance *m, const unsigned *unknowns, size_t n_unknowns, const unsigned *knowns,
                                   size_t n_knowns, const double *seeds, double *slopes) {
    double dw[ROOM(NW)] = {0}, dp[NP + 1] = {0}, rates[ROOM(NW)], results[ROOM(NY)], starts[ROOM(NW)];
    if (!referenced(m, unknowns, slopes, n_unknowns) || !referenced(m, knowns, seeds, n_knowns) || !solve(m)) return false;
    const bool steady = settling(m);
    for (size_t i = 0; i < n_knowns; i++) {
        const Variable *v = &VARIABLES[knowns[i]];
        if (v->kind > STATE) return refuse(m, "%s is a result, so nothing can be differentiated by it.", v->name);
        if (!isfinite(seeds[i])) return refuse(m, "The seed of %s must be a finite number.", v->name);
        if (v->kind == INPUT || v->kind == PARAMETER) dp[v->index] += v->factor * seeds[i];
        if (v->kind == STATE && !steady) dw[v->index] += v->factor * seeds[i];
    }
    /* Once for the change of the residual, which the implicit unknowns must undo, and again with theirs. */
    const double *in[NARG] = {m->now.w, m->now.p, dw, dp};
    double *res[NRES] = {results, rates, starts};
    model_forward(in, res, NULL, m->work, 0);
    const int first = steady ? 0 : NX;
    if (first < NW) {
        if (steady) replace_balances(rates, dw, starts);
        if (!linearise(m, m->now.w, steady, NULL)) return solver_failed(m, "the equations are singular");
        correction(m, first, rates);
        for (int i = first; i < NW; i++) dw[i] = rates[i];
        model_forward(in, res, NULL, m->work, 0);
    }
    const double none = 0, *const from[] = {&none, dp, dp, dw, rates, results};
    for (size_t i = 0; i < n_unknowns; i++) {
        const Variable *v = &VARIABLES[unknowns[i]];
        slopes[i] = from[v->kind][v->index] / v->factor;
    }
    return true;
}
