/* An instance's life, in terms common to FMI 2 and 3. A call that fails says why and changes nothing. */

#define DEFAULT_TOLERANCE 1e-5
#define MESSAGE_SIZE 2000

static bool refuse(Instance *m, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *sign = text; (sign = strchr(sign, '%'));) *sign = ' ';
    report(m, text);
    return false;
}

static bool allowed(Instance *m, int modes, const char *call) {
    return m && ((m->now.mode & modes) || refuse(m, "%s is not allowed at this point of the calling sequence.", call));
}

static bool present(Instance *m, const void *pointer, size_t count) {
    return pointer || count == 0 || refuse(m, "An argument is a null pointer.");
}

static bool solver_failed(Instance *m, const char *what) {
    char inputs[MESSAGE_SIZE] = "";
    for (size_t r = 0, used = 0; r < NVARIABLES && used < sizeof inputs; r++) {
        const Variable *v = &VARIABLES[r];
        if (v->kind == INPUT)
            used += (size_t)snprintf(inputs + used, sizeof inputs - used, " %s=%.6g", v->name,
                                     (m->now.p[v->index] - v->offset) / v->factor);
    }
    return refuse(m, "%s: %s at t = %.10g s. The trouble is with %s, in the equation '%s'. Inputs:%s", MODEL_NAME, what,
                  m->now.time, UNKNOWNS[m->blamed].name, UNKNOWNS[m->blamed].equation, inputs);
}

static void reset(Instance *m) {
    memset(&m->now, 0, sizeof m->now);
    m->now.mode = INSTANTIATED;
    m->now.step = 1;
    m->now.tolerance = DEFAULT_TOLERANCE;
    m->evaluated = false;
    for (int i = 0; i < NW; i++) m->now.w[i] = UNKNOWNS[i].start;
    for (int r = 0; r < NVARIABLES; r++) {
        const Variable *v = &VARIABLES[r];
        if (v->kind == INPUT || v->kind == PARAMETER) m->now.p[v->index] = v->factor * v->start + v->offset;
    }
}

static void destroy(Instance *m) {
    if (m) free(m->name);
    free(m);
}

static Instance *create(const char *name, const char *token, bool stepper, void (*logger)(void), void *environment) {
    Instance *m = calloc(1, sizeof *m);
    if (!name) name = MODEL_NAME;
    if (!m || !(m->name = malloc(strlen(name) + 1))) {
        destroy(m);
        return NULL;
    }
    strcpy(m->name, name);
    m->stepper = stepper;
    m->logger = logger;
    m->environment = environment;
    reset(m);
    if (token && strcmp(token, TOKEN) == 0) return m;
    refuse(m, "The model description does not belong to this binary, whose token is " TOKEN ".");
    destroy(m);
    return NULL;
}

static bool set_time(Instance *m, double time) {
    if (!isfinite(time)) return refuse(m, "The time must be a finite number.");
    m->now.time = time;
    return true;
}

static bool set_up(Instance *m, bool has_tolerance, double tolerance, double time) {
    if (has_tolerance && !(tolerance > 0)) return refuse(m, "The tolerance must be above zero.");
    if (!set_time(m, time)) return false;
    /* Looser than the default would save little, and could step over a change of regime. */
    if (has_tolerance) m->now.tolerance = bounded(tolerance, 1e-10, DEFAULT_TOLERANCE);
    return true;
}

/* Whether the states are unknowns of the steady equations now, and not given. */
static bool settling(const Instance *m) {
    return STEADY || ((m->now.mode & (INSTANTIATED | INITIALISING)) && m->now.p[START_STEADY] != 0);
}

static bool solve(Instance *m) {
    if (m->now.solved) return true;
    const State before = m->now;
    if (STEADY || (m->now.mode & (INSTANTIATED | INITIALISING))) {
        start_values(m, m->now.scale);
        for (int i = 0; i < NW; i++) m->now.scale[i] = UNKNOWNS[i].scale ? UNKNOWNS[i].scale : fabs(m->now.scale[i]) + 1e-9;
    }
    m->evaluated = false;
    if (settling(m) ? settle(m) : newton(m, false)) return (m->now.solved = true);
    m->now = before;
    return solver_failed(m, settling(m) ? "no steady state was found" : "the algebraic equations could not be solved");
}

