/* Calls of the generated equations, and dense LU factorisation. */

/* From row `first` on, which is 0 or NX. */
static void residual(Instance *m, int first, const double *w, double *out) {
    const double *in[NARG] = {w, m->now.p};
    double *res[NRES] = {out};
    (first ? model_algebraic_residual : model_residual)(in, res, NULL, m->work, 0);
}

static void start_values(Instance *m, double *out) {
    const double *in[NARG] = {m->now.p};
    double *res[NRES] = {out};
    model_start(in, res, NULL, m->work, 0);
}

/* With the residual, which then costs next to nothing. */
static void jacobian(Instance *m, int first, const double *w, double *out) {
    const double *in[NARG] = {w, m->now.p};
    double *res[NRES] = {m->nonzeros, out};
    (first ? model_algebraic_jacobian : model_jacobian)(in, res, NULL, m->work, 0);
}

#define AT(row, column) m->matrix[(row) * NW + (column)]

/* The matrix becomes the last Jacobian, less `shift` on the diagonal of the states. */
static void assemble(Instance *m, double shift) {
    memset(m->matrix, 0, sizeof m->matrix);
    for (int k = 0; k < NNZ; k++) AT(JACOBIAN_ROWS[k], JACOBIAN_COLUMNS[k]) = m->nonzeros[k];
    for (int i = 0; i < NX; i++) AT(i, i) -= shift;
}

/* Factorises the block from `first` on. Rows are scaled only to choose the pivots, which are left inverted. */
static bool factorise(Instance *m, int first) {
    for (int i = first; i < NW; i++) {
        double largest = 0;
        for (int j = first; j < NW; j++) {
            double size = fabs(AT(i, j)) * m->now.scale[j];
            if (!(size <= largest)) largest = size;
        }
        m->rows[i] = 1 / largest;
    }
    for (int k = first; k < NW; k++) {
        int best = k;
        for (int i = k + 1; i < NW; i++)
            if (fabs(AT(i, k)) * m->rows[i] > fabs(AT(best, k)) * m->rows[best]) best = i;
        m->pivots[k] = best;
        if (AT(best, k) == 0 || !isfinite(AT(best, k))) {
            m->blamed = k;
            return false;
        }
        m->rows[best] = m->rows[k];
        for (int j = first; j < NW && best != k; j++) {
            double kept = AT(k, j);
            AT(k, j) = AT(best, j);
            AT(best, j) = kept;
        }
        AT(k, k) = 1 / AT(k, k);
        int filled[ROOM(NW)], count = 0; /* most of a row is zero */
        for (int j = k + 1; j < NW; j++) {
            filled[count] = j;
            count += AT(k, j) != 0;
        }
        for (int i = k + 1; i < NW; i++) {
            if (AT(i, k) == 0) continue;
            const double multiple = AT(i, k) *= AT(k, k);
            for (int n = 0; n < count; n++) AT(i, filled[n]) -= multiple * AT(k, filled[n]);
        }
    }
    return true;
}

/* b becomes minus the inverse of that block times b: a Newton step. */
static void correction(const Instance *m, int first, double *b) {
    for (int k = first; k < NW; k++) {
        double kept = b[m->pivots[k]];
        b[m->pivots[k]] = b[k];
        b[k] = -kept;
    }
    for (int i = first; i < NW; i++) {
        double sum = b[i];
        for (int j = first; j < i; j++) sum -= AT(i, j) * b[j];
        b[i] = sum;
    }
    for (int i = NW - 1; i >= first; i--) {
        double sum = b[i];
        for (int j = NW - 1; j > i; j--) sum -= AT(i, j) * b[j]; /* the newest last, so that rows overlap */
        b[i] = sum * AT(i, i);
    }
}

/* The largest scaled element, which is then the one to blame. Infinite if any is not a number. */
static double size_of(Instance *m, int first, const double *change) {
    double largest = 0;
    for (int i = first; i < NW; i++) {
        double size = fabs(change[i]) / m->now.scale[i];
        if (size <= largest) continue;
        m->blamed = i;
        if (!isfinite(size)) return INFINITY;
        largest = size;
    }
    return largest;
}
