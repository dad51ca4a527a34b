#include "transfer/select/select.h"

#include "base/random.h"
#include "base/util.h"

#include <stdlib.h>

/* Differences below these shares are rounding. */
static const double flat = 1e-12, dependent = 1e-6, tied = 1e-9;

/* A design in three systems of coordinates, all centred on the mean. */
enum { RAW, STANDARD, WHITE, SYSTEMS };

typedef struct Point {
    double at[SYSTEMS][SELECT_COLUMNS];
    double radius;
    size_t design;
} Point;

static double distance(const Point *a, const Point *b, int system) {
    double sum = 0;
    for (int i = 0; i < SELECT_COLUMNS; i++)
        sum += (a->at[system][i] - b->at[system][i]) * (a->at[system][i] - b->at[system][i]);
    return sqrt(sum);
}

static double covariance(const Point *points, size_t count, int system, int i, int j) {
    double sum = 0;
    for (size_t p = 0; p < count; p++)
        sum += points[p].at[system][i] * points[p].at[system][j];
    return sum / (double)(count - 1);
}

static void standardise(const DesignRates *designs, Point *points, size_t count, int metric) {
    double mean = 0;
    for (size_t p = 0; p < count; p++)
        mean += (designs[p].values[metric] - mean) / (double)(p + 1);
    for (size_t p = 0; p < count; p++)
        points[p].at[RAW][metric] = designs[p].values[metric] - mean;
    double deviation = sqrt(covariance(points, count, RAW, metric, metric));
    for (size_t p = 0; p < count && deviation > flat * fabs(mean); p++)
        points[p].at[WHITE][metric] = points[p].at[STANDARD][metric] =
            points[p].at[RAW][metric] / deviation;
}

/* Gram-Schmidt: with the metrics uncorrelated and of unit variance, plain distance is Mahalanobis
 * distance. Dropping a metric that has nothing left amounts to using the pseudo-inverse. */
static bool whiten(Point *points, size_t count, int metric) {
    for (int repeat = 0; repeat < 2; repeat++)
        for (int earlier = 0; earlier < metric; earlier++) {
            double shared = covariance(points, count, WHITE, metric, earlier);
            for (size_t p = 0; p < count; p++)
                points[p].at[WHITE][metric] -= shared * points[p].at[WHITE][earlier];
        }
    double left = sqrt(covariance(points, count, WHITE, metric, metric));
    for (size_t p = 0; p < count; p++)
        points[p].at[WHITE][metric] *= left > dependent ? 1 / left : 0;
    return left > dependent;
}

static int outermost_first(const void *left, const void *right) {
    const Point *a = left;
    const Point *b = right;
    if (a->radius != b->radius)
        return a->radius < b->radius ? 1 : -1;
    return a->design < b->design ? -1 : 1;
}

/* No pair is farther apart than the sum of its radii, which spares nearly all of them. */
static void find_farthest(Point *points, size_t count, int system, const Point *pair[2]) {
    for (size_t p = 0; p < count; p++)
        points[p].radius = distance(&points[p], &(Point){0}, system);
    qsort(points, count, sizeof *points, outermost_first);
    double best = distance(pair[0], pair[1], system);
    for (const Point *a = points; a < points + count && a->radius > 0; a++)
        for (const Point *b = a + 1;
             b < points + count && a->radius + b->radius >= best * (1 - tied); b++) {
            double apart = distance(a, b, system);
            if (apart > best * (1 + tied) ||
                (apart > best * (1 - tied) &&
                 distance(a, b, STANDARD) > distance(pair[0], pair[1], STANDARD))) {
                best = apart;
                pair[0] = a;
                pair[1] = b;
            }
        }
}

bool select_designs(const DesignRates *designs, size_t count, SelectBy by, uint64_t seed,
                    Selection *selection, Error *error) {
    if (count < 2)
        return FAIL(error, "choosing a pair takes two designs or more");
    Point *points = allocate(count, sizeof *points, error);
    if (!points)
        return false;
    *selection = (Selection){0};
    for (size_t p = 0; p < count; p++)
        points[p].design = p;
    for (int metric = 0; metric < SELECT_COLUMNS; metric++) {
        standardise(designs, points, count, metric);
        selection->dropped[metric] = !whiten(points, count, metric);
        selection->rank += !selection->dropped[metric];
    }
    selection->equidistant = count > 2 && count == (size_t)selection->rank + 1;

    const Point *pair[2] = {&points[0], &points[1]};
    if (by == SELECT_RANDOM) {
        Random random = {hash_mix(seed)};
        size_t first = random_below(&random, count);
        pair[0] = &points[first];
        pair[1] = &points[(first + 1 + random_below(&random, count - 1)) % count];
    } else {
        find_farthest(points, count, by == SELECT_EUCLIDEAN ? RAW : WHITE, pair);
    }
    selection->first = MIN(pair[0]->design, pair[1]->design);
    selection->second = MAX(pair[0]->design, pair[1]->design);
    selection->mahalanobis = distance(pair[0], pair[1], WHITE);
    selection->euclidean = distance(pair[0], pair[1], RAW);
    free(points);
    return true;
}