static bool evaluate(Instance *m) {
    if (!solve(m)) return false;
    if (!m->evaluated) {
        const double *in[NARG] = {m->now.w, m->now.p};
        double *res[NRES] = {m->results, m->rates};
        model_results(in, res, NULL, m->work, 0);
    }
    return (m->evaluated = true);
}

static bool end_initialisation(Instance *m) {
    if (!solve(m)) return false;
    m->now.mode = m->stepper ? STEPPING : EVENT;
    return true;
}

static bool do_step(Instance *m, double time, double duration) {
    if (!(duration >= 0 && isfinite(duration))) return refuse(m, "The step must be a positive number of seconds.");
    if (!(fabs(time - m->now.time) <= 1e-6 + 1e-9 * fabs(m->now.time)))
        return refuse(m, "The step starts at t = %.10g s, but the model is at t = %.10g s.", time, m->now.time);
    if (!solve(m)) return false;
    if (!STEADY) {
        const State before = m->now;
        m->evaluated = false;
        if (!integrate(m, duration) || !newton(m, false)) {
            m->now = before;
            return solver_failed(m, "the step failed");
        }
    }
    m->now.time = time + duration;
    return true;
}

/* A saved state: the token, the state, and a checksum of both. */
#define SAVED_SIZE (sizeof TOKEN + sizeof(State) + sizeof(uint64_t))

static uint64_t checksum(const unsigned char *bytes) {
    uint64_t hash = 14695981039346656037u; /* FNV-1a */
    for (size_t i = 0; i < SAVED_SIZE - sizeof hash; i++) hash = (hash ^ bytes[i]) * 1099511628211u;
    return hash;
}

/* Copies into the caller's state, which is made if there is none. */
static bool keep_state(Instance *m, const void *from, void **state) {
    if (!present(m, state, 1)) return false;
    if (!*state && !(*state = malloc(sizeof(State)))) return refuse(m, "There is no memory for the state.");
    memcpy(*state, from, sizeof(State));
    return true;
}

static bool restore_state(Instance *m, const void *state) {
    if (!present(m, state, 1)) return false;
    const int mode = ((const State *)state)->mode;
    if (mode & (m->stepper ? EVENT | CONTINUOUS : STEPPING))
        return refuse(m, "States cannot pass between co-simulation and model exchange.");
    memcpy(&m->now, state, sizeof m->now);
    m->evaluated = false;
    return true;
}

static bool free_state(void **state) {
    if (state) {
        free(*state);
        *state = NULL;
    }
    return true;
}

static bool give_count(Instance *m, size_t *place, size_t count) {
    if (!present(m, place, 1)) return false;
    *place = count;
    return true;
}

static bool serialise(Instance *m, const void *state, unsigned char *bytes, size_t size) {
    if (!present(m, state, 1) || !present(m, bytes, 1)) return false;
    if (size < SAVED_SIZE) return refuse(m, "The buffer is too small for the state.");
    memcpy(bytes, TOKEN, sizeof TOKEN);
    memcpy(bytes + sizeof TOKEN, state, sizeof(State));
    const uint64_t hash = checksum(bytes);
    memcpy(bytes + SAVED_SIZE - sizeof hash, &hash, sizeof hash);
    return true;
}

static bool deserialise(Instance *m, const unsigned char *bytes, size_t size, void **state) {
    if (!present(m, bytes, 1) || !present(m, state, 1)) return false;
    if (size >= sizeof TOKEN && memcmp(bytes, TOKEN, sizeof TOKEN) != 0)
        return refuse(m, "This state was saved by another FMU, or by another build of this one.");
    uint64_t hash = 0;
    if (size == SAVED_SIZE) memcpy(&hash, bytes + SAVED_SIZE - sizeof hash, sizeof hash);
    if (size != SAVED_SIZE || hash != checksum(bytes)) return refuse(m, "The saved state is cut short or damaged.");
    *state = NULL; /* importers differ on whether they clear it first */
    return keep_state(m, bytes + sizeof TOKEN, state);
}
